#pragma once

#include "vm/engine/executions/run_context.h"
#include "vm/engine/tracing/recorder.h"

namespace fumlvm {

/// Decides what is worth recording, keeps the code, and moves executions between the token engine
/// and that code.
///
/// Code starts at three kinds of place: an activity's entry; an anchor, which is a marking that
/// recurs, as at the top of a loop; and an exit of other code, where a guard failed or a call returned.
/// It ends at the next call, so only one recording is ever under way.
class Specialiser {
public:
    Specialiser(RunContext& run, FramePool& frames);

    bool isEnabled() const { return isEnabled_; }
    Recorder& recorder() { return recorder_; }
    std::size_t codeBytes() const { return codeBytes_; }
    const std::vector<std::unique_ptr<Trace>>& traces() const { return traces_; }

    /// Takes note of routines that were added to the program.
    void survey(const Program& program);

    /// A called activity is about to start on the token engine.
    void atEntry(Frame& frame);
    /// Gives the code to go on in, if there is any; the frame's values are then in the registers.
    const Instruction* atAnchor(Frame& frame, Index place);
    /// Hands the execution that was running as code to the token engine.
    Frame& atExit(const Instruction& instruction, bool isOrdinary);

    /// Ends the recording with an exit to the last checkpoint, as code cannot do what comes next.
    void stop() {
        if (recorder_.isActive()) [[unlikely]]
            stopRecording();
    }
    /// Keeps a recording that has reached its end.
    void commit();
    /// Forgets a recording that a fault has cut short.
    void abandon();
    /// From now on, everything runs on the token engine, one firing at a time.
    void suspend();
    /// The budget is about to count from zero again.
    void restart() { earned_ += budget_.steps(); }

private:
    struct MarkingHash {
        std::size_t operator()(const Marking& marking) const;
    };
    /// A place in an activity where anchors can be.
    struct Place {
        std::unordered_map<Marking, const Instruction*, MarkingHash> anchors;
        std::uint64_t visits = 0;
        std::uint64_t nextLook = 0; ///< Until that many visits, it is not worth a look.
        std::uint64_t lastEntered = 0;
        std::size_t codeBytesThen = 0; ///< Zero unless the last visit entered code.
        std::uint32_t disappointments = 0;
    };
    struct NewAnchor {
        Place* place;
        Marking marking;
        std::size_t offset;
    };

    Place& placeIn(const Frame& frame, Index place);
    bool mayRecord() const;
    bool capture(Frame& frame);
    void close(Frame& frame, Place& place);
    const Instruction* enter(Frame& frame, Place& place, const Instruction* code);
    static void disappoint(Place& place);
    void stopRecording();
    std::uint64_t clock() const { return earned_ + budget_.steps(); }

    const RunOptions& options_;
    Budget& budget_;
    CallStack& calls_;
    std::vector<const Instruction*>& entryPoints_;
    FramePool& frames_;
    Recorder recorder_;
    bool isEnabled_;

    std::vector<std::vector<std::unique_ptr<Place>>> places_; ///< By routine, then by place.
    std::vector<std::unique_ptr<Trace>> traces_;
    std::size_t codeBytes_ = 0;
    std::size_t widestCode_ = 0;
    std::size_t widestCall_ = 0;
    std::uint64_t earned_ = 0; ///< The steps of earlier runs.

    // What is to point at the recording, once it is complete.
    const Instruction** entry_ = nullptr;
    Exit* exit_ = nullptr;
    std::vector<NewAnchor> newAnchors_;

    Marking marking_;
    std::vector<Value*> values_;
};

/// The places that belong to no node. A node's place is its index plus `firstNodePlace`.
enum : Index { entryPlace, startPlace, overflowPlace, firstNodePlace };

} // namespace fumlvm
