#pragma once

#include "tools/debug/expression.h"

namespace fumlvm::debug {

/// `TARGET = EXPRESSION`, where the target is a pin, variable, parameter or attribute.
class Assignment {
public:
    /// Throws a bad-input Error if the text has no such form.
    Assignment(Compiler& compiler, Machine& machine, const CallView& frame, const Viewpoint& viewpoint,
               std::string_view text);

    std::string_view target() const { return target_; }
    /// The machine must be paused. Throws Error, before anything is written, if the value does not fit.
    void perform() const;

private:
    /// A local, or else an attribute of the holder.
    struct Place {
        const Element* element = nullptr;
        std::optional<Local> local;
        std::string_view holderText;
        Value holder;
    };

    Place placeOf(std::string_view text) const;
    Value fitted(Value values, const Element& target) const;
    void write(const Place& place, const Value& values) const;

    Compiler& compiler_;
    Machine& machine_;
    const CallView& frame_;
    Viewpoint viewpoint_;
    std::string_view target_;
    std::string_view source_;
};

} // namespace fumlvm::debug
