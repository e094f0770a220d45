#include "vm/analysis/systems.h"

#include "vm/compile/code_builder.h"
#include "vm/compile/structure/compiler.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>

namespace fumlvm::analysis {
namespace {

std::string pathText(const Elements& path, const Element* last = nullptr) {
    std::vector<std::string> names;
    for (const Element* step : path)
        names.push_back(nameOfRole(*step));
    if (last)
        names.push_back(last->label());
    return join(names, ".");
}

/// One of two properties whose values are to be the same.
struct Terminal {
    const Element* property = nullptr;
    std::string name;
    FlowDirection direction = FlowDirection::None; ///< As the connector sees it.
};

/// What a port offers and asks for, as the connector sees it.
struct Contract {
    Elements provided;
    Elements required;
};

class ConnectorCheck {
public:
    ConnectorCheck(Compiler& compiler, Inference& inference) : compiler_(compiler), inference_(inference) {}

    void check(const Connector& connector) {
        connector_ = connector.element;
        const auto& [a, b] = connector.ends;
        if (connector.kind == Connector::Kind::Link)
            return checkLink(a.path, b.path);
        const Terminal first = terminalOf(a.path, *a.path.back(), false);
        const Terminal second = terminalOf(b.path, *b.path.back(), false);
        connector.kind == Connector::Kind::Flow ? checkFlow(first, second)
                                                : checkTypes(first, second, "is bound to");
    }

    Diagnostics diagnostics;

private:
    void report(Severity severity, std::string code, std::string message, std::string remedy) {
        diagnostics.push_back(
            {severity, std::move(code), std::move(message), std::move(remedy), connector_->location()});
    }

    static Terminal terminalOf(const Elements& path, const Element& property, bool isWithin) {
        const FlowDirection direction = flowDirectionOf(property);
        return {&property, pathText(path, isWithin ? &property : nullptr),
                reversesFlows(path) ? reversed(direction) : direction};
    }

    void checkTypes(const Terminal& from, const Terminal& to, std::string_view verb) {
        const Element* source = from.property->ref("type");
        const Element* target = to.property->ref("type");
        const auto [known, isNew] = faults_.try_emplace({source, target});
        if (isNew)
            known->second = faultOfPassing(source, target);
        if (const std::optional<Diagnostic>& fault = known->second)
            report(fault->severity, fault->code,
                   fmt::format("'{}' ({}) {} '{}' ({}): {}", from.name, source->label(), verb, to.name,
                               target->label(), fault->message),
                   "connect it to another value, or change the type of one of them");
    }

    std::optional<Diagnostic> faultOfPassing(const Element* source, const Element* target) {
        if (!source || !target || source == target)
            return std::nullopt;
        const Routine* conversion = compiler_.conversion(target);
        if (isMeasured(source) && isMeasured(target) && !conversion->problem) {
            Notes notes;
            inference_.trials().call(*conversion, {inference_.trials().declared(source)}, connector_, notes);
            return notes.findings.empty() ? std::nullopt : std::optional(notes.findings.front().fault);
        }
        const auto isNumeric = [&](const Element* type) { return sortOf(type) != Typing::Sort::Open; };
        const auto isOther = [](const Element* type) {
            return type->is(Metaclass::Enumeration) || type->name() == "Boolean" || type->name() == "String";
        };
        if ((isNumeric(source) && isOther(target)) || (isOther(source) && isNumeric(target)))
            return Diagnostic{Severity::Warning, "type-mismatch", "only one of them is a number"};
        return std::nullopt;
    }

    Typing::Sort sortOf(const Element* type) const {
        const auto& typings = compiler_.structure().blueprints().typings;
        const auto found = typings.find(type);
        return found == typings.end() ? Typing::Sort::Open : found->second.sort;
    }
    bool isMeasured(const Element* type) const { return sortOf(type) == Typing::Sort::Measured; }

    void checkFlow(const Terminal& a, const Terminal& b) {
        if (a.direction == b.direction && a.direction != FlowDirection::InOut)
            return report(
                Severity::Error, "port-mismatch",
                fmt::format("nothing can flow between '{}' and '{}', as both {}", a.name, b.name,
                            a.direction == FlowDirection::Out ? "give a value" : "wait for a value"),
                "reverse the direction of one, or conjugate its port");
        const bool isForwards =
            includes(a.direction, FlowDirection::Out) && includes(b.direction, FlowDirection::In);
        checkTypes(isForwards ? a : b, isForwards ? b : a, "flows to");
    }

    static std::vector<Terminal> flowsAt(const Elements& path) {
        std::vector<Terminal> flows;
        if (const Element* type = path.back()->ref("type"))
            for (const Element* property : membersOf({type}, "ownedAttribute"))
                if (flowDirectionOf(*property) != FlowDirection::None && !property->is(Metaclass::Port))
                    flows.push_back(terminalOf(path, *property, true));
        return flows;
    }

    void checkLink(const Elements& a, const Elements& b) {
        const std::vector<Terminal> first = flowsAt(a);
        const std::vector<Terminal> second = flowsAt(b);
        bool hasPair = false;
        for (const Terminal& one : first)
            for (const Terminal& other : second)
                if (one.property->name() == other.property->name()) {
                    hasPair = true;
                    checkFlow(one, other);
                }
        const bool arePorts = a.back()->is(Metaclass::Port) && b.back()->is(Metaclass::Port);
        if (arePorts && !hasPair && !first.empty() && !second.empty())
            report(Severity::Warning, "port-mismatch",
                   fmt::format("nothing flows between '{}' and '{}': they have no flow property of one name",
                               pathText(a), pathText(b)),
                   "give both ports one type, and conjugate one of them");
        if (arePorts && first.empty() && second.empty())
            checkContracts(a, b);
    }

    /// Nothing if its type is no interface, and neither realizes nor uses one.
    std::optional<Contract> contractAt(const Elements& path) const {
        const Element* type = path.back()->ref("type");
        if (!type)
            return std::nullopt;
        Contract contract{ancestorsOf(*type), compiler_.structure().index().requiredBy(*type)};
        std::erase_if(contract.provided, [](const Element* each) { return !each->is(Metaclass::Interface); });
        if (contract.provided.empty() && contract.required.empty())
            return std::nullopt;
        if (reversesFlows(path))
            std::swap(contract.provided, contract.required);
        return contract;
    }

    void checkContracts(const Elements& a, const Elements& b) {
        const std::optional<Contract> first = contractAt(a);
        const std::optional<Contract> second = contractAt(b);
        if (!first || !second)
            return;
        const auto serves = [](const Contract& server, const Contract& client) {
            return std::ranges::any_of(client.required, [&](const Element* wanted) {
                return std::ranges::any_of(server.provided, [&](const Element* offered) {
                    return conformsTo(*offered, *wanted) || conformsTo(*wanted, *offered);
                });
            });
        };
        if (!serves(*first, *second) && !serves(*second, *first))
            report(
                Severity::Warning, "port-mismatch",
                fmt::format("the ports '{}' ({}) and '{}' ({}) do not suit each other: neither provides an "
                            "interface that the other requires",
                            pathText(a), a.back()->ref("type")->label(), pathText(b),
                            b.back()->ref("type")->label()),
                "give both ports one type, and conjugate the one that sends, unless it delegates to the "
                "other");
    }

    Compiler& compiler_;
    Inference& inference_;
    const Element* connector_ = nullptr;
    std::map<std::pair<const Element*, const Element*>, std::optional<Diagnostic>> faults_;
};

/// Writes the routine that stands for one relation.
class RelationModel {
public:
    RelationModel(Compiler& compiler, const Relation& relation)
        : compiler_(compiler), relation_(relation), code_(relation.constraint, 0) {}

    const Routine& compile() {
        for (const Relation::Comparison& comparison : relation_.comparisons)
            compare(comparison.lesser, comparison.greater);
        if (relation_.kind == Relation::Kind::Assignment) {
            const Register value = evaluate(relation_.right);
            if (const Routine* fit = compiler_.conversion(relation_.operands.front().back()->ref("type")))
                code_.call(*fit, {CodeBuilder::context, value});
        } else if (relation_.left.routine) {
            compare(relation_.left, relation_.right);
        } else if (relation_.right.routine) {
            evaluate(relation_.right);
        }
        code_.returnValues({});
        return compiler_.addCode(code_.finish(), relation_.constraint, 0, 0);
    }

private:
    Register evaluate(const Relation::Side& side) {
        Operands operands{CodeBuilder::context};
        for (const Element* attribute : side.arguments) {
            // Never run: the checker goes by its element's type.
            Routine& any = compiler_.addRoutine(Routine::Kind::Native, attribute, 0, 1);
            any.takesContext = true;
            operands.push_back(code_.call(any, {CodeBuilder::context}));
        }
        return static_cast<Register>(code_.call(*side.routine, operands) + side.output);
    }

    void compare(const Relation::Side& a, const Relation::Side& b) {
        const Operands sides{evaluate(a), evaluate(b)};
        if (!a.isZero && !b.isZero && relation_.kind != Relation::Kind::Equality)
            code_.call(*compiler_.overloads("<", 2), sides);
    }

    Compiler& compiler_;
    const Relation& relation_;
    CodeBuilder code_;
};

} // namespace

Diagnostics checkConnectors(const Blueprints& blueprints, Compiler& compiler, Inference& inference) {
    ConnectorCheck check(compiler, inference);
    for (const auto& [classifiers, blueprint] : blueprints.ofClassifiers)
        for (const Connector& connector : blueprint.connectors)
            check.check(connector);
    return std::move(check.diagnostics);
}

std::vector<const Routine*> modelsOfRelations(const Blueprints& blueprints, Compiler& compiler) {
    std::vector<const Routine*> models;
    for (const auto& [classifiers, blueprint] : blueprints.ofClassifiers)
        for (const Relation& relation : blueprint.relations)
            if (relation.constraint->is(Metaclass::Constraint))
                models.push_back(&RelationModel(compiler, relation).compile());
    return models;
}

} // namespace fumlvm::analysis
