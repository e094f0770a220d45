#include "library/parametrics/network.h"

#include "library/parametrics/conversions.h"
#include "library/parametrics/loop.h"
#include "library/parametrics/verdicts.h"
#include "vm/assembly/wiring.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm::parametrics {
namespace {

static_assert(Placement::Cell::unbound == noIndex);

/// Roughly what a variable and an equation take, for the run's memory limit.
constexpr std::size_t bytesOfVariable = 512;
constexpr std::size_t bytesOfEquation = 256;

/// How often a value may come round a circle of flows and equations before it has settled.
constexpr std::uint32_t mostPasses = 1000;

} // namespace

void Network::create(const Setting& setting, const Value& whole) {
    const std::vector<Value> objects =
        assembly::objectsOf(setting.world, setting.blueprints, whole, assembly::Order::WholesFirst);
    if (!needsNetwork(setting.blueprints, objects))
        return;
    for (const Value& object : objects) {
        Placement& placement = Placement::of(object.as<Object>());
        if (const std::shared_ptr<ValueNetwork> old = std::exchange(placement.network, nullptr))
            static_cast<Network&>(*old).retire();
        for (Placement::Cell& cell : placement.cells)
            cell.place = noIndex;
    }
    const auto network = std::make_shared<Network>(setting, whole, objects);
    for (const Value& object : objects)
        placementOf(object)->network = network;
    network->start();
}

Network* Network::of(const Value& whole) {
    const Placement* placement = placementOf(whole);
    auto* network = placement ? static_cast<Network*>(placement->network.get()) : nullptr;
    return network && equal(network->whole_, whole) ? network : nullptr;
}

Network::Network(const Setting& setting, Value whole, const std::vector<Value>& objects)
    : setting_(setting), whole_(std::move(whole)), parts_(instantiate(setting_, objects, variables_)),
      readers_(variables_.size()), flowsFrom_(variables_.size()), reachedIn_(variables_.size()),
      isOnlyComputed_(variables_.size()) {
    ConversionFinder conversions(setting_, numbers_, variables_, evaluation_);
    for (Index index = 0; Equation & equation : parts_.equations) {
        for (const Index operand : equation.operands)
            readers_[operand].push_back(index);
        equation.correction = conversions.correctionOf(equation);
        ++index;
    }
    for (Index index = 0; const Flow& flow : parts_.flows)
        flowsFrom_[variables_.place(flow.from).variable].push_back(index++);
    hasBehaviors_ = std::ranges::any_of(objects, [&](const Value& object) {
        const Blueprint* blueprint = setting_.blueprints.of(object);
        return blueprint && blueprint->hasBehavior;
    });
    const std::size_t bytes = variables_.size() * bytesOfVariable + parts_.equations.size() * bytesOfEquation;
    setting_.world.heap().charge(bytes);
    charged_ = bytes;
}

Network::~Network() {
    setting_.world.heap().refund(charged_);
}

void Network::start() {
    replan();
    for (Index block = 0; block < causality_->blocks(); ++block)
        invalidate(block);
    // Where two could flow to each other, the stronger does.
    for (const Provenance provenance : {Provenance::Input, Provenance::Slot, Provenance::Default})
        for (Index variable = 0; variable < variables_.size(); ++variable)
            if (!flowsFrom_[variable].empty() && variables_[variable].provenance == provenance &&
                causality_->equationOf(variable) == noIndex && reachedIn_[variable] == 0) {
                publish(variable);
                passes_.clear();
            }
    settle();
    for (Index variable = 0; variable < variables_.size(); ++variable)
        if (Provenance& provenance = variables_[variable].provenance; provenance == Provenance::Input) {
            provenance = Provenance::Slot;
            hasSpentInputs_ = true;
        }
    isStarted_ = true;
}

/// Leaves in each place what the next network must know: that a value was only solved for.
void Network::retire() {
    if (std::exchange(whole_, {}).empty())
        return;
    for (Index variable = 0; variable < variables_.size(); ++variable)
        for (const Index index : variables_[variable].places)
            if (const Place& place = variables_.place(index);
                Placement* placement = placementOf(place.object))
                placement->cell(place.slot).provenance = variables_[variable].provenance;
}

void Network::replan() {
    causality_.emplace(variables_, parts_.equations, parts_.flows);
    invalid_ = {};
    isInvalid_.assign(causality_->blocks(), false);
}

void Network::noteRestructuring() {
    if (placementOf(whole_) && !isSettling_)
        create(setting_, Value(whole_));
}

void Network::noteWrite(Object& object, std::uint32_t slot) {
    if (whole_.empty())
        return;
    if (isSettling_ && object.placement->cell(slot).place != noIndex)
        throw Error("unsupported", "a behavior that an equation calls changes a bound value",
                    "let it only compute its result");
    for (Index place = object.placement->cell(slot).place; place != noIndex;
         place = variables_.place(place).nextInSlot) {
        adoptWrite(place);
        settle();
    }
}

void Network::adoptWrite(Index index) {
    const Place& place = variables_.place(index);
    const Index written = place.variable;
    variables_.assign(written, variables_.valueVia(place, place.read()), index);
    if (!isOnlyComputed_[written] &&
        (causality_->equationOf(written) != noIndex || (hasSpentInputs_ && !readers_[written].empty())))
        pin(written);
    if (const Index equation = causality_->equationOf(written); equation == noIndex) {
        variables_[written].provenance = Provenance::Slot;
    } else {
        invalidate(causality_->blockOf(equation));
        setting_.world.warn(place.attribute, "overdetermined",
                            fmt::format("'{}' is computed by {}, which replaces what a behavior writes to it",
                                        place.name(), parts_.equations[equation].describe()),
                            "write to what it is computed from");
    }
    publish(written);
}

/// Solves the equations in another direction, so that the variable keeps its value, if there is one.
void Network::pin(Index variable) {
    const std::size_t surplus = causality_->surplus();
    const Provenance before = std::exchange(variables_[variable].provenance, Provenance::Input);
    hasSpentInputs_ = false;
    replan();
    variables_[variable].provenance = before;
    if (causality_->surplus() > surplus) {
        isOnlyComputed_[variable] = true;
        replan();
    }
}

void Network::invalidate(Index block) {
    if (!isInvalid_[block])
        invalid_.push(block);
    isInvalid_[block] = true;
}

void Network::publish(Index variable, Index solved) {
    reachedIn_[variable] = ++waves_;
    for (Indices pending;; variable = pending.back(), pending.pop_back(), solved = noIndex) {
        for (const Index reader : readers_[variable])
            if (causality_->blockOf(reader) != solved)
                invalidate(causality_->blockOf(reader));
        for (const Index flow : flowsFrom_[variable])
            if (carry(flow))
                pending.push_back(variables_.place(parts_.flows[flow].to).variable);
        if (pending.empty())
            return;
    }
}

/// False if it has nothing new to bring.
bool Network::carry(Index index) {
    const Flow& flow = parts_.flows[index];
    const Place& from = variables_.place(flow.from);
    const Place& to = variables_.place(flow.to);
    Variable& target = variables_[to.variable];
    if (variables_[from.variable].value.empty() || reachedIn_[to.variable] == waves_ ||
        (!isStarted_ && target.provenance == Provenance::Input))
        return false;
    try {
        Value value = variables_.valueVia(to, to.wantsNumber() ? numbers_.withoutUnit(from.read())
                                                               : variables_[from.variable].value);
        if (const std::uint32_t passes = ++passes_[index]; passes > 1) {
            const std::optional<Gap> gap = gapBetween(value, target.value);
            if (gap ? gap->isWithin(1e-14) : equal(value, target.value))
                return false;
            if (passes > mostPasses)
                throw Error("no-solution",
                            fmt::format("it has come round {} times, and does not settle", mostPasses),
                            "use a binding connector, so that the loop is solved as a whole");
        }
        reachedIn_[to.variable] = waves_;
        variables_.assign(to.variable, std::move(value));
        return true;
    } catch (Error& error) {
        error.diagnostic().message =
            fmt::format("in the flow from '{}' to '{}': {}", from.name(), to.name(), error.what());
        error.diagnostic().location = flow.connector->location();
        throw;
    }
}

void Network::settle() {
    isSettling_ = true;
    while (!invalid_.empty()) {
        const Index block = invalid_.top();
        invalid_.pop();
        isInvalid_[block] = false;
        solve(block);
        for (const Index equation : causality_->block(block))
            if (const Index unknown = causality_->unknownOf(equation); unknown != noIndex)
                publish(unknown, block);
    }
    if (!passes_.empty())
        passes_ = {};
    isSettling_ = false;
}

void Network::solve(Index block) {
    const std::span<const Index> equations = causality_->block(block);
    const Equation& first = parts_.equations[equations.front()];
    const Index unknown = causality_->unknownOf(equations.front());
    if (unknown == noIndex)
        return check(equations.front());
    if (equations.size() == 1 && first.target != noIndex && !first.isImplicit &&
        variables_.place(first.target).variable == unknown)
        return compute(first, unknown);
    std::vector<Loop::Member> members;
    for (const Index index : equations)
        members.push_back({&parts_.equations[index], causality_->unknownOf(index)});
    if (Loop loop(setting_, numbers_, variables_, evaluation_, members); loop.isReady())
        return loop.solve();
    for (const Loop::Member& member : members)
        variables_.assign(member.unknown, {});
}

void Network::compute(const Equation& equation, Index target) try {
    undefined_.erase(target);
    const bool isReady = evaluation_.isReady(equation, [&](Index operand) { return operand == target; });
    variables_.assign(target, isReady ? evaluation_.assigned(equation) : Value());
} catch (Error& error) {
    variables_.assign(target, {});
    evaluation_.blame(equation, error.diagnostic());
    // A divisor is often zero until a behavior has set it.
    if (!hasBehaviors_ || !isOutsideDomain(error))
        throw;
    undefined_.emplace(target, error.diagnostic());
}

void Network::check(Index index) {
    const Equation& equation = parts_.equations[index];
    if (!evaluation_.isReady(equation) ||
        (equation.relation && equation.relation->kind == Relation::Kind::Equality))
        return;
    try {
        if (!equation.relation)
            return evaluation_.refresh(equation);
        const auto [left, right] = evaluation_.sides(equation);
        if (areConsistent(left, right))
            return;
        const Indices defaults = causality_->defaultsBehind(index);
        throw Error(
            "overdetermined",
            fmt::format("nothing is left to solve for, and {} is not {}", excerptOf(left), excerptOf(right)),
            defaults.empty() ? "leave out one of the given values, or one of the equations"
                             : fmt::format("any of {} could give way: give all but one of them as inputs",
                                           namesText(variables_, defaults)));
    } catch (Error& error) {
        evaluation_.blame(equation, error.diagnostic());
        throw;
    }
}

std::vector<ConstraintVerdict> Network::verdicts(const Element* constraint) {
    std::vector<ConstraintVerdict> verdicts;
    const auto judge = [&](const Equation& condition) {
        if (!constraint || condition.relation->constraint == constraint)
            verdicts.push_back(verdictOn(condition, evaluation_, setting_.world));
    };
    std::ranges::for_each(parts_.conditions, judge);
    for (Index index = 0; const Equation& equation : parts_.equations)
        if (causality_->unknownOf(index++) == noIndex && equation.relation &&
            equation.relation->kind == Relation::Kind::Equality)
            judge(equation);
    return verdicts;
}

void Network::reportOpenValues() {
    for (const auto& [variable, fault] : undefined_)
        setting_.world.warn(
            parts_.equations[causality_->equationOf(variable)].relation->constraint, fault.code,
            fmt::format("'{}' has no value, {}", variables_.nameOf(variable), fault.message), fault.remedy);
    std::vector<bool> isRead(variables_.size());
    for (const Equation& condition : parts_.conditions)
        for (const Index operand : condition.operands)
            isRead[operand] = true;
    Indices free;
    Indices waiting;
    for (Index index = 0; index < variables_.size(); ++index)
        if (const Variable& variable = variables_[index];
            variable.value.empty() && !variable.mayBeEmpty && (isRead[index] || !readers_[index].empty()))
            (causality_->equationOf(index) == noIndex ? free : waiting).push_back(index);
    if (free.empty())
        return;
    const std::string consequence =
        waiting.empty() ? "" : fmt::format(", so {} cannot be computed", namesText(variables_, waiting));
    setting_.world.warn(
        variables_.firstPlaceOf(free.front()).attribute, "underdetermined",
        fmt::format("nothing gives {} a value{}", namesText(variables_, free), consequence),
        fmt::format("the system is {} short of values or equations; give one with --in 'self.{}=VALUE'",
                    free.size(), variables_.nameOf(free.front())));
}

} // namespace fumlvm::parametrics
