#include "tools/debug/rehearsal.h"

#include "tools/debug/toml.h"
#include "tools/session/entries.h"
#include "tools/session/values.h"
#include "vm/model/structure.h"
#include "vm/runtime/active_states.h"

#include <algorithm>
#include <sstream>

namespace fumlvm::debug {
namespace {

/// The plain values of an object and of its parts. A constraint's parameters only repeat those.
void addValuesOf(std::vector<Member>& members, const std::string& key, const Value& object, int depth = 0) {
    constexpr int deepestPart = 3;
    constexpr std::size_t mostValues = 40;
    if (!object.is(ValueKind::Object) ||
        std::ranges::any_of(typeOf(object)->classifiers(),
                            [](const Element* each) { return isConstraintBlock(*each); }))
        return;
    const Elements& attributes = typeOf(object)->attributes();
    for (std::size_t i = 0; i < attributes.size() && members.size() < mostValues; ++i) {
        const Element& attribute = *attributes[i];
        const Value& slot = object.as<Object>().slots()[i];
        if (slot.empty() || attribute.name().empty() || attribute.name().starts_with('_') ||
            attribute.flag("isDerived") ||
            std::ranges::count(attributes, attribute.name(), &Element::name) > 1)
            continue;
        const std::string inner = key + "." + tomlKey(attribute.name());
        if (std::optional<std::string> value = tomlValue(slot))
            members.emplace_back(inner, std::move(*value));
        else if (isPart(attribute) && depth < deepestPart)
            addValuesOf(members, inner, slot, depth + 1);
    }
}

std::vector<Member> valuesOfSelf(const Value& self) {
    std::vector<Member> members;
    addValuesOf(members, "expect.self", self);
    return members;
}

void addStates(std::vector<Member>& members, const Value& self) {
    const Elements states = statesOf(self);
    std::vector<std::string> names;
    for (const Element* state : states)
        names.push_back(state->name().empty() ? "#" + std::string(state->id()) : state->label());
    if (hasStates(self))
        members.emplace_back("states", tomlList(names));
}

/// Takes the steps as a suite's Scenario does, and notes the states and the changed values after each.
class Rehearsal final : public Director {
public:
    Rehearsal(Compiler& compiler, const Setup& setup, std::vector<ScenarioStep>& steps)
        : quantities_(setup.workspace.quantities()), steps_(steps), cues_(steps.size()) {
        for (std::size_t i = 0; i < steps.size(); ++i)
            if (!steps[i].event.empty())
                cues_[i].event.emplace(compiler, classOfSelf(setup.entry), steps[i].event,
                                       setup.stimuli.usesPlaceholders);
    }

    std::size_t concluded() const { return concluded_; }

    void prepare(Machine& machine, std::span<const Value> /*inputs*/) override {
        for (Cue& cue : cues_)
            if (cue.event)
                cue.prepared = cue.event->prepare(machine, quantities_);
    }

    std::optional<double> atRest(Machine& machine) override {
        const double now = machine.world().now;
        if (!values_)
            values_ = valuesOfSelf(machine.context());
        while (concluded_ < steps_.size()) {
            Cue& cue = cues_[concluded_];
            if (!cue.due)
                cue.due = cue.prepared.time.value_or(now + steps_[concluded_].wait);
            if (*cue.due > now)
                return cue.due;
            if (cue.event && !std::exchange(cue.isSent, true) && cue.event->send(machine, cue.prepared))
                return std::nullopt;
            conclude(steps_[concluded_++], machine.context());
        }
        machine.stop();
        return std::nullopt;
    }

private:
    struct Cue {
        std::optional<OutsideEvent> event;
        OutsideEvent::Prepared prepared;
        std::optional<double> due;
        bool isSent = false;
    };

    void conclude(ScenarioStep& step, const Value& self) {
        addStates(step.expectations, self);
        std::vector<Member> values = valuesOfSelf(self);
        std::ranges::copy_if(values, std::back_inserter(step.expectations),
                             [&](const Member& value) { return std::ranges::count(*values_, value) == 0; });
        values_ = std::move(values);
    }

    const Quantities& quantities_;
    std::vector<ScenarioStep>& steps_;
    std::vector<Cue> cues_;
    std::size_t concluded_ = 0;
    std::optional<std::vector<Member>> values_; ///< After the last step.
};

void addResults(Scenario& scenario, const Entry& entry, const RunResult& result, double time) {
    std::vector<Member>& members = scenario.expectations;
    for (std::size_t i = 0; const std::string& name : distinctNames(entry.outputs))
        if (std::optional<std::string> value = tomlValue(result.outputs[i++]))
            members.emplace_back("expect." + tomlKey(name), std::move(*value));
    const bool stepsExpectNothing = std::ranges::all_of(
        scenario.steps, [](const ScenarioStep& step) { return step.expectations.empty(); });
    if (!stepsExpectNothing)
        return;
    addStates(members, result.context);
    std::ranges::move(valuesOfSelf(result.context), std::back_inserter(members));
    members.emplace_back("time", *tomlValue(Value::real(time)));
}

void judge(Scenario& scenario, Machine& machine, const Entry& entry, const RunResult& result) {
    constexpr std::uint64_t stepsOfSuites = 100'000'000;
    const Diagnostics& diagnostics = machine.world().diagnostics;
    const auto error = std::ranges::find(diagnostics, Severity::Error, &Diagnostic::severity);
    if (result.outcome == Outcome::Limit && error != diagnostics.end())
        throw Error(*error);
    if (const std::uint64_t steps = machine.statistics().steps; steps > stepsOfSuites / 2)
        scenario.expectations.emplace_back("max-steps", std::to_string(2 * steps));
    if (error != diagnostics.end())
        scenario.fault = error->code;
    else
        addResults(scenario, entry, result, machine.world().now);
}

} // namespace

void rehearse(const Setup& setup, Scenario& scenario) {
    CompileOptions compile = setup.workspace.compiler().options();
    compile.choices = scenario.choices;
    Compiler compiler(setup.workspace.model(), setup.workspace.registry(), compile);
    Launch launch(compiler, setup.workspace.quantities(), setup.entry);
    if (std::ranges::any_of(scenario.steps, [](const ScenarioStep& step) { return !step.event.empty(); }))
        launch.requireSelf();
    launch.giveInputs(setup.stimuli);

    std::istringstream input(scenario.input);
    RunOptions options = setup.options;
    options.input = &input;
    std::optional<Machine> machine; // It must outlive the rehearsal's values, and start after its compiling.
    Rehearsal rehearsal(compiler, setup, scenario.steps);
    machine.emplace(launch.program(), options);
    const std::vector<Value> inputs = launch.prepare(*machine, scenario.steps.empty() ? nullptr : &rehearsal);
    const WatchedResult result = launch.run(*machine, inputs);
    // A fault needs the step that it happens in.
    const std::size_t kept = rehearsal.concluded() + (result.outcome == Outcome::Fault ? 1 : 0);
    const bool hadSteps = !scenario.steps.empty();
    scenario.steps.resize(std::min(scenario.steps.size(), kept));
    if (hadSteps && scenario.steps.empty())
        return rehearse(setup, scenario);
    judge(scenario, *machine, launch.entry(), result);
}

} // namespace fumlvm::debug
