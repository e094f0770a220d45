#pragma once

#include "tools/debug/pass.h"

#include <map>

namespace fumlvm::debug {

/// A Boolean expression that is evaluated at many stops. It is compiled once for each viewpoint.
class Condition {
public:
    /// Throws Error if there is none of the places, or for none of those nowhere in the model, at which the
    /// text means something.
    Condition(Debuggee& debuggee, Pass& pass, std::string text, const Elements& places);

    const std::string& text() const { return text_; }
    /// Nothing where its names are unknown, or have no values yet. Throws Error at any other fault.
    std::optional<bool> holds(Pass& pass);

private:
    const Expression* compiledFor(const Viewpoint& viewpoint);
    std::vector<Viewpoint> likelyViewpoints(Pass& pass, const Elements& places) const;

    Debuggee* debuggee_;
    std::string text_;
    std::map<Viewpoint, std::optional<Expression>> compiled_;
    std::optional<Error> refusal_; ///< Why it did not compile, where it was first tried.
};

} // namespace fumlvm::debug
