#include "tools/suites/reports.h"

#include "tools/suites/pattern.h"
#include "vm/support/text.h"

#include <fmt/core.h>
#include <tinyxml2.h>

#include <algorithm>

namespace fumlvm::suites {
namespace {

const char* wordFor(Verdict verdict) {
    return std::array{"passed", "failed", "skipped"}.at(static_cast<std::size_t>(verdict));
}

std::string indented(std::string_view text, std::string_view indent) {
    std::string lines;
    for (const char c : text)
        lines.append(lines.empty() || lines.back() == '\n' ? indent : "") += c;
    return lines.empty() || lines.back() == '\n' ? lines : lines + '\n';
}

std::string failureText(const Failure& failure) {
    Diagnostic diagnostic = failure.diagnostic;
    const std::string remedy = std::exchange(diagnostic.remedy, {});
    std::string text = toText(diagnostic);
    if (!failure.expected.empty() || !failure.actual.empty())
        text += fmt::format("    expected: {}\n    actual:   {}\n", failure.expected, failure.actual);
    return text + indented(failure.details, "    ") + (remedy.empty() ? "" : "    help: " + remedy + "\n");
}

/// Warnings are among it, as they often say why an output is missing.
std::string explanationOf(const Result& result) {
    std::string text;
    for (const Failure& failure : result.failures)
        text += failureText(failure);
    for (const Diagnostic& warning : result.warnings)
        text += toText(warning);
    std::vector<std::string> inputs;
    inputs.reserve(result.inputs.size());
    for (const NamedInput& input : result.inputs)
        inputs.push_back(fmt::format("{} = {}", input.name, input.text));
    if (!inputs.empty())
        text += fmt::format("inputs: {}\n", abridged(join(inputs, ", ")));
    // A race has the command for its remedy.
    if (!result.command.empty() && !result.schedule)
        text += fmt::format("replay it with: {}\n", result.command);
    return text;
}

/// Of the tests that passed, each once.
std::string warningsText(const Report& report) {
    std::set<std::string> seen;
    std::string text;
    for (const Result& result : report.results)
        for (const Diagnostic& warning : result.warnings)
            if (result.verdict == Verdict::Passed && seen.insert(toText(warning)).second)
                text += toText(warning);
    return text.empty() ? text : text + "\n";
}

std::string shareText(const Coverage::Goals& goals) {
    // Rounded down, so that 100 % means all.
    return fmt::format("{} of {} {} ({} %)", goals.reached(), goals.all.size(), goals.noun,
                       std::floor(goals.percent()));
}

std::string coverageText(const Coverage& coverage) {
    const std::vector<Coverage::Goals> all = coverage.goals();
    std::vector<std::string> shares;
    std::string missed;
    for (const Coverage::Goals& goals : all) {
        if (!goals.all.empty())
            shares.push_back(shareText(goals));
        for (const Element* goal : goals.missed)
            missed += fmt::format("  never {}: {} (line {})\n", goals.verb, goalText(*goal), goal->line());
    }
    return fmt::format("{}: {}\n{}", coverage.model().documents().front().path,
                       shares.empty() ? shareText(all.front()) : join(shares, ", "), missed);
}

std::string totalsOf(const Report& report) {
    std::vector<std::string> parts;
    for (const Verdict verdict : {Verdict::Passed, Verdict::Failed, Verdict::Skipped})
        if (report.count(verdict) > 0 || verdict == Verdict::Passed)
            parts.push_back(fmt::format("{} {}", report.count(verdict), wordFor(verdict)));
    if (const auto unusable = std::ranges::count(report.diagnostics, Severity::Error, &Diagnostic::severity))
        parts.push_back(fmt::format("{} unusable file{}", unusable, unusable == 1 ? "" : "s"));
    return fmt::format("{} in {:.2f} s\n", join(parts, ", "), report.seconds);
}

/// The length of the character at the start of a text, or 0 if XML 1.0 has no such character.
std::size_t xmlCharacterLength(std::string_view text) {
    const auto lead = static_cast<unsigned char>(text.front());
    if (lead < 0x80)
        return lead >= ' ' || lead == '\n' || lead == '\t' ? 1 : 0;
    const auto length = static_cast<std::size_t>(std::countl_one(lead));
    if (length < 2 || length > 4 || length > text.size())
        return 0;
    char32_t code = lead & (0x7fU >> length);
    for (const char byte : text.substr(1, length - 1)) {
        if (startsCharacter(byte))
            return 0;
        code = code << 6U | (static_cast<unsigned char>(byte) & 0x3fU);
    }
    const bool isShortest = code >= std::array<char32_t, 3>{0x80, 0x800, 0x10000}.at(length - 2);
    const bool isCharacter =
        code < 0xd800 || (code >= 0xe000 && code < 0xfffe) || (code > 0xffff && code < 0x110000);
    return isShortest && isCharacter ? length : 0;
}

/// A model may print anything, and one byte that is not XML would lose the whole report.
std::string xmlText(std::string_view text) {
    std::string clean;
    while (!text.empty()) {
        const std::size_t length = xmlCharacterLength(text);
        clean += length > 0 ? text.substr(0, length) : "\ufffd";
        text.remove_prefix(std::max<std::size_t>(length, 1));
    }
    return clean;
}

class JunitWriter {
public:
    explicit JunitWriter(JunitStyle style) : style_(style) {}

    std::string write(const Report& report) {
        Diagnostics errors = report.diagnostics;
        std::erase_if(errors, [](const Diagnostic& each) { return each.severity != Severity::Error; });
        xml_.PushDeclaration(R"(xml version="1.0" encoding="UTF-8")");
        openGroup("testsuites", "fumlvm", report.results, errors.size());
        for (auto first = report.results.begin(); first != report.results.end();) {
            const std::string& file = first->location.file;
            const auto last = std::find_if(first, report.results.end(), [&](const Result& result) {
                return result.location.file != file;
            });
            openGroup("testsuite", file, {first, last}, 0);
            attribute("file", file);
            for (; first != last; ++first)
                writeCase(*first);
            xml_.CloseElement();
        }
        for (const Diagnostic& error : errors)
            writeError(error);
        xml_.CloseElement();
        return xml_.CStr();
    }

private:
    void attribute(const char* name, std::string_view text) {
        xml_.PushAttribute(name, xmlText(text).c_str());
    }

    void openGroup(const char* tag, std::string_view name, std::span<const Result> results,
                   std::size_t errors) {
        double seconds = 0;
        for (const Result& result : results)
            seconds += result.seconds;
        xml_.OpenElement(tag);
        attribute("name", name);
        attribute("tests", std::to_string(results.size() + errors));
        attribute("failures", std::to_string(std::ranges::count(results, Verdict::Failed, &Result::verdict)));
        attribute("errors", std::to_string(errors));
        if (std::string_view(tag) == "testsuite")
            attribute("skipped",
                      std::to_string(std::ranges::count(results, Verdict::Skipped, &Result::verdict)));
        attribute("time", fmt::format("{:.3f}", seconds));
    }

    void openCase(std::string_view name, const Location& location, double seconds) {
        // Servers take dots in a class's name for packages.
        std::string group = std::filesystem::path(location.file).replace_extension().relative_path();
        group.resize(group.size() - (group.ends_with(".test") ? std::string_view(".test").size() : 0));
        std::ranges::replace(group, '/', '.');
        xml_.OpenElement("testcase");
        attribute("name", name);
        attribute("classname", group);
        if (style_ == JunitStyle::Gitlab) {
            attribute("file", location.file);
            attribute("line", std::to_string(location.line));
        }
        attribute("time", fmt::format("{:.3f}", seconds));
    }

    void writeElement(const char* tag, const Diagnostic* cause, std::string_view text) {
        xml_.OpenElement(tag);
        if (cause) {
            attribute("type", cause->code);
            attribute("message", cause->message);
        }
        xml_.PushText(xmlText(text).c_str());
        xml_.CloseElement();
    }

    void writeCase(const Result& result) {
        openCase(result.name, result.location, result.seconds);
        if (result.verdict == Verdict::Failed)
            writeElement("failure", &result.failures.front().diagnostic, explanationOf(result));
        if (result.verdict == Verdict::Skipped)
            writeElement("skipped", nullptr, result.reason);
        if (!result.standardOutput.empty())
            writeElement("system-out", nullptr, result.standardOutput);
        if (result.verdict == Verdict::Passed && !result.warnings.empty())
            writeElement("system-err", nullptr, explanationOf(result));
        xml_.CloseElement();
    }

    /// What is no test's fault must turn a server's page red all the same.
    void writeError(const Diagnostic& error) {
        openGroup("testsuite", error.location.file.empty() ? "fumlvm" : error.location.file, {}, 1);
        openCase(error.code, error.location, 0);
        writeElement("error", &error, toText(error));
        xml_.CloseElement();
        xml_.CloseElement();
    }

    JunitStyle style_;
    tinyxml2::XMLPrinter xml_;
};

void writeResult(JsonWriter& json, const Result& result) {
    json.beginObject().key("name").string(result.name).key("file").string(result.location.file);
    json.key("line").integer(result.location.line).key("status").string(wordFor(result.verdict));
    json.key("seconds").real(result.seconds).key("failures").beginArray();
    for (const auto& [diagnostic, expected, actual, details, parting, watches] : result.failures) {
        json.beginObject().key("code").string(diagnostic.code).key("message").string(diagnostic.message);
        writeMembers(json, diagnostic.location);
        for (const auto& [key, text] : {std::pair{"expected", &expected},
                                        {"actual", &actual},
                                        {"details", &details},
                                        {"remedy", &diagnostic.remedy}})
            if (!text->empty())
                json.key(key).string(*text);
        json.end();
    }
    write(json.end().key("warnings"), result.warnings);
    if (result.verdict == Verdict::Skipped)
        json.key("reason").string(result.reason);
    if (result.verdict == Verdict::Failed) {
        json.key("stdout").string(result.standardOutput).key("inputs").beginObject();
        for (const NamedInput& input : result.inputs)
            json.key(input.name).string(input.text);
        json.end();
    }
    if (!result.command.empty())
        json.key("replay").string(result.command);
    if (result.schedule)
        json.key("schedule").count(*result.schedule);
    json.end();
}

void writeGoals(JsonWriter& json, const Coverage::Goals& goals) {
    json.beginObject().key("reached").count(goals.reached()).key("total").count(goals.all.size());
    json.key("percent").real(goals.percent()).key("missed").beginArray();
    for (const Element* goal : goals.missed) {
        writeMembers(json.beginObject().key("name").string(goalText(*goal)), goal->location());
        json.end();
    }
    json.end().end();
}

} // namespace

std::string headlineOf(const Result& result) {
    return fmt::format("{:<8}{}:{}: {}{}\n",
                       result.verdict == Verdict::Failed ? "FAILED" : wordFor(result.verdict),
                       result.location.file, result.location.line, result.name,
                       result.reason.empty() ? "" : " (" + result.reason + ")");
}

std::string toText(const Report& report) {
    std::string text;
    for (const Result& result : report.results) {
        if (result.verdict != Verdict::Failed)
            continue;
        const std::string printed = result.standardOutput.empty()
                                        ? ""
                                        : "the model printed:\n" + indented(result.standardOutput, "    ");
        text += headlineOf(result) + indented(explanationOf(result) + printed, "  ") + "\n";
    }
    text += warningsText(report);
    for (const Coverage& coverage : report.coverage)
        text += coverageText(coverage);
    for (const std::filesystem::path& path : report.updatedSnapshots)
        text += fmt::format("updated {}\n", path.string());
    return text + totalsOf(report);
}

std::string toJunit(const Report& report, JunitStyle style) {
    return JunitWriter(style).write(report);
}

void writeMembers(JsonWriter& json, const Report& report) {
    for (const Verdict verdict : {Verdict::Passed, Verdict::Failed, Verdict::Skipped})
        json.key(wordFor(verdict)).count(report.count(verdict));
    json.key("seconds").real(report.seconds).key("tests").beginArray();
    for (const Result& result : report.results)
        writeResult(json, result);
    json.end().key("coverage").beginArray();
    for (const Coverage& coverage : report.coverage) {
        json.beginObject().key("model").string(coverage.model().documents().front().path);
        for (const Coverage::Goals& goals : coverage.goals())
            writeGoals(json.key(goals.noun), goals);
        json.end();
    }
    json.end().key("updatedSnapshots").beginArray();
    for (const std::filesystem::path& path : report.updatedSnapshots)
        json.string(path.string());
    json.end();
}

} // namespace fumlvm::suites
