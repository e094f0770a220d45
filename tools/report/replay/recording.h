#pragma once

#include "tools/session/firing_counter.h"
#include "tools/session/json.h"
#include "tools/session/launch.h"

#include <functional>

namespace fumlvm::report {

/// A step that a page is to point out.
struct Landmark {
    const Element* element = nullptr; ///< A node, state or transition.
    std::uint64_t firing = 0; ///< From 1. Its last stands for any beyond that, and 0 for the end of the run.
};

/// A run that can be done more than once.
struct Scene {
    const Launch& launch;
    const Registry& registry;
    RunOptions options;                    ///< Its observer, scheduler and output are not used.
    std::function<void(Machine&)> setUp;   ///< For each new machine.
    std::optional<std::uint64_t> schedule; ///< The seed of another order than the usual one.
    Landmark landmark;
};

/// Which steps are kept of a run that has too many: half from `from` on, and half before the end.
struct Window {
    std::uint64_t from = 1;
    std::uint64_t steps = 20'000;
    /// Roughly the most that the steps and charts may take. With the diagrams, a page then stays below 10 MB.
    std::size_t bytes = 5'200'000;
};

class Plots;
class Take;

/// A run, with what a page needs to replay it. The end of a long run cannot be seen coming, so it is
/// recorded in a second run, which reads what the first one read.
class Recording {
public:
    Recording(const Scene& scene, const Window& window);
    Recording(Recording&& other) noexcept;
    ~Recording();

    /// As the run left them.
    Machine& machine();
    const WatchedResult& result() const;
    const FiringCounts& counts() const;
    /// The watches over simulated time.
    const Plots& plots() const;
    /// The number of the landmark's step, if the window has left that out.
    std::optional<std::uint64_t> missedLandmark() const;

    /// Writes the member "run" of a page's data.
    void write(JsonWriter& json);

private:
    Elements parameters_;
    Window window_;
    std::unique_ptr<Take> first_;
    std::unique_ptr<Take> second_;
    bool isCutShort_ = false; ///< By RunOptions::until, so that what waits is not stuck.
};

} // namespace fumlvm::report
