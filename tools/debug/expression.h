#pragma once

#include "tools/debug/effects.h"
#include "tools/debug/names.h"
#include "vm/compile/compiler.h"
#include "vm/engine/machine.h"

namespace fumlvm::debug {

/// A text of the user's, compiled for a viewpoint. Besides the model's names it has `Tank#3` and `#3` for
/// objects. It holds nothing of any run.
class Expression {
public:
    /// Throws Error. `type` is that of the place which is to get its value, if there is one.
    Expression(Compiler& compiler, std::string_view text, const Viewpoint& viewpoint,
               const Element* type = nullptr);

    const Routine& routine() const { return *routine_; }
    bool mayChange() const { return effects_ != Effects::None; }
    /// Whether a pin, variable or parameter that it reads is empty.
    bool lacksValue(const CallView& frame) const;

    /// The machine must be paused. Throws Error.
    Value evaluate(Machine& machine, const CallView& frame) const;

private:
    /// One of the two is set.
    struct Argument {
        Index cell = noIndex;
        std::uint64_t serial = 0;
    };

    const Routine* routine_ = nullptr;
    std::vector<Argument> arguments_;
    Effects effects_ = Effects::None;
};

/// Whether a byte can be part of a name that has no quotes.
bool isInName(char c);

/// The live object with that number. Throws a bad-input Error if there is none.
Value objectNumbered(World& world, std::uint64_t serial);

} // namespace fumlvm::debug
