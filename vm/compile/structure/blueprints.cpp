// From a class's members to its blueprint.

#include "vm/assembly/invocations.h"
#include "vm/assembly/parts.h"
#include "vm/assembly/wiring.h"
#include "vm/compile/structure/compiler.h"
#include "vm/compile/structure/relations.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm {
namespace {

Typing::Sort plainSortOf(const Element& type) {
    for (const Element* ancestor : ancestorsOf(type)) {
        if (ancestor->name() == "Integer")
            return Typing::Sort::Integer;
        if (ancestor->name() == "Real" || ancestor->name() == "Number")
            return Typing::Sort::Real;
    }
    // A ValueType that says nothing of itself is a number with a name.
    const bool isBare = type.is(Metaclass::DataType) && !type.is(Metaclass::Enumeration) &&
                        !type.document().path.empty() && attributesOf(type).empty();
    return isBare ? Typing::Sort::Real : Typing::Sort::Open;
}

Connector::Kind kindOf(const Element& connector, const Element& a, const Element& b) {
    const bool isBinding = stereotypeOf(connector, "BindingConnector") != nullptr;
    const bool isParameter = isConstraintBlock(*a.owner()) || isConstraintBlock(*b.owner());
    if (assembly::holdsObjects(a) && assembly::holdsObjects(b))
        return isParameter ? Connector::Kind::Binding : Connector::Kind::Link;
    if (assembly::holdsObjects(a) || assembly::holdsObjects(b))
        throw Error(
            "port-mismatch",
            fmt::format("a connector joins '{}' and '{}', of which only one is a value, so it is left out",
                        nameOfRole(a), nameOfRole(b)),
            "connect a value to a value, and a port or part to a port or part");
    const bool flows = flowDirectionOf(a) != FlowDirection::None && flowDirectionOf(b) != FlowDirection::None;
    return flows && !isBinding && !isParameter ? Connector::Kind::Flow : Connector::Kind::Binding;
}

/// Those that it redefines or subsets, however indirectly.
Elements generalsOfProperty(const Element& property) {
    Elements reached{&property};
    for (std::size_t i = 0; i < reached.size(); ++i) // NOLINT(modernize-loop-convert): it grows
        for (const Elements& more : {redefinedBy(*reached[i]), reached[i]->refs("subsettedProperty")})
            for (const Element* other : more)
                if (std::ranges::count(reached, other) == 0)
                    reached.push_back(other);
    return {reached.begin() + 1, reached.end()};
}

Connector::End endOf(const Element& end) {
    return {pathOf(end), multiplicityOf(end).lower, end.ref("lowerValue") || end.ref("upperValue")};
}

class BlueprintBuilder {
public:
    BlueprintBuilder(Compiler& compiler, Blueprints& blueprints, Blueprint& blueprint)
        : compiler_(compiler), blueprints_(blueprints), blueprint_(blueprint) {}

    void build() {
        const Elements& classifiers = blueprint_.classifiers;
        for (const Element* classifier : classifiers) {
            compiler_.instantiates(*classifier);
            guarded(*classifier, [&] { addBehavior(*classifier); });
            blueprint_.isConstraint = blueprint_.isConstraint || isConstraintBlock(*classifier);
        }
        const Elements attributes = membersOf(classifiers, "ownedAttribute");
        for (const Element* property : attributes)
            guarded(*property, [&] { addProperty(*property); });
        for (const Element* connector : membersOf(classifiers, "ownedConnector"))
            guarded(*connector, [&] { addConnector(*connector); });
        RelationReader reader(compiler_, blueprint_, attributes);
        for (const Element* rule : rulesOf(classifiers))
            guarded(*rule, [&] { reader.read(*rule); });
        for (const Element* property : attributes)
            if (compiler_.isDerived(*property))
                guarded(*property, [&] { reader.readDerivation(*property); });
        for (const Relation& relation : blueprint_.relations)
            for (const Elements& operand : relation.operands)
                addTyping(operand.back()->ref("type"));
    }

private:
    template <class Work>
    void guarded(const Element& element, const Work& work) {
        try {
            work();
        } catch (Error& error) {
            error.diagnostic().severity = Severity::Warning;
            error.diagnostic().location = element.location();
            blueprint_.flaws.push_back({&element, error.diagnostic()});
        }
    }

    void addBehavior(const Element& classifier) {
        if (hasRunnableBehavior(classifier))
            blueprint_.hasBehavior = true;
        else if (const Element* behavior = classifierBehaviorOf(classifier))
            throw Error("unsupported",
                        fmt::format("'{}' stays passive, as its behavior '{}' cannot be run",
                                    classifier.label(), behavior->label()),
                        "describe the behavior as an activity or a state machine");
    }

    void addProperty(const Element& property) {
        if (const FlowDirection direction = flowDirectionOf(property);
            direction != FlowDirection::None && !assembly::holdsObjects(property))
            blueprint_.flows.push_back({&property, direction});
        if (!assembly::holdsObjects(property))
            return addTyping(property.ref("type"));
        const bool isOwned = isPart(property) || property.text("aggregation") == "composite";
        (isOwned && !(blueprint_.isConstraint && property.is(Metaclass::Port)) ? blueprint_.parts
                                                                               : blueprint_.references)
            .push_back(&property);
        for (const Element* general : generalsOfProperty(property))
            blueprint_.standIns[general].push_back(&property);
        multiplicityOf(property); // It may throw.
    }

    void addTyping(const Element* type) {
        if (!type || blueprints_.typings.contains(type))
            return;
        const Routine* conversion = compiler_.conversion(type);
        Typing typing{.sort = plainSortOf(*type)};
        if (conversion && conformsTo(*type, *compiler_.registry().type("UReal")))
            typing = {Typing::Sort::Real, conversion};
        else if (conversion)
            typing = {Typing::Sort::Measured, conversion, &compiler_.placeholder(type)};
        blueprints_.typings.emplace(type, typing);
    }

    /// One with more than two ends joins each of them to each other.
    void addConnector(const Element& element) {
        const Elements ends = element.refs("end");
        if (ends.size() < 2)
            throw missingReference(element, "second end", nullptr);
        const Element* type = element.ref("type");
        const bool isTyped = ends.size() == 2 && type && type->refs("memberEnd").size() == 2;
        for (std::size_t i = 0; i < ends.size(); ++i)
            for (std::size_t j = i + 1; j < ends.size(); ++j) {
                Connector connector{.element = &element, .ends = {endOf(*ends[i]), endOf(*ends[j])}};
                connector.association = isTyped ? Association{type, type->refs("memberEnd")}
                                                : Association{&element, {ends[i], ends[j]}};
                connector.kind =
                    kindOf(element, *connector.ends[0].path.back(), *connector.ends[1].path.back());
                for (const Connector::End& end : connector.ends)
                    addTyping(connector.kind == Connector::Kind::Link ? nullptr
                                                                      : end.path.back()->ref("type"));
                blueprint_.connectors.push_back(std::move(connector));
            }
    }

    Compiler& compiler_;
    Blueprints& blueprints_;
    Blueprint& blueprint_;
};

} // namespace

const Blueprint& StructureCompiler::blueprint(const Elements& classifiers) {
    const auto [entry, isNew] = blueprints_.ofClassifiers.try_emplace(classifiers, Blueprint{classifiers});
    if (isNew)
        BlueprintBuilder(compiler_, blueprints_, entry->second).build();
    return entry->second;
}

const Routine& StructureCompiler::delegation(const Element& operation) {
    const std::size_t inputs = inputsOf(operation).size();
    const std::size_t outputs = outputsOf(operation).size();
    // Whoever is behind a port need not specialize its type: PSCS matches operations by their signatures.
    const auto build = [=, this, &operation](Routine& routine) {
        routine.delegation = &routine;
        routine.fallback = &compiler_.addNative(assembly::loseCall(operation), inputs, outputs, true);
        for (const Element* other : compiler_.index().named(operation.name()))
            if (other->is(Metaclass::Operation) && inputsOf(*other).size() == inputs &&
                outputsOf(*other).size() == outputs && !other->document().path.empty())
                routine.methods.push_back({other->owner(), &compiler_.method(*other, operation)});
    };
    return compiler_.deferred(Compiler::Purpose::Delegation, &operation, Routine::Kind::Dispatch, inputs,
                              outputs, build);
}

Native StructureCompiler::withSubsets(const Element& property, Native read) const {
    const bool mayHaveParts = index_.isSubsetted(property) && assembly::holdsObjects(property);
    return mayHaveParts ? assembly::readRole(property, std::move(read)) : read;
}

Native StructureCompiler::followEdits(const Element& property, Native edit, bool mayRemove) const {
    return index_.isFollowed(property) ? assembly::followEdits(property, std::move(edit), mayRemove) : edit;
}

} // namespace fumlvm
