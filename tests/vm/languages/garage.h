#pragma once

#include "vm/model/model.h"
#include "vm/native/registry.h"

namespace fumlvm {

/// A small model for expressions to run in. Its `fleet` is two cars, of which one is a truck.
struct Garage {
    Model model;
    Element& root = model.addRoot(model.addDocument("garage.uml"), Metaclass::Package, "Garage");
    Element& car = member(Metaclass::Class, "Car");
    Element& truck = member(Metaclass::Class, "Truck");
    Element& point = member(Metaclass::DataType, "Point");
    Element& gear = enumeration("Gear", {"off", "low", "high"});
    Element& light = enumeration("Light", {"off", "dipped"});

    explicit Garage(const Registry& registry) : model(&registry.library()) {
        const Element* integer = registry.type("Integer");
        model.addRef(model.add(truck, "generalization", Metaclass::Generalization), "general", car);
        attribute(point, "x", integer, "1");
        attribute(point, "y", integer, "2");
        Element& speed = attribute(car, "speed", integer, "10");
        attribute(car, "fuel", registry.type("Real"), "0.5");
        attribute(car, "gear", &gear, "low");
        attribute(car, "size", integer, "4");
        attribute(car, "place", &point, "origin");
        attribute(car, "tows", &car, {});
        model.addText(attribute(car, "doubled", integer, "2 * speed"), "isDerived", "true");
        Element& plates = attribute(car, "plates", registry.type("String"), "'AB 12'");
        model.addText(model.add(plates, "upperValue", Metaclass::LiteralUnlimitedNatural), "value", "*");
        Element& load = attribute(truck, "load", integer, {});

        const Element& general = operation(car, "toll", "speed + n");
        model.addRef(operation(truck, "toll", "load + n"), "redefinedOperation", general);
        function(member(Metaclass::OpaqueBehavior, "triangle"), "n < 1 ? 0 : n + triangle(n - 1)");

        instance("origin", point, {{point.ref("ownedAttribute"), "0"}});
        instance("mini", car, {{&speed, "30"}});
        instance("lorry", truck, {{&speed, "20"}, {&load, "7"}});
        opaque(member(Metaclass::InstanceSpecification, "fleet"), "specification", "[mini, lorry]");
    }

private:
    Element& member(Metaclass metaclass, std::string_view name) {
        return model.add(root, "packagedElement", metaclass, name);
    }

    Element& enumeration(std::string_view name, std::initializer_list<std::string_view> literals) {
        Element& type = member(Metaclass::Enumeration, name);
        for (const std::string_view literal : literals)
            model.add(type, "ownedLiteral", Metaclass::EnumerationLiteral, literal);
        return type;
    }

    void opaque(Element& owner, PropertyName role, std::string_view body) {
        model.addText(model.add(owner, role, Metaclass::OpaqueExpression), "body", body);
    }

    Element& attribute(Element& owner, std::string_view name, const Element* type, std::string_view initial) {
        Element& property = model.add(owner, "ownedAttribute", Metaclass::Property, name);
        model.addRef(property, "type", *type);
        if (!initial.empty())
            opaque(property, "defaultValue", initial);
        return property;
    }

    /// One input, n, and a result.
    void function(Element& element, std::string_view body) {
        model.add(element, "ownedParameter", Metaclass::Parameter, "n");
        model.addText(model.add(element, "ownedParameter", Metaclass::Parameter, "result"), "direction",
                      "return");
        model.addText(element, "body", body);
    }

    Element& operation(Element& owner, std::string_view name, std::string_view body) {
        Element& declared = model.add(owner, "ownedOperation", Metaclass::Operation, name);
        Element& method = model.add(owner, "ownedBehavior", Metaclass::OpaqueBehavior);
        function(declared, {});
        function(method, body);
        model.addRef(declared, "method", method);
        return declared;
    }

    void instance(std::string_view name, const Element& classifier,
                  std::initializer_list<std::pair<const Element*, std::string_view>> slots) {
        Element& specification = member(Metaclass::InstanceSpecification, name);
        model.addRef(specification, "classifier", classifier);
        for (const auto& [feature, body] : slots) {
            Element& slot = model.add(specification, "slot", Metaclass::Slot);
            model.addRef(slot, "definingFeature", *feature);
            opaque(slot, "value", body);
        }
    }
};

} // namespace fumlvm
