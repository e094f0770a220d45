#pragma once

#include "vm/compile/compiler.h"
#include "vm/model/alf.h"

namespace fumlvm {

/// Alf's compiler, as the Compiler sees it. It is a layer of its own above this one: see
/// Registry::setFrontEnd. For a text that is no valid Alf, it throws Error::ofSource.
class FrontEnd {
public:
    virtual ~FrontEnd() = default;

    /// The body of an opaque behavior. `context` is the class of `this`, or null.
    virtual std::unique_ptr<Code> behavior(const Element& behavior, const Element* context) = 0;
    /// A guard, a value, or the body of an action or of a state machine's behavior.
    virtual CompiledExpression text(std::string_view text, const Scope& scope) = 0;
    /// () -> a new object, after its constructor without parameters. Its own classifier behavior is not
    /// started.
    virtual const Routine& construction(const Element& type) = 0;
};

/// In a drawn model the label "Alf" is often only the tool's default, so a text that is none gets a looser
/// reading. If that fails too, what is wrong with it as Alf is the better message for a real statement.
template <class AsAlf, class Loosely>
auto preferringAlf(const Element& holder, const AsAlf& asAlf, const Loosely& loosely) {
    try {
        return asAlf();
    } catch (const Error& strict) {
        if (isFromAlf(holder))
            throw;
        try {
            return loosely();
        } catch (const Error& loose) {
            const std::string& code = loose.diagnostic().code;
            const bool isUnread = code == "syntax" || code == "unsupported";
            if (isUnread && strict.diagnostic().code != "syntax")
                throw asUnsupported(strict, holder);
            throw;
        }
    }
}

} // namespace fumlvm
