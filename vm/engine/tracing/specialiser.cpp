#include "vm/engine/tracing/specialiser.h"

#include <algorithm>

namespace fumlvm {
namespace {

constexpr std::size_t mostAnchorsAtPlace = 64;
constexpr std::size_t mostValuesAtAnchor = 1024;

/// About as many firings as going into code and back out takes on this frame.
std::uint64_t costOfSwitching(const Frame& frame) {
    return 24 + (frame.cells.size() + frame.queues.size()) / 12;
}

/// A frame that waits for something is known to others by its marking, which must then stay put.
bool isQuiet(const Frame& frame) {
    return frame.waits.empty() && frame.parked.empty() && frame.displaced.empty() && frame.entries == 1 &&
           frame.exception.empty() && !frame.isTerminated && !frame.isAbandoned &&
           !frame.activity.hasStreamInput && (!frame.isStreamed || frame.isResident());
}

} // namespace

std::size_t Specialiser::MarkingHash::operator()(const Marking& marking) const {
    return std::hash<std::string_view>()({reinterpret_cast<const char*>(marking.data()), marking.size() * 4});
}

Specialiser::Specialiser(RunContext& run, FramePool& frames)
    : options_(run.options), budget_(run.budget), calls_(run.calls), entryPoints_(run.entryPoints),
      frames_(frames), recorder_(run.budget),
      isEnabled_(options_.specialises && !options_.scheduler &&
                 !(options_.observer && options_.observer->wantsTokens())) {}

void Specialiser::survey(const Program& program) {
    for (std::size_t index = entryPoints_.size(); index < program.routines.size(); ++index) {
        const Routine& routine = program.routines[index];
        entryPoints_.push_back(routine.code ? routine.code->instructions.data() : nullptr);
        // A call's arguments lie past the caller's own registers, and outputs are gathered past those.
        widestCall_ = std::max<std::size_t>(widestCall_, routine.inputs + 2 * routine.outputs + 1);
        widestCode_ = std::max<std::size_t>(widestCode_, routine.code ? routine.code->registers : 0);
    }
    calls_.reserveWindow(widestCode_ + widestCall_);
    places_.resize(entryPoints_.size());
}

Specialiser::Place& Specialiser::placeIn(const Frame& frame, Index place) {
    std::vector<std::unique_ptr<Place>>& places = places_[frame.routine.index];
    if (places.empty())
        places.resize(firstNodePlace + frame.activity.nodes.size());
    if (!places[place])
        places[place] = std::make_unique<Place>(Place{.nextLook = options_.warmUp});
    return *places[place];
}

/// Recording costs time in proportion to the bytes that it makes. It may have a small allowance, and
/// beyond that only a share of the time that the run would have taken without it.
bool Specialiser::mayRecord() const {
    constexpr std::size_t allowance = std::size_t{256} << 10U;
    constexpr std::size_t bytesForAStep = 8;
    return codeBytes_ < options_.maxCodeBytes &&
           (options_.warmUp == 0 || codeBytes_ < allowance + clock() * bytesForAStep);
}

void Specialiser::atEntry(Frame& frame) {
    if (frame.routine.inputs > mostValuesAtAnchor)
        return;
    Place& place = placeIn(frame, entryPlace);
    if (++place.visits <= place.nextLook || entryPoints_[frame.routine.index] || !isQuiet(frame) ||
        !mayRecord())
        return;
    values_.assign(1, &frame.cells[Activity::contextCell]);
    for (Index cell = frame.activity.inputCells.begin; cell < frame.activity.inputCells.end; ++cell)
        values_.push_back(&frame.cells[cell]);
    std::vector<Symbol> symbols = symbolsAtAnchor(values_);
    for (Symbol& symbol : symbols)
        symbol.counts = AnyCount;
    // A context that nothing reads would only be carried from anchor to anchor. Accept event actions read it
    // without a step.
    const bool needsContext =
        !frame.activity.accepts.empty() || std::ranges::any_of(frame.activity.steps, [](const Step& step) {
            return std::ranges::count(step.inputs, Activity::contextCell) > 0;
        });
    const std::size_t skipped = needsContext ? 0 : 1;
    if (!needsContext)
        *values_.front() = {};
    recorder_.begin(frame, std::span(values_).subspan(skipped), std::span(symbols).subspan(skipped),
                    static_cast<Register>(symbols.size()));
    entry_ = &entryPoints_[frame.routine.index];
}

/// Takes the marking that names an anchor, in which it also counts whether a value is one or many.
bool Specialiser::capture(Frame& frame) {
    captureMarking(frame, nullptr, marking_, values_);
    if (values_.size() > mostValuesAtAnchor)
        return false;
    if (recorder_.isActive())
        for (const Value* value : values_)
            recorder_.guardCount(*value, countsOf(*value));
    if (std::ranges::any_of(values_, &Value::empty)) {
        for (Value* value : values_)
            if (value->empty())
                *value = {};
        captureMarking(frame, nullptr, marking_, values_);
    }
    for (const Value* value : values_)
        marking_.push_back(countsOf(*value));
    return true;
}

void Specialiser::disappoint(Place& place) {
    constexpr std::uint32_t tolerated = 4;
    constexpr std::uint32_t longestPause = 20;
    if (++place.disappointments > tolerated)
        place.nextLook =
            place.visits + (std::uint64_t{1} << std::min(place.disappointments - tolerated, longestPause));
}

const Instruction* Specialiser::atAnchor(Frame& frame, Index index) {
    Place& place = placeIn(frame, index);
    if (recorder_.isActive()) {
        close(frame, place);
        if (recorder_.isActive())
            return nullptr;
    }
    // Code that was soon left again, without having grown, is slower than the token engine.
    if (std::exchange(place.codeBytesThen, 0) == codeBytes_ && codeBytes_ > 0 && options_.warmUp > 0) {
        if (clock() - place.lastEntered < costOfSwitching(frame))
            disappoint(place);
        else
            place.disappointments /= 2;
    }
    if (++place.visits <= place.nextLook || !isQuiet(frame) || !isEnabled_)
        return nullptr;
    if (capture(frame)) {
        if (const auto found = place.anchors.find(marking_); found != place.anchors.end())
            return enter(frame, place, found->second);
        if (place.anchors.size() < mostAnchorsAtPlace && mayRecord()) {
            recorder_.begin(frame, values_, symbolsAtAnchor(values_), static_cast<Register>(values_.size()));
            newAnchors_.push_back({&place, marking_, 0});
            return nullptr;
        }
    }
    disappoint(place);
    return nullptr;
}

/// Joins the recording up with the anchor for this marking, or makes one and goes on from it.
void Specialiser::close(Frame& frame, Place& place) {
    if (capture(frame)) {
        if (const auto found = place.anchors.find(marking_); found != place.anchors.end()) {
            recorder_.jump(values_, found->second);
            return commit();
        }
        std::size_t count = place.anchors.size();
        for (const NewAnchor& anchor : newAnchors_) {
            if (anchor.place == &place && anchor.marking == marking_) {
                recorder_.jumpBack(values_, anchor.offset);
                return commit();
            }
            count += anchor.place == &place ? 1 : 0;
        }
        if (count < mostAnchorsAtPlace && mayRecord()) {
            recorder_.jump(values_, nullptr);
            newAnchors_.push_back({&place, marking_, recorder_.size()});
            return;
        }
    }
    stopRecording();
}

const Instruction* Specialiser::enter(Frame& frame, Place& place, const Instruction* code) {
    place.lastEntered = clock();
    place.codeBytesThen = codeBytes_;
    if (!budget_.mayRunTrace())
        return nullptr;
    assert(calls_.top().execution == &frame);
    if (frame.isResident())
        frame.contextOfTrace = frame.cells[Activity::contextCell];
    for (std::size_t i = 0; i < values_.size(); ++i)
        calls_.window[i] = std::move(*values_[i]);
    if (frame.isResident()) {
        frames_.clear(frame);
        frame.isSpecialised = true;
    } else {
        frames_.release(frame);
        calls_.top().execution = nullptr;
    }
    return code;
}

Frame& Specialiser::atExit(const Instruction& instruction, bool isOrdinary) {
    Exit& exit = exitOf(instruction);
    auto* frame = static_cast<Frame*>(calls_.top().execution);
    if (!frame) {
        calls_.top().execution = frame = &frames_.acquire(*exit.routine);
        frame->entries = 1;
    }
    frame->isSpecialised = false;
    restoreMarking(*frame, frames_.tokens(), exit.marking, values_);
    assert(values_.size() == exit.values.size());
    for (std::size_t i = 0; i < values_.size(); ++i)
        *values_[i] =
            exit.values[i].isConstant ? exit.values[i].constant : calls_.window[exit.values[i].place];
    budget_.spend(exit.steps);
    if (exit.from && isOrdinary && !frame->isAbandoned && mayRecord()) {
        recorder_.begin(*frame, values_, exit.values, exit.top, exit.steps, exit.branches);
        exit_ = &exit;
    }
    return *frame;
}

void Specialiser::stopRecording() {
    recorder_.exit();
    commit();
}

void Specialiser::commit() {
    calls_.reserveWindow(recorder_.widest() + widestCall_);
    if (std::unique_ptr<Trace> trace = recorder_.end()) {
        const Instruction* start = trace->instructions.data();
        if (entry_)
            *entry_ = start;
        if (exit_)
            std::exchange(exit_->from, nullptr)->target = start;
        for (NewAnchor& anchor : newAnchors_) {
            codeBytes_ += anchor.marking.size() * 4;
            anchor.place->anchors.emplace(std::move(anchor.marking), start + anchor.offset);
        }
        codeBytes_ += trace->bytes;
        traces_.push_back(std::move(trace));
    } else {
        // Only an activity of monstrous width overflows, and it would do so again.
        codeBytes_ = std::max(codeBytes_, options_.maxCodeBytes);
    }
    abandon();
}

void Specialiser::suspend() {
    abandon();
    if (!std::exchange(isEnabled_, false))
        return;
    for (std::size_t index = 0; index < entryPoints_.size(); ++index)
        if (!places_[index].empty())
            entryPoints_[index] = nullptr;
}

void Specialiser::abandon() {
    if (recorder_.isActive())
        recorder_.end();
    entry_ = nullptr;
    exit_ = nullptr;
    newAnchors_.clear();
}

} // namespace fumlvm
