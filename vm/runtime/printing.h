#pragma once

// Writing values out, within the limits of their run.

#include "vm/runtime/value.h"

#include <functional>

namespace fumlvm {

/// A printer repeats a shared part wherever it occurs, so fifty small boxes can make petabytes of text.
/// Every printer therefore has a budget for each document, and asks it before it writes a value. The
/// repetitions have to fit into the run's limits of memory and of steps. Values without any always pass.
class PrintBudget {
public:
    static constexpr std::size_t anyDepth = std::numeric_limits<std::size_t>::max();

    /// The printer leaves out what lies within more than `deepest` data values, and takes up to `weight`
    /// times as much memory for a part as the heap does.
    explicit PrintBudget(std::size_t deepest = anyDepth, std::size_t weight = 1)
        : deepest_(deepest), weight_(weight) {}

    /// Throws a limit Error if the value is too much. It does not go into objects: admit their slots.
    void admit(const Value& value) {
        if (value.is(ValueKind::List) || value.is(ValueKind::Data))
            measure(value);
    }
    void admit(std::span<const Value> values) {
        for (const Value& value : values)
            admit(value);
    }
    /// For each part that is written. Ctrl-C ends only a long repetition, as an interrupted run still shows
    /// what it has computed.
    void poll() const {
        if (repeating_)
            repeating_->pollInterrupt("printing a value");
    }
    /// For the next document.
    void restart() { *this = PrintBudget(deepest_, weight_); }

private:
    void measure(const Value& value);
    void spend(std::size_t bytes, const Heap& heap);

    std::size_t deepest_;
    std::size_t weight_;
    std::size_t spent_ = 0;           ///< The memory that the values would take if they shared nothing.
    const Heap* repeating_ = nullptr; ///< Their heap, once that is much more than they do take.
};

using TextSink = std::function<void(std::string_view)>;

/// Gives toText's text piece by piece, so that it need not be held.
void writeText(const Value& value, const TextSink& sink);
/// The same for one of the many values of a document, whose budget is textBudget().
void writeText(const Value& value, const TextSink& sink, PrintBudget& budget);
PrintBudget textBudget();

} // namespace fumlvm
