#include "tools/session/checks.h"

#include "tools/session/json.h"
#include "tools/session/system_check.h"
#include "vm/analysis/check.h"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <set>

namespace fumlvm {
namespace {

std::string uriOf(std::string_view path) {
    std::string uri = path.starts_with('/') ? "file://" : "";
    for (const char letter : path) {
        const auto byte = static_cast<unsigned char>(letter);
        const bool isPlain = (byte < 0x80 && std::isalnum(byte) != 0) ||
                             std::string_view("/-._~").find(letter) != std::string_view::npos;
        uri += isPlain ? std::string(1, letter) : fmt::format("%{:02X}", byte);
    }
    return uri;
}

/// A single brace would begin a placeholder (SARIF 2.1.0, 3.11.5).
void writeSarifMessage(JsonWriter& json, std::string_view message) {
    std::string text;
    for (const char c : message)
        text.append(c == '{' || c == '}' ? 2 : 1, c);
    json.key("message").beginObject().key("text").string(text).end();
}

void writeSarifLocation(JsonWriter& json, const Location& location) {
    if (!location.file.empty()) {
        json.key("physicalLocation").beginObject();
        json.key("artifactLocation").beginObject().key("uri").string(uriOf(location.file)).end();
        if (location.line > 0)
            json.key("region").beginObject().key("startLine").integer(location.line).end();
        json.end();
    }
    if (!location.element.empty())
        json.key("logicalLocations")
            .beginArray()
            .beginObject()
            .key("fullyQualifiedName")
            .string(location.element)
            .end()
            .end();
}

void writeSarifResult(JsonWriter& json, const Diagnostic& diagnostic) {
    json.beginObject().key("ruleId").string(diagnostic.code).key("level").string(nameOf(diagnostic.severity));
    const std::string help = diagnostic.remedy.empty() ? "" : "\nhelp: " + diagnostic.remedy;
    writeSarifMessage(json, diagnostic.message + help);
    writeSarifLocation(json.key("locations").beginArray().beginObject(), diagnostic.location);
    json.end().end().key("relatedLocations").beginArray();
    for (std::size_t i = 0; i < diagnostic.related.size(); ++i) {
        const auto& [message, location] = diagnostic.related[i];
        writeSarifLocation(json.beginObject().key("id").count(i + 1), location);
        writeSarifMessage(json, message + " " + location.element);
        json.end();
    }
    json.end().end();
}

} // namespace

Diagnostics faultsOfModel(const Workspace& workspace, Compiler& compiler) {
    const Diagnostics ofUnits = workspace.checkUnits();
    Diagnostics faults = ofUnits;
    for (Diagnostic& fault : checkModel(compiler))
        if (std::ranges::count(ofUnits, fault.message, &Diagnostic::message) == 0)
            faults.push_back(std::move(fault));
    // A trial meets again the mistakes that types show.
    std::set<std::pair<std::string, std::string>> known;
    for (const Diagnostic& fault : faults)
        known.emplace(fault.code, fault.severity == Severity::Error ? "" : fault.location.id);
    for (Diagnostic& fault : checkSystems(compiler))
        if (!known.contains({fault.code, ""}) && known.emplace(fault.code, fault.location.id).second)
            faults.push_back(std::move(fault));
    return faults;
}

std::string sarifOf(const Diagnostics& diagnostics, std::string_view toolVersion) {
    JsonWriter json;
    json.beginObject().key("$schema").string("https://json.schemastore.org/sarif-2.1.0.json");
    json.key("version").string("2.1.0").key("runs").beginArray().beginObject();
    json.key("tool").beginObject().key("driver").beginObject();
    json.key("name").string("fumlvm").key("version").string(toolVersion).key("rules").beginArray();
    std::set<std::string_view> codes;
    for (const Diagnostic& diagnostic : diagnostics)
        if (codes.insert(diagnostic.code).second)
            json.beginObject().key("id").string(diagnostic.code).end();
    json.end().end().end().key("results").beginArray();
    for (const Diagnostic& diagnostic : diagnostics)
        writeSarifResult(json, diagnostic);
    return json.endTo(0).take() + '\n';
}

} // namespace fumlvm
