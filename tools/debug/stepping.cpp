#include "tools/debug/stepping.h"

namespace fumlvm::debug {

Stepping::Stepping(Pass& pass, Kind kind) : kind_(kind), wasAtRest_(pass.stop().kind == Stop::Kind::Rest) {
    const std::vector<CallView> calls = pass.machine().calls(kind == Kind::Into ? 0 : anyDepth);
    if (calls.empty())
        return;
    const std::size_t frame = kind == Kind::Out ? 1 : 0;
    depth_ = calls.size() - frame;
    passesRests_ = frame < calls.size() && !calls[frame].cells.empty();
    wasDeeper_ = kind == Kind::Out;
}

bool Stepping::counts(Pass& pass) {
    if (pass.stop().isMinor())
        return false;
    if (pass.stop().kind != Stop::Kind::Rest) {
        wasAtRest_ = false;
        wasDeeper_ = depth_ != anyDepth && pass.machine().calls(depth_ + 1).size() > depth_;
        return !wasDeeper_;
    }
    // Only the first of several rests is news, and the last of a run is its end.
    const bool isFirst = !std::exchange(wasAtRest_, !pass.hasWorkNow());
    return isFirst && wasAtRest_ && !(passesRests_ && wasDeeper_) &&
           (pass.nextEvent() || pass.isResponsive());
}

} // namespace fumlvm::debug
