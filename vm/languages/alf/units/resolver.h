#pragma once

#include "vm/languages/alf/syntax/tree.h"
#include "vm/languages/alf/units/bound_type.h"
#include "vm/languages/alf/units/namespaces.h"

namespace fumlvm::alf {

/// What a name means, with the template arguments that it was written with.
struct Referent {
    const Element* element = nullptr;
    Bindings bindings;
};
using Referents = std::vector<Referent>;

/// What a name is to be, and how a message calls that.
struct Wanted {
    std::string_view noun;
    ElementFilter suits;
};
namespace wanted {
extern const Wanted anything;
extern const Wanted type;
extern const Wanted space;
extern const Wanted signal;
} // namespace wanted

/// Resolves the qualified names that are written in one place. What is wrong with one is thrown as a Mistake.
class Resolver {
public:
    Resolver(Namespaces& namespaces, const Element& scope) : namespaces_(namespaces), scope_(scope) {}

    Namespaces& namespaces() const { return namespaces_; }
    const Element& scope() const { return scope_; }

    /// None if only the last part is unknown.
    Referents find(const QualifiedName& name, const Wanted& wanted);
    /// At least one.
    Referents all(const QualifiedName& name, const Wanted& wanted);
    Referent one(const QualifiedName& name, const Wanted& wanted);
    BoundType type(const QualifiedName& name);
    /// Each of its type parameters must be bound, or be in scope.
    BoundType typeOf(const Referent& classifier, Offset offset) const;
    [[noreturn]] void unknown(const QualifiedName& name, const Wanted& wanted,
                              std::vector<std::string> alsoKnown = {});
    /// Throws unless it may be named here.
    void requireVisible(const Element& member, Offset offset) const;
    /// Throws unless each argument specializes the constraint of its parameter.
    static void checkConstraints(const Bindings& bindings, Offset offset);

    /// Generalizations are still being added, so constraints cannot be checked yet.
    bool isEarly = false;

private:
    Referents findPart(const QualifiedName::Part& part, const Referent* qualifier, ElementFilter suits);
    std::optional<Referent> qualifierOf(const QualifiedName& name);
    void bind(Referent& referent, const QualifiedName::Part& part);

    Namespaces& namespaces_;
    const Element& scope_;
};

/// The diagnostic for a mistake in the text of a file.
Diagnostic diagnosticOf(Mistake mistake, const Document& document);

} // namespace fumlvm::alf
