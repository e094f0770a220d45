#pragma once

#include "library/alf/alf.h"
#include "library/foundation/foundation.h"
#include "library/quantities/natives/measurement.h"
#include "vm/analysis/check.h"
#include "vm/model/diagram.h"

#include <doctest/doctest.h>

namespace fumlvm::testing {

using Source = Diagram::Source;
using Sources = Diagram::Sources;

/// A model under construction, over all the libraries.
class DrawingBoard {
public:
    explicit DrawingBoard(UnitRules rules = UnitRules::Convert)
        : model(&withLibraries(registry, rules).library()),
          root_(model.addRoot(model.addDocument("test.uml"), Metaclass::Model, "Test")) {}

    const Element* type(std::string_view name) const { return registry.type(name); }

    Element& add(Metaclass metaclass, std::string_view name, const Element* general = nullptr) {
        Element& added = model.add(root_, "packagedElement", metaclass, name);
        if (general)
            model.addRef(model.add(added, "generalization", Metaclass::Generalization), "general", *general);
        return added;
    }
    Element& attribute(Element& owner, std::string_view name, const Element* declared) {
        Element& added = model.add(owner, "ownedAttribute", Metaclass::Property, name);
        model.addRef(added, "type", *declared);
        return added;
    }
    Diagram activity(std::string_view name) { return {model, add(Metaclass::Activity, name)}; }

    /// Calls the function for quantities that has this spelling.
    Source apply(Diagram& diagram, std::string_view spelling, const Sources& arguments) const {
        const Element* found = nullptr;
        for (const NativeBehavior* function : registry.spelt(spelling))
            if (function->element->name().starts_with("Quantity") &&
                function->accepts.size() == arguments.size())
                found = function->element;
        REQUIRE(found);
        return diagram.call(*found, arguments).result();
    }
    /// An opaque action with the pins a and b.
    Source script(Diagram& diagram, std::string_view body, const Sources& arguments = {}) {
        std::vector<Diagram::Input> pins;
        for (const Source argument : arguments)
            pins.push_back({PropertyName::any(pins.empty() ? "a" : "b"), argument});
        const Diagram::Action action = diagram.action(Metaclass::OpaqueAction, "Script", pins, 1);
        model.addText(action.node, "body", body);
        return action.result();
    }

    Diagnostics check() const {
        Compiler compiler(model, registry);
        return checkModel(compiler);
    }
    /// The diagnostics' codes, each warning's with a question mark.
    std::string codes() const {
        std::string text;
        for (const Diagnostic& diagnostic : check())
            text += (text.empty() ? "" : " ") + diagnostic.code +
                    (diagnostic.severity == Severity::Error ? "" : "?");
        return text;
    }

    Registry registry;
    Model model;

private:
    static Registry& withLibraries(Registry& empty, UnitRules rules) {
        registerFoundation(empty);
        registerAlf(empty);
        registerQuantities(empty, {.rules = rules});
        return empty;
    }

    Element& root_;
};

} // namespace fumlvm::testing
