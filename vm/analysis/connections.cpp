// Whether what is connected fits, going by declarations alone. fUML does not enforce these when it
// runs, and some models work in spite of them, so they are warnings.

#include "vm/analysis/structure.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm::analysis {
namespace {

const Element* calledBy(const Element& action) {
    const Element* called = action.is(Metaclass::CallBehaviorAction)    ? action.ref("behavior")
                            : action.is(Metaclass::CallOperationAction) ? action.ref("operation")
                                                                        : nullptr;
    return called && !called->is(Metaclass::Unresolved) ? called : nullptr;
}

class ConnectionCheck {
public:
    ConnectionCheck(const Activity& activity, Compiler& compiler, Diagnostics& diagnostics)
        : activity_(activity), compiler_(compiler), diagnostics_(diagnostics) {}

    void matchPins() {
        standsFor_.reserve(activity_.nodes.size());
        for (const Node& node : activity_.nodes) {
            const Element& action = *node.element;
            if (const Element* called = node.isAction() ? calledBy(action) : nullptr) {
                const auto [entry, isNew] = parameters_.try_emplace(called);
                if (isNew)
                    entry->second = {inputsOf(*called), outputsOf(*called)};
                match(action, "argument", entry->second.first, *called);
                match(action, "result", entry->second.second, *called);
            } else if (const Element* feature = node.isAction() ? action.ref("structuralFeature") : nullptr) {
                standsFor_[action.ref(
                    action.is(Metaclass::ReadStructuralFeatureAction) ? PropertyName("result") : "value")] =
                    feature;
            }
        }
    }

    /// A control node hands on the type of what comes to it, if that is all of one type.
    void followTypes(const Digraph& graph) {
        Elements flowing(activity_.nodes.size());
        for (const Index index : graph.order()) {
            const Node& node = activity_.nodes[index];
            if (node.isAction())
                continue;
            Elements sources;
            for (const Index edge : node.incoming)
                if (node.kind != NodeKind::Decision || activity_.decisions[node.table].inputFlow != edge)
                    sources.push_back(flowing[activity_.edges[edge].source]);
            if (node.cell == noIndex) {
                flowing[index] = sources.size() == 1 ? sources.front() : nullptr;
                continue;
            }
            const Element* wanted = typeOf(*node.element);
            flowing[index] = wanted ? node.element : nullptr;
            for (const Element* source : sources)
                if (source && wanted && !canConform(*typeOf(*source), *wanted))
                    reportTypes(*source, *node.element);
        }
    }

private:
    void match(const Element& action, PropertyName role, const Elements& parameters, const Element& called) {
        const Elements pins = action.refs(role);
        for (std::size_t i = 0; i < std::min(pins.size(), parameters.size()); ++i)
            standsFor_[pins[i]] = parameters[i];
        if (pins.size() > parameters.size())
            diagnostics_.push_back(
                {Severity::Warning, "parameter-mismatch",
                 fmt::format("'{}' has {} {} pin{}, but '{}' has parameters for {}", displayName(action),
                             pins.size(), role.view(), pins.size() == 1 ? "" : "s", called.label(),
                             parameters.size()),
                 "delete the pins that are left over, or add parameters", action.location()});
    }

    /// That of the parameter or attribute that an object node stands for, or else its own.
    const Element* typeOf(const Element& node) const {
        const auto found = standsFor_.find(&node);
        const Element* declaration = found == standsFor_.end() ? node.ref("parameter") : found->second;
        const Element* type = declaration ? declaration->ref("type") : nullptr;
        return type ? type : node.ref("type");
    }

    bool isNumeric(const Element& type) {
        const auto isA = [&](std::string_view name) {
            return conformsTo(type, *compiler_.registry().type(name));
        };
        return isA("Integer") || isA("Real") || isA("UnlimitedNatural") || compiler_.conversion(&type);
    }

    /// A value may be of a more special type than is declared. What a library converts is its own to check.
    bool canConform(const Element& given, const Element& wanted) {
        const auto isOpen = [](const Element& type) {
            return !type.is(Metaclass::Classifier) || type.is(Metaclass::Interface) ||
                   type.role() == "ownedParameteredElement";
        };
        const auto [entry, isNew] = verdicts_.try_emplace({&given, &wanted});
        if (isNew)
            entry->second = isOpen(given) || isOpen(wanted) || conformsTo(given, wanted) ||
                            conformsTo(wanted, given) || (isNumeric(given) && isNumeric(wanted)) ||
                            (&given == compiler_.registry().type("String") && compiler_.conversion(&wanted));
        return entry->second;
    }

    void reportTypes(const Element& source, const Element& target) {
        diagnostics_.push_back({Severity::Warning,
                                "type-mismatch",
                                fmt::format("'{}' takes values of type {}, but is given ones of type {}",
                                            target.label(), typeOf(target)->label(), typeOf(source)->label()),
                                "correct one of the types, or convert the values",
                                target.location(),
                                {{"they come from", source.location()}}});
    }

    const Activity& activity_;
    Compiler& compiler_;
    Diagnostics& diagnostics_;
    std::unordered_map<const Element*, std::pair<Elements, Elements>> parameters_;
    std::unordered_map<const Element*, const Element*> standsFor_;
    std::map<std::pair<const Element*, const Element*>, bool> verdicts_;
};

} // namespace

void checkConnections(const Activity& activity, const Digraph& graph, Compiler& compiler,
                      Diagnostics& diagnostics) {
    ConnectionCheck check(activity, compiler, diagnostics);
    check.matchPins();
    check.followTypes(graph);
}

} // namespace fumlvm::analysis
