#include "tools/suites/compiled_test.h"

#include "tools/session/entries.h"
#include "tools/session/measurements.h"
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
    if (!entry.context)
        return nullptr;
    const Element& element = *entry.element;
    if (element.is(Metaclass::Behavior))
        return contextOf(element);
    return element.is(Metaclass::Operation) ? element.owner() : &element;
}

} // namespace

CompiledTest::CompiledTest(const Test& written, Subject& model)
    : test(written), subject(model), batch(model.nextBatch()),
      launch(batch.compiler, model.workspace().quantities(), model.entry(test.entry), batch.invariants),
      options(test.settings.run), order(actionsNamed(test.order, model)),
      fired(actionsNamed(test.fired, model)), notFired(actionsNamed(test.notFired, model)) {
    Compiler& compiler = batch.compiler;
    if (test.settings.checksFirst)
        refusals = model.mistakesIn(launch);
    if (!test.settings.until.empty())
        options.until = secondsIn(test.settings.until, model.workspace());
    addValues(compiler);
    addTolerances(compiler);
    addAssertions(compiler);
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
        stimuli.attributes.push_back(attribute);
        stimuli.attributeValues.push_back({attribute->label(), notationOf(item, attribute, compiler)});
    }
}

void CompiledTest::addValues(Compiler& compiler) {
    const auto compiled = [&](const Datum& datum) { return patternOf(datum, compiler, *entry().element); };
    const std::vector<std::string> names = distinctNames(entry().outputs);
    const auto positionOf = [&](const Datum& output) {
        return static_cast<std::size_t>(std::ranges::find(names, output.key) - names.begin());
    };
    for (const Datum& output : test.outputs.items) {
        const std::size_t position = positionOf(output);
        if (position == names.size() && (output.key != selfName || !entry().context))
            throw unknown("output", output, names);
        outputs.push_back(
            {position < names.size() ? std::optional(position) : std::nullopt, compiled(output)});
    }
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

void CompiledTest::addAssertions(Compiler& compiler) {
    if (test.assertions.empty())
        return;
    for (const Elements* parameters : {&entry().outputs, &entry().inputs})
        for (std::size_t i = 0; std::string & name : distinctNames(*parameters))
            variables.push_back({std::move(name), (*parameters)[i++]->ref("type")});
    const Scope scope{
        .element = entry().element, .context = classOf(entry()), .variables = variables, .isTyped = true};
    for (const Datum& assertion : test.assertions)
        assertions.push_back(
            {&assertion, atLineOf(assertion, [&] { return compiler.expression(assertion.text, scope); })});
}

} // namespace fumlvm::suites
