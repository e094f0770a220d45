#pragma once

#include "vm/compile/code_builder.h"
#include "vm/languages/alf/bodies/library.h"

namespace fumlvm::alf {

/// Writes the code of one text, and ties each call to its place there. It knows nothing of types.
class Emitter : public CodeBuilder {
public:
    /// `text` is a body of `holder`.
    Emitter(Library& library, const Element& holder, std::string_view text, std::size_t inputs);

    /// Begins another routine for a part of the same text, and gives the one that was being written.
    CodeBuilder exchange(std::size_t inputs);

    /// What a fault at that byte of the text is blamed on. `name` is for the sources of uncertainty made
    /// there.
    const Element& placeAt(Offset offset, std::string_view name = {});
    Diagnostic diagnosticOf(Mistake mistake) const;
    /// "3:14"
    std::string positionOf(Offset offset) const;

    /// As CodeBuilder::call: `operands` starts with the context.
    Register callAt(Offset offset, const Routine& routine, const Operands& operands,
                    std::string_view name = {});
    /// For a routine that needs no context, or takes its first argument for one.
    Register apply(Offset offset, const Routine& routine, Operands arguments, std::string_view name = {});
    Register apply(Offset offset, Native native, Operands arguments);

    /// A new register without a value.
    Register empty() { return constant({}, true); }
    Register copyOf(Register value);
    void set(Register to, const Value& value);
    /// Lets go of a sequence, so that its last holder can change it in place.
    void clear(Register held) { set(held, {}); }
    void append(Register to, Register more) { operate(Opcode::Append, to, to, more); }

    /// What `compute` gives, or no value if one of `optional` has none.
    Register unlessEmpty(const Operands& optional, const std::function<Register()>& compute);
    /// Visits each value of a sequence. The visit may jump to `next` or to `exit`.
    struct Turn {
        Register item = 0;
        Register index = 0; ///< From 0.
        Label next = 0;
        Label exit = 0;
    };
    void forEach(Register values, const std::function<void(const Turn&)>& visit);

private:
    Library& library_;
    const Element& holder_;
    std::string_view text_;
    std::optional<std::size_t> start_; ///< Of the text in its file, if that is an Alf file.
};

} // namespace fumlvm::alf
