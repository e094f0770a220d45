// The order in which QUDV definitions are worked out, and how their faults are reported.

#include "library/unit_systems/qudv/qudv.h"

#include "library/unit_systems/qudv/names.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm::systems {

Qudv::Qudv(const Model& model, UnitCatalog& catalog) : instances_(model), catalog_(catalog) {
    order_ = inDependencyOrder();
    std::unordered_map<const Element*, Elements> unitsOfKinds;
    for (const Element* instance : order_) {
        if (!isUnit(instances_.conceptOf(*instance)) || units_.contains(instance))
            continue;
        if (auto fault = attempt(*instance, [&] { defineUnit(*instance); }))
            units_.insert_or_assign(instance, std::move(*fault));
        else
            for (const Element* kind : kindsOf(*instance))
                unitsOfKinds[kind].push_back(instance);
    }
    for (const Element* instance : order_)
        if (isKind(instances_.conceptOf(*instance)) && !kinds_.contains(instance))
            if (auto fault = attempt(*instance, [&] { defineKind(*instance, unitsOfKinds[instance]); }))
                kinds_.insert_or_assign(instance, std::move(*fault));
    for (const Element* instance : instances_.all()) {
        attempt(*instance, [&] {
            const Concept concerned = instances_.conceptOf(*instance);
            if (isUnit(concerned))
                checkKindsOf(*instance);
            for (const Element* scale : isKind(concerned) ? instances_.refs(*instance, "scale") : Elements())
                checkScale(*instance, *scale);
            if (concerned == Concept::Prefix)
                definePrefix(*instance);
            if (concerned == Concept::SystemOfUnits) {
                checkBaseUnits(*instance);
                checkDerivedUnits(*instance);
            }
        });
    }
}

std::optional<Diagnostic> Qudv::attempt(const Element& instance, const std::function<void()>& action) {
    try {
        action();
        return std::nullopt;
    } catch (Error& error) {
        // One with a place is the fault of something that this depends on, and has been reported.
        Diagnostic& fault = error.diagnostic();
        if (fault.location.file.empty()) {
            fault.message = fmt::format("in '{}', {}", instances_.name(instance), fault.message);
            fault.location = instance.location();
            faults_.push_back(fault);
        }
        return fault;
    }
}

void Qudv::report(Severity severity, const Element& instance, std::string message, std::string remedy) {
    faults_.push_back(
        {severity, "inconsistent-units", std::move(message), std::move(remedy), instance.location()});
}

Elements Qudv::dependenciesOf(const Element& instance) const {
    const Concept concerned = instances_.conceptOf(instance);
    if (concerned == Concept::DerivedUnit || concerned == Concept::DerivedQuantityKind) {
        Elements all = isKind(concerned) ? instances_.refs(instance, "general") : Elements();
        for (const Element* factor : instances_.refs(instance, "factor"))
            std::ranges::copy(instances_.refs(*factor, isKind(concerned) ? "quantityKind" : "unit"),
                              std::back_inserter(all));
        return all;
    }
    if (isKind(concerned) || concerned == Concept::SimpleUnit)
        return instances_.refs(instance, "general");
    return isUnit(concerned) ? instances_.refs(instance, "referenceUnit") : Elements();
}

void Qudv::refuseCycle(const Elements& cycle) {
    const bool isOfUnits = isUnit(instances_.conceptOf(*cycle.front()));
    report(Severity::Error, *cycle.front(),
           fmt::format("'{}' is defined in terms of itself (QUDV's constraint acyclic_{}_dependencies)",
                       instances_.name(*cycle.front()), isOfUnits ? "unit" : "quantity_kind"),
           "define one of the cycle by something outside it");
    for (const Element* member : std::span(cycle).subspan(1))
        faults_.back().related.push_back(
            {fmt::format("through '{}'", instances_.name(*member)), member->location()});
    Diagnostic fault = faults_.back();
    fault.related.clear();
    for (const Element* member : cycle) {
        units_.emplace(member, fault);
        kinds_.emplace(member, fault);
    }
}

Elements Qudv::inDependencyOrder() {
    Elements order;
    Elements path;
    std::vector<Elements> pending{{instances_.all().rbegin(), instances_.all().rend()}};
    std::unordered_map<const Element*, bool> isOpen;
    while (!path.empty() || !pending.back().empty()) {
        if (pending.back().empty()) {
            isOpen[path.back()] = false;
            order.push_back(path.back());
            path.pop_back();
            pending.pop_back();
            continue;
        }
        const Element* next = pending.back().back();
        pending.back().pop_back();
        if (const auto [state, isNew] = isOpen.try_emplace(next, true); isNew) {
            path.push_back(next);
            pending.push_back(dependenciesOf(*next));
        } else if (state->second && !units_.contains(next)) {
            refuseCycle({std::ranges::find(path, next), path.end()});
        }
    }
    return order;
}

Unit Qudv::unit(const Element& element) const {
    if (const auto known = units_.find(&element); known != units_.end()) {
        if (const auto* fault = std::get_if<Diagnostic>(&known->second))
            throw Error(*fault);
        return std::get<Unit>(known->second);
    }
    const std::string name = instances_.name(element);
    if (const std::optional<Unit> defined = catalog_.find(name))
        return *defined;
    if (const std::optional<Unit> builtIn = builtInUnitNamed(name))
        return *builtIn;
    if (!element.is(Metaclass::Unresolved))
        return simpleUnit(element);
    throw Error("unknown-unit", fmt::format("the unit '{}' is neither built in nor at hand", name),
                std::string(element.text("remedy").value_or("")));
}

Kind Qudv::kind(const Element& element) const {
    if (const auto known = kinds_.find(&element); known != kinds_.end()) {
        if (const auto* fault = std::get_if<Diagnostic>(&known->second))
            throw Error(*fault);
        return std::get<Kind>(known->second);
    }
    // Nothing is known of what an absent kind specialises, so it must not keep values apart.
    const std::string name = instances_.name(element);
    if (element.is(Metaclass::Unresolved))
        return isoKindNamed(name);
    const Kind builtIn = builtInKindNamed(name);
    return builtIn || name.empty() ? builtIn : Kind(name);
}

} // namespace fumlvm::systems
