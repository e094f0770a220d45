#pragma once

#include "vm/languages/alf/units/declarer.h"
#include "vm/languages/alf/units/resolver.h"

namespace fumlvm::alf {

/// Resolves the names in definitions, and checks the rules that need no body.
class UnitLinker {
public:
    UnitLinker(Model& model, Element& root, Sources& sources, Namespaces& namespaces)
        : model_(model), root_(root), sources_(sources), namespaces_(namespaces) {}

    /// Notes its imports and generalizations, which say what other names mean.
    void schedule(const Declared& declared);
    /// Adds those that can be resolved by now. Each may depend on any other.
    void advance();
    /// Reports those that are left, and resolves all else.
    void finish(const std::deque<Declared>& declared);

private:
    struct Dependency {
        Element* element = nullptr;
        const Import* import = nullptr;
        const QualifiedName* general = nullptr;
    };

    void resolve(const Dependency& dependency, bool isEarly);
    void addImport(Element& space, const Import& import, bool isEarly);
    void addGeneral(Element& classifier, const QualifiedName& name, bool isEarly);
    void addConstraints(const Declared& declared);
    void addTypes(const Declared& declared);
    void addRedefinitions(const Declared& operation);
    void checkDistinct(const Declared& declared);
    void checkClassifier(const Declared& declared);
    const Element* elementFor(const BoundType& type);

    Model& model_;
    Element& root_;
    Sources& sources_;
    Namespaces& namespaces_;
    std::vector<Dependency> pending_;
    std::map<Elements, const Element*> bindings_; ///< By the template, and then its arguments.
};

} // namespace fumlvm::alf
