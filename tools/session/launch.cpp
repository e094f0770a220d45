#include "tools/session/launch.h"

#include "tools/session/entries.h"
#include "tools/session/invariants.h"
#include "tools/session/status.h"
#include "tools/session/system_watches.h"
#include "vm/analysis/check.h"
#include "vm/runtime/call.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm {
namespace {

constexpr std::string_view codesOfUnitMistakes[] = {"dimension-mismatch", "kind-mismatch", "affine-misuse",
                                                    "scale-mismatch", "system-mismatch"};

bool isUnitMistake(const Diagnostic& diagnostic) {
    return diagnostic.severity == Severity::Error &&
           std::ranges::count(codesOfUnitMistakes, diagnostic.code) > 0;
}

Diagnostic violationOf(const ConstraintVerdict& verdict) {
    return {.code = "constraint-violated",
            .message = fmt::format("the constraint '{}' ({}) does not hold{} at the end{}{}",
                                   nameOfConstraint(*verdict.constraint), verdict.text,
                                   verdict.path.empty() ? "" : fmt::format(" for '{}'", verdict.path),
                                   verdict.operands.empty() ? "" : ", with ", verdict.operands),
            .location = verdict.constraint->location()};
}

/// What prepare() hands over to the start of the run.
struct Preparation : LibraryState {
    void restart() override { *this = {}; }

    Value self;
    Director* director = nullptr;
};

/// The name of an attribute is easily taken for that of an input.
void refuseBareAttribute(const std::string& name, const Element& self) {
    if (std::ranges::count(distinctNames(attributesOf(self)), name) > 0)
        throw Error("bad-input", fmt::format("there is no input '{}'", name),
                    fmt::format("for the attribute, write self.{}", name));
}

} // namespace

Launch::Launch(Compiler& compiler, const Quantities& quantities, const Element& element,
               std::shared_ptr<const Invariants> invariants)
    : compiler_(&compiler), quantities_(quantities), entry_(compiler.entry(element)),
      invariants_(std::move(invariants)) {
    if (!invariants_ && compiler.options().checksConstraints)
        invariants_ = std::make_shared<const Invariants>(compiler);
}

Launch::Launch(Compiler& compiler, const Quantities& quantities, const Routine& expression)
    : compiler_(&compiler), quantities_(quantities), entry_{.routine = &expression, .outputs = {nullptr}} {}

Diagnostics Launch::check() const {
    Diagnostics mistakes = checkTypes(*compiler_, entry_);
    std::erase_if(mistakes, std::not_fn(isUnitMistake));
    return mistakes;
}

void Launch::give(const Stimuli& stimuli) {
    giveInputs(stimuli);
    giveScript(stimuli);
}

void Launch::giveScript(const Stimuli& stimuli) {
    script_.reset();
    const bool impliesWatches = stimuli.isTabulated && entry_.commissioning;
    if (stimuli.events.empty() && stimuli.watches.empty() && stimuli.units.empty() && !impliesWatches)
        return;
    if (!stimuli.events.empty())
        requireSelf();
    Script script{.seriesLimit = stimuli.seriesLimit, .conversions = conversionsFor(stimuli)};
    for (const std::string& text : stimuli.events)
        script.events.emplace_back(*compiler_, classOfSelf(*entry_.element), text, stimuli.usesPlaceholders);
    for (const std::string& text : stimuli.watches)
        if (std::ranges::count(script.watches, text, &Watch::text) == 0)
            checkWatch(script.watches.emplace_back(
                *compiler_, entry_, text, stimuli.units.contains(text) ? stimuli.units.at(text) : ""));
    if (impliesWatches && script.watches.empty() && entry_.outputs.empty())
        script.watches = valueWatches(*compiler_, entry_);
    if (impliesWatches)
        std::ranges::move(verdictWatches(*compiler_, entry_), std::back_inserter(script.watches));
    script_ = std::make_shared<const Script>(std::move(script));
}

std::vector<Script::Conversion> Launch::conversionsFor(const Stimuli& stimuli) const {
    std::vector<std::string> names = distinctNames(entry_.outputs);
    std::vector<Script::Conversion> conversions;
    for (const auto& [name, unit] : stimuli.units) {
        if (const auto output = std::ranges::find(names, name); output != names.end()) {
            conversions.push_back({static_cast<std::size_t>(output - names.begin()), name,
                                   Watch(*compiler_, entry_, fmt::format("`{}`", name), unit)});
        } else if (std::ranges::count(stimuli.watches, name) == 0) {
            names.insert(names.end(), stimuli.watches.begin(), stimuli.watches.end());
            const std::string nearest = didYouMean(name, names);
            throw Error("bad-input", fmt::format("there is no output or watch '{}' to convert", name),
                        nearest.empty() ? "for any other value, add a --watch of it" : nearest);
        }
    }
    return conversions;
}

/// Otherwise a mistake of units would show only when the run is over. Those in the model are check()'s.
void Launch::checkWatch(const Watch& watch) const {
    for (Diagnostic& mistake : checkTypes(*compiler_, {.routine = &watch.routine()}))
        if (isUnitMistake(mistake) && mistake.location == entry_.element->location()) {
            blameUser(mistake, fmt::format("cannot watch '{}'", watch.text()));
            throw Error(std::move(mistake));
        }
}

void Launch::requireSelf() {
    if (!entry_.context)
        entry_.context = &compiler_->instance(classOfSelf(*entry_.element), true);
}

void Launch::giveInputs(const Stimuli& stimuli) {
    const std::vector<std::string> parameters = distinctNames(entry_.inputs);
    std::vector<GivenInput> arguments;
    std::vector<GivenInput> paths;
    for (const GivenInput& input : stimuli.inputs) {
        const bool isParameter = std::ranges::count(parameters, input.name) > 0;
        if (!isParameter && entry_.context)
            refuseBareAttribute(input.name, classOfSelf(*entry_.element));
        (!isParameter && AttributePath::isOfSelf(input.name) ? paths : arguments).push_back(input);
    }
    if (!stimuli.attributes.empty() || !paths.empty())
        giveSelf(stimuli, paths);
    inputs_.emplace(*compiler_, entry_.inputs, arguments, stimuli.usesPlaceholders);
}

void Launch::giveSelf(const Stimuli& stimuli, const std::vector<GivenInput>& paths) {
    requireSelf();
    Self self{self_ ? self_->maker : entry_.context};
    const auto add = [&](const AttributePath& path, const GivenInput& input, bool namesSources) {
        const auto isSame = [&](const Setting& other) {
            return other.place.path().attributes() == path.attributes();
        };
        if (std::ranges::any_of(self.settings, isSame))
            throw Error("bad-input", fmt::format("the input '{}' is given twice", input.name),
                        fmt::format("give several values as a list: {}=[1, 2]", input.name));
        self.settings.push_back({{*compiler_, path, PathAccess::Use::Writing},
                                 Input::given(*compiler_, *path.attributes().back(), input.name, input.text),
                                 namesSources});
    };
    const Element& type = classOfSelf(*entry_.element);
    for (std::size_t i = 0; i < stimuli.attributes.size(); ++i)
        add({type, *stimuli.attributes[i]}, stimuli.attributeValues[i], false);
    for (const GivenInput& input : paths)
        add({type, input.name}, input, true);
    std::ranges::stable_sort(self.settings, {},
                             [](const Setting& each) { return each.place.path().attributes().size(); });
    self_ = std::move(self);
    const Native handOver{[](Call& call) { call.result() = call.world().state<Preparation>().self; }};
    entry_.context = &compiler_->addNative(handOver, 0, 1);
}

std::vector<Value> Launch::prepare(Machine& machine, Director* director) const {
    std::vector<Value> inputs = inputs_ ? inputs_->evaluate(machine) : std::vector<Value>();
    Preparation& preparation = machine.world().state<Preparation>();
    if (self_) {
        std::vector<Value> values;
        for (const auto& [place, value, namesSources] : self_->settings)
            values.push_back(namesSources ? value.evaluateByName(machine, quantities_)
                                          : value.evaluate(machine));
        preparation.self = machine.evaluate(*self_->maker);
        for (std::size_t i = 0; i < values.size(); ++i)
            preparation.self = self_->settings[i].place.write(machine, preparation.self, values[i]);
    }
    if (script_)
        machine.world().state<Performance>().prepare(*script_, machine, quantities_);
    preparation.director = director;
    if (director)
        director->prepare(machine, inputs);
    return inputs;
}

void Launch::start(Machine& machine, std::span<const Value> inputs, bool withSeries) const {
    Driver* director = machine.world().state<Preparation>().director;
    Driver* own =
        script_ ? machine.world().state<Performance>().begin(inputs, withSeries && !director) : nullptr;
    machine.start(entry_, inputs, director ? director : own);
}

WatchedResult Launch::run(Machine& machine, std::span<const Value> inputs) const {
    start(machine, inputs);
    return finish(machine);
}

WatchedResult Launch::finish(Machine& machine) const {
    WatchedResult result = judge(machine, true);
    if (result.outcome == Outcome::Done)
        quantities_.requireCorrelatedSources(machine.world());
    return result;
}

WatchedResult Launch::sample(Machine& machine, std::span<const Value> inputs) const {
    start(machine, inputs, false);
    return judge(machine, false);
}

WatchedResult Launch::judge(Machine& machine, bool withVerdicts) const {
    WatchedResult result{machine.finish()};
    if (script_)
        machine.world().state<Performance>().end(machine, result);
    try {
        if (result.outcome == Outcome::Done)
            judgeSystems(machine.world(), result, withVerdicts);
    } catch (const Error& error) {
        machine.world().diagnostics.push_back(error.diagnostic());
        result.outcome =
            statusOf(error, ExitStatus::Fault) == ExitStatus::Limit ? Outcome::Limit : Outcome::Fault;
    }
    if (invariants_ && result.outcome == Outcome::Done && !invariants_->check(machine))
        result.outcome = Outcome::Fault;
    return result;
}

void Launch::judgeSystems(World& world, WatchedResult& result, bool withVerdicts) const {
    if (withVerdicts && entry_.commissioning)
        result.verdicts = verdictsOf(result.context);
    std::set<const Element*> violated;
    for (const Value& whole : systemsIn(world)) {
        reportOpenValues(whole);
        for (const ConstraintVerdict& verdict :
             invariants_ ? verdictsOf(whole) : std::vector<ConstraintVerdict>())
            if (verdict.holds == false && violated.insert(verdict.constraint).second)
                world.diagnostics.push_back(violationOf(verdict));
    }
    if (!violated.empty())
        result.outcome = Outcome::Fault;
}

} // namespace fumlvm
