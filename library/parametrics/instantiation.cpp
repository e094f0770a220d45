#include "library/parametrics/instantiation.h"

#include "library/parametrics/flows.h"
#include "vm/assembly/parts.h"
#include "vm/assembly/wiring.h"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_set>

namespace fumlvm::parametrics {
namespace {

bool takesMany(const Element* property) {
    return multiplicityOf(*property).upper > 1;
}

class Instantiator {
public:
    Instantiator(const Setting& setting, const std::vector<Value>& objects, Variables& variables)
        : setting_(setting), variables_(variables) {
        for (const Value& object : objects)
            members_.insert(&object.as<Object>());
        // A parameter that stands for a part must have it before anything is bound through it.
        forEachBlueprint(objects, &Instantiator::addReferences);
        forEachBlueprint(objects, &Instantiator::addConnectors);
        forEachBlueprint(objects, &Instantiator::addRelations);
        variables_.close();
        for (const Index collection : gathered_)
            result.equations.push_back({.operands = {collection}});
        seenIn_.resize(variables_.size());
        for (std::vector<Equation>* equations : {&result.equations, &result.conditions})
            for (Equation& equation : *equations)
                resolveOperands(equation);
    }

    Instantiation result;

private:
    void forEachBlueprint(const std::vector<Value>& objects,
                          void (Instantiator::*add)(const Value&, const Blueprint&)) {
        for (const Value& object : objects)
            if (const Blueprint* blueprint = setting_.blueprints.of(object))
                (this->*add)(object, *blueprint);
    }

    /// The path leads through objects, then to a value, and perhaps on into that.
    Indices placesAlong(const Value& object, std::span<const Element* const> path) {
        std::size_t steps = 0;
        while (steps + 1 < path.size() && assembly::holdsObjects(*path[steps]))
            ++steps;
        Indices places;
        for (const Value holders = assembly::objectsAlong(setting_.world, object, path.first(steps));
             const Value& holder : holders.items())
            if (const Index place = placeIn(holder, *path[steps], path.subspan(steps + 1)); place != noIndex)
                places.push_back(place);
        return places;
    }

    Index placeIn(const Value& holder, const Element& attribute,
                  std::span<const Element* const> fields = {}) {
        return members_.contains(&holder.as<Object>()) ? variables_.placeOf(holder, attribute, fields)
                                                       : noIndex;
    }

    void addReferences(const Value& object, const Blueprint& blueprint) {
        for (const Connector& connector : blueprint.connectors) {
            if (connector.kind != Connector::Kind::Binding ||
                !assembly::holdsObjects(*connector.ends[0].path.back()))
                continue;
            const bool isFirst = isConstraintBlock(*connector.ends[0].path.back()->owner());
            const std::span parameter(connector.ends[isFirst ? 0 : 1].path);
            const Value parts =
                assembly::objectsAlong(setting_.world, object, connector.ends[isFirst ? 1 : 0].path);
            const Value holders =
                assembly::objectsAlong(setting_.world, object, parameter.first(parameter.size() - 1));
            for (const Value& holder : holders.items())
                if (const std::uint32_t slot = typeOf(holder)->slotOf(*parameter.back());
                    slot != Type::absent) {
                    auto& bound = holder.as<Object>();
                    bound.slots()[slot] = parts;
                    setting_.world.locus().noteWrite(bound, bound.slots()[slot]);
                }
        }
    }

    void addConnectors(const Value& object, const Blueprint& blueprint) {
        FlowFinder finder(setting_, result.flows, [&](const Value& holder, const Element& attribute) {
            return placeIn(holder, attribute);
        });
        for (const Connector& connector : blueprint.connectors)
            if (connector.kind != Connector::Kind::Binding)
                finder.addConnector(object, connector);
            else if (!assembly::holdsObjects(*connector.ends[0].path.back()))
                addBinding(object, connector);
        finder.addOwnPorts(object, blueprint);
    }

    void addBinding(const Value& object, const Connector& connector) {
        const auto& [a, b] = connector.ends;
        const Indices first = placesAlong(object, a.path);
        const Indices second = placesAlong(object, b.path);
        if (collects(a, b) && first.size() == 1)
            return addCollection(first.front(), second, *b.path.back());
        if (collects(b, a) && second.size() == 1)
            return addCollection(second.front(), first, *a.path.back());
        if (first.size() != second.size() && first.size() > 1 && second.size() > 1)
            return setting_.world.warn(
                connector.element, "unconnected",
                fmt::format("a binding joins nothing: there are {} of '{}' and {} of '{}'", first.size(),
                            a.path.back()->label(), second.size(), b.path.back()->label()),
                "bind one value to many, or as many to as many");
        for (std::size_t i = 0;
             !first.empty() && !second.empty() && i < std::max(first.size(), second.size()); ++i)
            variables_.bind(first[i % first.size()], second[i % second.size()]);
    }

    /// A list that is bound to one other list is that list.
    static bool collects(const Connector::End& end, const Connector::End& other) {
        const auto many = std::ranges::count_if(other.path, takesMany);
        return takesMany(end.path.back()) && (many != 1 || !takesMany(other.path.back()));
    }

    void addCollection(Index collection, const Indices& members, const Element& role) {
        const auto typing = setting_.blueprints.typings.find(role.ref("type"));
        variables_.collect(collection, members,
                           typing == setting_.blueprints.typings.end() ? nullptr : &typing->second);
        if (!variables_.place(collection).isParameter)
            gathered_.push_back(collection);
    }

    /// For now, its operands are places.
    void addRelations(const Value& object, const Blueprint& blueprint) {
        for (const Relation& relation : blueprint.relations) {
            Equation equation{.relation = &relation, .object = object, .isImplicit = relation.isImplicit};
            const Elements* lacking = nullptr;
            for (const Elements& path : relation.operands) {
                const Indices places = placesAlong(object, path);
                if (relation.kind == Relation::Kind::Assignment && &path == relation.operands.data() &&
                    places.size() == 1)
                    equation.target = places.front();
                if (places.empty() && std::none_of(path.begin(), path.end() - 1, takesMany))
                    lacking = &path;
                equation.operands.insert(equation.operands.end(), places.begin(), places.end());
            }
            if (lacking)
                setting_.world.warn(relation.constraint, "underdetermined",
                                    fmt::format("{} is left out: there is no '{}' to read '{}' from",
                                                equation.describe(), lacking->front()->label(),
                                                lacking->back()->label()),
                                    "give that property a value, or make it a part");
            else
                (relation.kind == Relation::Kind::Condition ? result.conditions : result.equations)
                    .push_back(std::move(equation));
        }
    }

    void resolveOperands(Equation& equation) {
        ++serial_;
        const Index target =
            equation.target == noIndex ? noIndex : variables_.place(equation.target).variable;
        Indices pending;
        for (const Index place : std::exchange(equation.operands, {}))
            pending.push_back(variables_.place(place).variable);
        for (std::size_t i = 0; i < pending.size(); ++i) { // NOLINT(modernize-loop-convert): it grows
            const Index index = pending[i];
            const Variable& variable = variables_[index];
            if (std::exchange(seenIn_[index], serial_) == serial_) {
                equation.isImplicit = equation.isImplicit || index == target;
            } else if (variable.isCollection && index != target) {
                equation.collections.push_back(index);
                pending.insert(pending.end(), variable.members.begin(), variable.members.end());
            } else {
                equation.operands.push_back(index);
            }
        }
        std::ranges::reverse(equation.collections);
    }

    const Setting& setting_;
    Variables& variables_;
    std::unordered_set<const Object*> members_;
    Indices gathered_;
    Indices seenIn_; ///< By variable, the serial of the last equation that had it.
    Index serial_ = 0;
};

} // namespace

Instantiation instantiate(const Setting& setting, const std::vector<Value>& objects, Variables& variables) {
    return std::move(Instantiator(setting, objects, variables).result);
}

bool needsNetwork(const Blueprints& blueprints, const std::vector<Value>& objects) {
    const auto isOfValues = [](const Connector& connector) {
        return connector.kind != Connector::Kind::Link;
    };
    return std::ranges::any_of(objects, [&](const Value& object) {
        const Blueprint* blueprint = blueprints.of(object);
        return blueprint && (!blueprint->relations.empty() || !blueprint->flows.empty() ||
                             std::ranges::any_of(blueprint->connectors, isOfValues));
    });
}

} // namespace fumlvm::parametrics
