#include "tools/suites/suite.h"

#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace fumlvm::suites {
namespace {

using Kind = Datum::Kind;
using Words = std::vector<std::string>;

/// One key with its value. Each reader throws a syntax Error if the value is not of its form.
class Field {
public:
    Field(const Datum& datum, const std::filesystem::path& file) : datum_(datum), file_(file) {}

    const Datum& datum() const { return datum_; }
    Field part(const Datum& item) const { return {item, file_}; }

    Error mistake(std::string message, std::string remedy = {}) const {
        return {"syntax", std::move(message), std::move(remedy), {file_.string(), datum_.line}};
    }
    Error unknown(const Words& known) const {
        const std::string nearest = didYouMean(datum_.key, known);
        return mistake(fmt::format("there is no key '{}'", datum_.key),
                       nearest.empty() ? "the keys are " + join(known, ", ") : nearest);
    }
    const Datum& require(bool holds, std::string_view wanted) const {
        if (!holds)
            throw mistake(fmt::format("'{}' takes {}, not {}", datum_.key, wanted,
                                      datum_.is(Kind::Text) ? '"' + datum_.text + '"' : toText(datum_)));
        return datum_;
    }

    const std::string& text() const { return require(datum_.is(Kind::Text), "text in quotes").text; }
    bool flag() const { return require(datum_.is(Kind::Boolean), "true or false").text == "true"; }
    const Datum& table() const { return require(datum_.is(Kind::Table), "a table such as { x = 1 }"); }
    const Datum& amount() const {
        return require(datum_.isNumber() || datum_.is(Kind::Text), "a number or a quantity");
    }
    double number() const {
        const double value = datum_.isNumber() ? parseReal(datum_.text).value_or(-1) : -1;
        require(value >= 0, "a number that is not negative");
        return value;
    }
    std::uint64_t count() const {
        const double value = number();
        require(value == std::floor(value) && value < 0x1p63, "a whole number");
        return static_cast<std::uint64_t>(
            parseInteger(datum_.text).value_or(static_cast<std::int64_t>(value)));
    }
    std::vector<Datum> texts() const {
        std::vector<Datum> items = datum_.asList();
        require(std::ranges::all_of(items, [](const Datum& item) { return item.is(Kind::Text); }),
                "text in quotes, or a list of texts");
        return items;
    }
    const std::vector<Datum>& tables(std::string_view wanted) const {
        const auto isTable = [](const Datum& item) { return item.is(Kind::Table); };
        return require(datum_.is(Kind::List) && std::ranges::all_of(datum_.items, isTable), wanted).items;
    }
    /// Beside the suite. It may have been written on Windows.
    std::filesystem::path path() const {
        std::string written = text();
        std::ranges::replace(written, '\\', '/');
        return (file_.parent_path() / written).lexically_normal();
    }
    void addPathsTo(std::vector<std::filesystem::path>& paths) const {
        for (const Datum& item : texts())
            paths.push_back(part(item).path());
    }
    template <class Enumeration>
    Enumeration choice(const Words& words) const {
        const auto found = std::ranges::find(words, datum_.text);
        require(found != words.end(), '"' + join(words, "\" or \"") + '"');
        return static_cast<Enumeration>(found - words.begin());
    }

private:
    const Datum& datum_;
    const std::filesystem::path& file_;
};

void readBound(Tolerance& tolerance, const Field& field) {
    const std::string& key = field.datum().key;
    if (key == "relative") {
        tolerance.relative = field.number();
    } else if (key == "k") {
        tolerance.k = field.number();
    } else if (key == "u") {
        tolerance.u = field.number();
    } else if (key == "absolute") {
        for (Datum item : field.datum().asList()) {
            item.key = key;
            tolerance.absolute.push_back(field.part(item).amount());
        }
    } else {
        throw field.unknown({"relative", "absolute", "k", "u"});
    }
}

void readTolerances(Test& test, const Field& field) {
    for (const Datum& item : field.table().items) {
        if (!item.is(Kind::Table))
            readBound(test.tolerances[""], field.part(item));
        else
            for (const Datum& bound : item.items)
                readBound(test.tolerances[item.key], field.part(bound));
    }
}

void readSnapshot(Test& test, const Field& field) {
    const std::string& word = field.datum().text;
    field.require(field.datum().is(Kind::Boolean) || word == "results", "true, false or \"results\"");
    if (word != "false")
        test.snapshot = word == "true" ? SnapshotScope::Everything : SnapshotScope::Results;
}

void readSkip(Test& test, const Field& field) {
    if (!field.datum().is(Kind::Boolean))
        test.skip = field.text();
    else if (field.flag())
        test.skip = "";
}

/// Expected values are evaluated to first order whatever the mode, so Monte Carlo is not the workspace's.
void readUncertainty(Test& test, const Field& field) {
    const auto mode = field.choice<UncertaintyMode>({"correlated", "independent", "montecarlo"});
    test.settings.isMonteCarlo = mode == UncertaintyMode::MonteCarlo;
    test.settings.workspace.quantities.uncertainty =
        test.settings.isMonteCarlo ? UncertaintyMode::Correlated : mode;
}

void readSamples(Test& test, const Field& field) {
    test.settings.samples = field.count();
    field.require(test.settings.samples >= Settings::fewestSamples,
                  fmt::format("at least {}", Settings::fewestSamples));
}

void readFrequencies(Test& test, const Field& field) {
    test.frequencies = field.table();
    for (const Datum& output : test.frequencies.items)
        for (const Datum& share : field.part(output).table().items)
            field.part(share).require(field.part(share).number() <= 1, "a share from 0 to 1");
}

void readPathmaps(Test& test, const Field& field) {
    for (const Datum& item : field.table().items)
        test.settings.workspace.load.pathmaps[item.key] = field.part(item).path();
}

/// A table from decisions to a branch or a list of them, or texts as --choose takes them. They replace those
/// of the command line.
void readChoices(Test& test, const Field& field) {
    Words& choices = test.settings.workspace.compile.choices;
    choices.clear();
    if (!field.datum().is(Kind::Table)) {
        std::ranges::transform(field.texts(), std::back_inserter(choices), &Datum::text);
        return;
    }
    for (const Datum& decision : field.datum().items)
        for (const Datum& branch : decision.asList()) {
            field.part(decision).require(!branch.is(Kind::Table) && !branch.is(Kind::List),
                                         "a branch, or a list of them");
            choices.push_back(decision.key + "=" + branch.text);
        }
}

Datum statesIn(const Field& field) {
    return {.kind = Kind::List, .key = field.datum().key, .line = field.datum().line, .items = field.texts()};
}

Claim claimIn(const Field& field) {
    Claim claim{field.datum().key == "always", field.datum()};
    if (field.datum().is(Kind::Text))
        return claim;
    constexpr std::string_view wanted = R"(a condition in quotes, or { assert = "...", within = "5 min" })";
    for (const Datum& item : field.require(field.datum().find("assert") != nullptr, wanted).items) {
        if (item.key == "assert")
            claim.condition = field.part(item).require(item.is(Kind::Text), "one condition in quotes");
        else if (item.key == "within")
            claim.within = field.part(item).amount();
        else
            throw field.part(item).unknown({"assert", "within"});
    }
    return claim;
}

void addClaims(std::vector<Claim>& claims, const Field& field) {
    for (Datum item : field.datum().asList()) {
        item.key = field.datum().key;
        claims.push_back(claimIn(field.part(item)));
    }
}

ScenarioStep stepIn(const Field& field) {
    ScenarioStep step{.line = field.datum().line};
    for (const Datum& item : field.datum().items) {
        const Field part = field.part(item);
        if (item.key == "send")
            step.send = part.require(item.is(Kind::Text), "one event in quotes");
        else if (item.key == "wait")
            step.wait = part.amount();
        else if (item.key == "states")
            step.states = statesIn(part);
        else if (item.key == "expect")
            step.outputs = part.table();
        else if (item.key == "assert")
            step.assertions = part.texts();
        else if (item.key == "always" || item.key == "eventually")
            addClaims(step.claims, part);
        else
            throw part.unknown({"send", "wait", "states", "expect", "assert", "always", "eventually"});
    }
    if (!step.claims.empty() && !step.wait)
        throw field.mistake(
            "'always' and 'eventually' are about the time that a step waits, and this one does not",
            "put them into a step with 'wait', or use 'assert'");
    if (step.send && step.wait)
        throw field.mistake("this step both sends and waits, and does not say which comes first",
                            "make two steps of it");
    return step;
}

void readSteps(Test& test, const Field& field) {
    for (const Datum& step : field.tables("a list of tables such as { send = \"Start\" }"))
        test.steps.push_back(stepIn(field.part(step)));
}

struct Key {
    std::string_view name;
    void (*read)(Test&, const Field&);
};

constexpr Key testKeys[] = {
    {"name", [](Test& t, const Field& f) { t.name = f.text(); }},
    {"model", [](Test& t, const Field& f) { t.model = f.path(); }},
    {"run", [](Test& t, const Field& f) { t.entry = f.text(); }},
    {"skip", readSkip},
    {"in", [](Test& t, const Field& f) { t.inputs = f.table(); }},
    {"stdin", [](Test& t, const Field& f) { t.standardInput = f.text(); }},
    {"steps", readSteps},
    {"default-inputs", [](Test& t, const Field& f) { t.settings.usesDefaultInputs = f.flag(); }},
    {"expect", [](Test& t, const Field& f) { t.outputs = f.table(); }},
    {"objects", [](Test& t, const Field& f) { t.objects = f.table(); }},
    {"time", [](Test& t, const Field& f) { t.time = f.amount(); }},
    {"states", [](Test& t, const Field& f) { t.states = statesIn(f); }},
    {"frequencies", readFrequencies},
    {"tolerance", readTolerances},
    {"stdout", [](Test& t, const Field& f) { t.standardOutput = f.text(); }},
    {"stdout-contains", [](Test& t, const Field& f) { t.standardOutputParts = f.texts(); }},
    {"assert", [](Test& t, const Field& f) { t.assertions = f.texts(); }},
    {"always", [](Test& t, const Field& f) { addClaims(t.claims, f); }},
    {"eventually", [](Test& t, const Field& f) { addClaims(t.claims, f); }},
    {"order", [](Test& t, const Field& f) { t.order = f.texts(); }},
    {"fired", [](Test& t, const Field& f) { t.fired = f.texts(); }},
    {"not-fired", [](Test& t, const Field& f) { t.notFired = f.texts(); }},
    {"error", [](Test& t, const Field& f) { t.error = f.text(); }},
    {"snapshot", readSnapshot},
    {"constraints",
     [](Test& t, const Field& f) { t.settings.workspace.compile.checksConstraints = f.flag(); }},
    {"sketch", [](Test& t, const Field& f) { t.settings.workspace.compile.isSketch = f.flag(); }},
    {"choose", readChoices},
    {"check", [](Test& t, const Field& f) { t.settings.checksFirst = f.flag(); }},
    {"schedules", [](Test& t, const Field& f) { t.settings.schedules = f.count(); }},
    {"timeout", [](Test& t, const Field& f) { t.settings.timeout = f.number(); }},
    {"max-steps", [](Test& t, const Field& f) { t.settings.run.maxSteps = f.count(); }},
    {"max-depth", [](Test& t, const Field& f) { t.settings.run.maxDepth = f.count(); }},
    {"until", [](Test& t, const Field& f) { t.settings.until = f.amount().text; }},
    {"seed", [](Test& t, const Field& f) { t.settings.run.seed = f.count(); }},
    {"durations",
     [](Test& t, const Field& f) {
         t.settings.run.durations = f.choice<Durations>({"min", "max", "average", "random"});
     }},
    {"uncertainty", readUncertainty},
    {"samples", readSamples},
    {"units",
     [](Test& t, const Field& f) {
         t.settings.workspace.quantities.rules = f.choice<UnitRules>({"convert", "strict"});
     }},
    {"pathmap", readPathmaps},
    {"define", [](Test& t, const Field& f) { f.addPathsTo(t.settings.definitions); }},
    {"plugin", [](Test& t, const Field& f) { f.addPathsTo(t.settings.workspace.plugins); }},
};

/// The table without one of its keys.
Datum without(Datum table, std::string_view key) {
    std::erase_if(table.items, [&](const Datum& item) { return item.key == key; });
    return table;
}

/// `base` with the keys of `top`. Tables such as `in` are merged, to that many levels.
Datum overlaid(Datum base, const Datum& top, int levels = 1) {
    base.line = top.line;
    for (const Datum& item : top.items) {
        const auto same = std::ranges::find(base.items, item.key, &Datum::key);
        if (same == base.items.end())
            base.items.push_back(item);
        else if (levels > 0 && same->is(Kind::Table) && item.is(Kind::Table))
            *same = overlaid(*same, item, levels - 1);
        else
            *same = item;
    }
    return base;
}

class SuiteReader {
public:
    SuiteReader(const std::filesystem::path& file, const Settings& defaults)
        : file_(file), defaults_(defaults) {}

    std::vector<Test> read() {
        const Datum suite = readToml(file_);
        if (const Datum* version = suite.find("version"); version && field(*version).count() != 1)
            throw field(*version).mistake("this suite is of a version that is not known", "update fumlvm");
        const Datum shared = without(without(suite, "version"), "test");
        testOf(shared, {"test", "version"});
        if (const Datum* tests = suite.find("test"))
            for (const Datum& test : field(*tests).tables("tables, each begun by [[test]]"))
                addCases(overlaid(without(shared, "name"), test));
        return std::move(tests_);
    }

private:
    Field field(const Datum& datum) const { return {datum, file_}; }

    /// `others` are the further keys that may stand here, for the help with a misspelt one.
    Test testOf(const Datum& table, Words others) const {
        Test test{.location = {file_.string(), table.line}, .settings = defaults_};
        for (const Datum& item : table.items) {
            const Key* key = std::ranges::find(testKeys, item.key, &Key::name);
            if (key == std::end(testKeys)) {
                for (const Key& known : testKeys)
                    others.emplace_back(known.name);
                throw field(item).unknown(others);
            }
            key->read(test, field(item));
        }
        return test;
    }

    /// A row as the table that it stands for. A heading is a key, or a key in one: "error", "in.x".
    Datum caseOf(const std::vector<Datum>& headings, const Datum& row) const {
        if (!row.is(Kind::List) || row.items.size() != headings.size())
            throw field(row).mistake(
                fmt::format("this row must have {} values, as the first has", headings.size()));
        Datum table{.line = row.line};
        for (std::size_t i = 0; i < headings.size(); ++i) {
            const std::string& heading = headings[i].text;
            const std::size_t dot = heading.find('.');
            Datum cell = row.items[i];
            cell.key = dot == std::string::npos ? heading : heading.substr(dot + 1);
            if (dot != std::string::npos)
                cell = {.key = heading.substr(0, dot), .line = row.line, .items = {cell}};
            table = overlaid(std::move(table), {.line = row.line, .items = {cell}});
        }
        return table;
    }

    std::vector<Datum> casesIn(const Datum& cases) const {
        constexpr std::string_view wanted = "a list of tables, or of rows below a row of headings";
        const bool hasRows = !cases.items.empty() && cases.items.front().is(Kind::List);
        field(cases).require(cases.is(Kind::List) && cases.items.size() > (hasRows ? 1U : 0U), wanted);
        if (!hasRows)
            return field(cases).tables(wanted);
        Datum first = cases.items.front();
        first.key = "the first row of cases";
        const std::vector<Datum> headings = field(first).texts();
        std::vector<Datum> tables;
        for (std::size_t i = 1; i < cases.items.size(); ++i)
            tables.push_back(caseOf(headings, cases.items[i]));
        return tables;
    }

    void addCases(const Datum& table) {
        const Datum common = without(table, "cases");
        Test test = testOf(common, {"cases"});
        const std::string name = test.name.empty() ? test.entry : test.name;
        const Datum* cases = table.find("cases");
        if (!cases)
            return add(std::move(test), name);
        std::size_t number = 0;
        for (const Datum& each : casesIn(*cases)) {
            Test one = testOf(overlaid(without(common, "name"), each), {});
            const std::string label = one.name.empty() ? std::to_string(number + 1) : one.name;
            add(std::move(one), fmt::format("{} [{}]", name, label));
            ++number;
        }
    }

    void add(Test test, const std::string& name) {
        test.name = trim(name);
        if (test.model.empty())
            throw Error("syntax", "this test has no model", "begin the suite with model = \"FILE.uml\"",
                        test.location);
        if (test.name.empty() || test.name.find_first_of("\r\n") != std::string::npos)
            throw Error("syntax", "this test needs a name, on one line", "add name = \"...\"", test.location);
        if (test.settings.isMonteCarlo ? test.snapshot != SnapshotScope::None
                                       : !test.frequencies.items.empty())
            throw Error("syntax",
                        test.settings.isMonteCarlo ? "Monte Carlo has no one run to take a snapshot of"
                                                   : "frequencies need uncertainty = \"montecarlo\"",
                        "", test.location);
        // Reports and snapshots tell tests apart by name.
        if (const std::size_t uses = ++uses_[test.name]; uses > 1)
            test.name += fmt::format(" #{}", uses);
        tests_.push_back(std::move(test));
    }

    const std::filesystem::path& file_;
    const Settings& defaults_;
    std::vector<Test> tests_;
    std::map<std::string, std::size_t> uses_;
};

} // namespace

bool Test::expectsNothing() const {
    const auto isIdle = [](const ScenarioStep& step) {
        return !step.states && step.outputs.items.empty() && step.assertions.empty() && step.claims.empty();
    };
    return outputs.items.empty() && objects.items.empty() && frequencies.items.empty() && !time && !states &&
           !standardOutput && standardOutputParts.empty() && assertions.empty() && claims.empty() &&
           order.empty() && fired.empty() && notFired.empty() && error.empty() &&
           snapshot == SnapshotScope::None && !mustAssert && std::ranges::all_of(steps, isIdle);
}

std::vector<Test> readSuite(const std::filesystem::path& path, const Settings& defaults) {
    return SuiteReader(path, defaults).read();
}

} // namespace fumlvm::suites
