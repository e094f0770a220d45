#pragma once

#include "tools/debug/condition.h"

#include <unordered_set>

namespace fumlvm::debug {

/// It has places, a time, or neither. With neither, it is hit where its condition comes true.
struct Breakpoint {
    std::size_t number = 0;
    std::string description;
    std::unordered_set<const Element*> places;
    std::optional<double> time;
    std::optional<Condition> condition;
    bool held = false; ///< When its condition was last evaluated.
};

/// Why a run halts at a breakpoint.
struct Hit {
    std::size_t number = 0;
    std::optional<Diagnostic> fault; ///< Its condition could not be evaluated.
};

class Breakpoints {
public:
    /// `PLACE`, `PLACE if CONDITION`, `if CONDITION` or `at TIME`. Throws the user's Errors.
    const Breakpoint& add(Debuggee& debuggee, Pass& pass, std::string_view text);
    /// Throws a bad-input Error if there is none with that number.
    void remove(std::size_t number);
    void clear() { all_.clear(); }
    const std::vector<Breakpoint>& all() const { return all_; }

    /// The first that is hit. It must see every stop, since conditions and times are hit only as they come.
    std::optional<Hit> check(Pass& pass);
    /// The stops that it sees from now on are those of a new pass.
    void restart();
    /// The earliest time that is still to come.
    std::optional<double> nextTime() const;

private:
    bool isHit(Breakpoint& breakpoint, Pass& pass) const;

    std::vector<Breakpoint> all_;
    std::size_t made_ = 0;
    double time_ = 0; ///< Of the last stop.
};

/// A time that the user gives at a stop: seconds, or an expression such as `5 min`. Throws Error.
double secondsAt(Pass& pass, std::string_view text);

} // namespace fumlvm::debug
