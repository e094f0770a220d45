#include "tools/suites/compiled_test.h"

#include "tools/session/entries.h"
#include "tools/session/measurements.h"
#include "vm/compile/triggers.h"
#include "vm/model/structure.h"
#include "vm/model/uml.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm::suites {
namespace {

using Kind = Datum::Kind;

bool isString(const Element* type) {
    return type && std::ranges::any_of(ancestorsOf(*type), [](const Element* ancestor) {
               return ancestor->is(Metaclass::PrimitiveType) && ancestor->name() == "String";
           });
}

const Element* classifierNamed(Compiler& compiler, const std::string& name) {
    const std::size_t separator = name.rfind("::");
    const Element* found = nullptr;
    for (const Element* each :
         compiler.index().named(name.substr(separator == name.npos ? 0 : separator + 2))) {
        const bool fits =
            each->is(Metaclass::Classifier) && ("::" + each->qualifiedName()).ends_with("::" + name);
        // The model's own classes go before behaviors and the library's types.
        if (fits && (!found || found->is(Metaclass::Behavior) || found->document().path.empty()))
            found = each;
    }
    return found;
}

const Element* featureNamed(const Elements& features, std::string_view name) {
    const std::vector<std::string> names = distinctNames(features);
    const auto found = std::ranges::find(names, name);
    return found == names.end() ? nullptr : features[static_cast<std::size_t>(found - names.begin())];
}

std::string inQuotes(std::string_view text) {
    std::string result = "\"";
    for (const char c : text)
        result.append(c == '"' || c == '\\' ? "\\" : "") += c;
    return result + '"';
}

/// A datum in the notation of `--in`, for a parameter or attribute, which may be unknown.
std::string notationOf(const Datum& datum, const Element* target, Compiler& compiler, bool isNested = false) {
    const Element* type = target ? target->ref("type") : nullptr;
    if (datum.is(Kind::List) && datum.items.size() == 1 && !isNested)
        return notationOf(datum.items.front(), target, compiler);
    if (!datum.is(Kind::List) && !datum.is(Kind::Table))
        return isNested && isString(type) ? inQuotes(datum.text) : datum.text;
    const Datum* special = datum.is(Kind::Table) ? datum.find(typeKey) : nullptr;
    type = special ? classifierNamed(compiler, special->text) : type;
    std::vector<std::string> parts;
    for (const Datum& item : datum.items) {
        if (datum.is(Kind::List))
            parts.push_back(notationOf(item, target, compiler, true));
        else if (&item != special)
            parts.push_back(item.key + " = " +
                            notationOf(item, type ? featureNamed(attributesOf(*type), item.key) : nullptr,
                                       compiler, true));
    }
    return datum.is(Kind::List) ? fmt::format("[{}]", join(parts, ", "))
                                : fmt::format("{}{{{}}}", special ? special->text : "", join(parts, ", "));
}

Error unknown(std::string_view what, const Datum& datum, const std::vector<std::string>& known) {
    std::string remedy = didYouMean(datum.key, known);
    if (remedy.empty() && !known.empty())
        remedy = "there are " + join(known, ", ");
    return {
        "unknown-name", fmt::format("there is no {} '{}'", what, datum.key), remedy, {.line = datum.line}};
}

/// Does `action`, and blames a line of the suite for its errors.
template <class Action>
auto atLineOf(const Datum& datum, Action action) {
    try {
        return action();
    } catch (Error& error) {
        error.diagnostic().location = {.line = datum.line};
        throw;
    }
}

std::vector<CompiledTest::NamedActions> actionsNamed(const std::vector<Datum>& names,
                                                     const Subject& subject) {
    std::vector<CompiledTest::NamedActions> named;
    named.reserve(names.size());
    for (const Datum& name : names)
        named.push_back({&name, atLineOf(name, [&] { return subject.actions(name.text); })});
    return named;
}

const Element* classOf(const Entry& entry) {
    return entry.context ? &classOfSelf(*entry.element) : nullptr;
}

bool sendsEvents(const Test& test) {
    return std::ranges::any_of(test.steps, [](const ScenarioStep& step) { return step.send.has_value(); });
}

CompiledTest::States statesNamed(const Datum& list, const Subject& subject) {
    CompiledTest::States states{&list};
    for (const Datum& name : list.items)
        states.names.push_back({&name, atLineOf(name, [&] { return subject.states(name.text); })});
    std::ranges::stable_sort(states.names, {}, [](const auto& name) { return name.actions.size(); });
    return states;
}

/// The value under the key `a.b.c` as a table `a`, with a table `b` in it.
Datum nestedAtDots(Datum datum) {
    for (std::size_t dot = datum.key.rfind('.'); dot != std::string::npos; dot = datum.key.rfind('.')) {
        Datum outer{.key = datum.key.substr(0, dot), .line = datum.line};
        datum.key.erase(0, dot + 1);
        outer.items.push_back(std::move(datum));
        datum = std::move(outer);
    }
    return datum;
}

} // namespace

CompiledTest::CompiledTest(const Test& written, Subject& model)
    : test(written), subject(model), batch(model.nextBatch(written.settings.workspace.compile)),
      launch(batch.compiler, model.workspace().quantities(), model.entry(test.entry, sendsEvents(test)),
             batch.invariants),
      options(test.settings.run), order(actionsNamed(test.order, model)),
      fired(actionsNamed(test.fired, model)), notFired(actionsNamed(test.notFired, model)) {
    Compiler& compiler = batch.compiler;
    if (test.settings.checksFirst)
        refusals = model.mistakesIn(launch);
    if (!test.settings.until.empty())
        options.until = secondsIn(test.settings.until, model.workspace());
    if (sendsEvents(test))
        launch.requireSelf();
    addVariables();
    atEnd = expectationsOf(test.states, test.outputs, test.assertions);
    claims = claimsOf(test.claims);
    addValues(compiler);
    addTolerances(compiler);
    addSteps(compiler);
    try {
        addInputs(compiler);
    } catch (const Error& error) {
        refusals.push_back(error.diagnostic());
        if (error.diagnostic().code == "missing-input")
            refusals.back().remedy = "add in = { NAME = VALUE } to the test, or default-inputs = true";
    }
}

void CompiledTest::addInputs(Compiler& compiler) {
    for (const Datum& input : test.inputs.items) {
        const Element* parameter = featureNamed(entry().inputs, input.key);
        if (!parameter && input.key == selfName && entry().context)
            addSelf(input, compiler);
        else
            stimuli.inputs.push_back({input.key, notationOf(input, parameter, compiler)});
    }
    stimuli.usesPlaceholders = test.settings.usesDefaultInputs;
    launch.give(stimuli);
}

void CompiledTest::addSelf(const Datum& self, Compiler& compiler) {
    if (!self.is(Kind::Table))
        throw Error("bad-input", "'self' takes a table of attributes", "write self = { NAME = VALUE }",
                    test.at(self));
    const Elements all = attributesOf(*classOf(entry()));
    for (const Datum& item : self.items) {
        const Element* attribute = featureNamed(all, item.key);
        if (!attribute)
            throw unknown("attribute", item, distinctNames(all));
        // A case's heading `in.self.x` goes before the test's own table.
        if (test.inputs.find(fmt::format("{}.{}", selfName, item.key)))
            continue;
        if (isSystem(*classOf(entry())) && addValuesOfPart(std::string(selfName), item, *attribute, compiler))
            continue;
        stimuli.attributes.push_back(attribute);
        stimuli.attributeValues.push_back({attribute->label(), notationOf(item, attribute, compiler)});
    }
}

/// A table for a part that is built anyway sets that part's attributes, as `--in self.part.x` does. False for
/// any other value, which replaces the attribute's.
bool CompiledTest::addValuesOfPart(const std::string& holder, const Datum& table, const Element& part,
                                   Compiler& compiler) {
    if (!table.is(Kind::Table) || !isPart(part) || !part.ref("type") || multiplicityOf(part).lower == 0)
        return false;
    const Elements all = membersOf({part.ref("type")}, "ownedAttribute");
    if (!std::ranges::all_of(table.items, [&](const Datum& item) { return featureNamed(all, item.key); }))
        return false;
    const std::string path = fmt::format("{}.{}", holder, table.key);
    for (const Datum& item : table.items) {
        const Element& attribute = *featureNamed(all, item.key);
        const std::string name = fmt::format("{}.{}", path, item.key);
        if (!addValuesOfPart(path, item, attribute, compiler) && !test.inputs.find(name))
            stimuli.inputs.push_back({name, notationOf(item, &attribute, compiler)});
    }
    return true;
}

void CompiledTest::addValues(Compiler& compiler) {
    const auto compiled = [&](const Datum& datum) { return patternOf(datum, compiler, *entry().element); };
    const std::vector<std::string> names = distinctNames(entry().outputs);
    const auto positionOf = [&](const Datum& output) {
        return static_cast<std::size_t>(std::ranges::find(names, output.key) - names.begin());
    };
    for (const Datum& extent : test.objects.items) {
        const Element* classifier = classifierNamed(compiler, extent.key);
        if (!classifier)
            throw unknown("class", extent, {});
        extents.push_back({classifier, compiled(extent)});
    }
    for (const Datum& shares : test.frequencies.items) {
        talliedOutputs.push_back(positionOf(shares));
        if (talliedOutputs.back() == names.size())
            throw unknown("output", shares, names);
    }
    if (test.time)
        time = compiled(*test.time);
}

void CompiledTest::addTolerances(Compiler& compiler) {
    const std::vector<std::string> names = distinctNames(entry().outputs);
    for (const auto& [name, tolerance] : test.tolerances) {
        if (!name.empty() && name != "time" && std::ranges::count(names, name) == 0 &&
            compiler.index().named(name).empty())
            throw unknown("output or attribute, for a tolerance,", {.key = name}, names);
        std::vector<Pattern>& bounds = absoluteTolerances[name];
        for (const Datum& bound : tolerance.absolute)
            bounds.push_back(patternOf(bound, compiler, *entry().element));
    }
}

void CompiledTest::addVariables() {
    for (const Elements* parameters : {&entry().outputs, &entry().inputs})
        for (std::size_t i = 0; std::string & name : distinctNames(*parameters))
            variables.push_back({std::move(name), (*parameters)[i++]->ref("type")});
}

CompiledTest::Expectations CompiledTest::expectationsOf(const std::optional<Datum>& states,
                                                        const Datum& outputs,
                                                        const std::vector<Datum>& assertions) {
    Expectations expected;
    if (states)
        expected.states = statesNamed(*states, subject);
    for (const Datum& output : outputs.items)
        expected.outputs.push_back(outputOf(output));
    for (const Datum& assertion : assertions)
        expected.assertions.push_back(assertionOf(assertion));
    return expected;
}

CompiledTest::Assertion CompiledTest::assertionOf(const Datum& condition) {
    const Scope scope{
        .element = entry().element, .context = classOf(entry()), .variables = variables, .isTyped = true};
    return {&condition,
            atLineOf(condition, [&] { return batch.compiler.expression(condition.text, scope); })};
}

std::vector<CompiledTest::Claim> CompiledTest::claimsOf(const std::vector<suites::Claim>& written) {
    std::vector<Claim> compiled;
    compiled.reserve(written.size());
    for (const suites::Claim& claim : written)
        compiled.push_back({&claim, assertionOf(claim.condition), durationOf(claim.within)});
    return compiled;
}

const Routine* CompiledTest::durationOf(const std::optional<Datum>& amount) {
    if (!amount)
        return nullptr;
    Compiler& compiler = batch.compiler;
    if (!inSeconds)
        inSeconds = &compiler.addNative(fumlvm::inSeconds(compiler), 1, 1);
    return atLineOf(*amount, [&] {
        return compiler.expression(amount->text, {.element = entry().element, .isTyped = true}).routine;
    });
}

CompiledTest::Output CompiledTest::outputOf(const Datum& output) {
    const auto compiled = [&](const Datum& datum) {
        return patternOf(datum, batch.compiler, *entry().element);
    };
    const std::vector<std::string> names = distinctNames(entry().outputs);
    if (const auto named = std::ranges::find(names, output.key); named != names.end())
        return {static_cast<std::size_t>(named - names.begin()), compiled(output)};
    if (entry().context && output.key == selfName)
        return {std::nullopt, compiled(output)};
    if (entry().context && output.key.starts_with(fmt::format("{}.", selfName)))
        return {std::nullopt, compiled(paths_.emplace_back(nestedAtDots(output)))};
    Error error = unknown("output", output, names);
    if (entry().context && featureNamed(attributesOf(*classOf(entry())), output.key))
        error.diagnostic().remedy = fmt::format("for the attribute, write self.{}", output.key);
    throw error;
}

void CompiledTest::addSteps(Compiler& compiler) {
    for (const ScenarioStep& written : test.steps) {
        try {
            steps.push_back(stepOf(written, compiler));
        } catch (Error& error) {
            error.diagnostic().message.insert(0, fmt::format("step {}: ", steps.size() + 1));
            throw;
        }
    }
}

CompiledTest::Step CompiledTest::stepOf(const ScenarioStep& written, Compiler& compiler) {
    Step step{steps.size() + 1, {test.location.file, written.line}};
    if (written.send)
        step.event = atLineOf(*written.send, [&] {
            return OutsideEvent(compiler, *classOf(entry()), written.send->text,
                                test.settings.usesDefaultInputs);
        });
    step.wait = durationOf(written.wait);
    step.claims = claimsOf(written.claims);
    step.expected = expectationsOf(written.states, written.outputs, written.assertions);
    return step;
}

} // namespace fumlvm::suites
