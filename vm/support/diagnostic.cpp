#include "vm/support/diagnostic.h"

#include <fmt/core.h>

namespace fumlvm {
namespace {

std::string fileAndLine(const Location& location) {
    if (location.column > 0)
        return fmt::format("{}:{}:{}", location.file, location.line, location.column);
    return location.line > 0 ? fmt::format("{}:{}", location.file, location.line) : location.file;
}

} // namespace

Error::Error(std::string code, std::string message, std::string remedy, Location location)
    : diagnostic_{.code = std::move(code),
                  .message = std::move(message),
                  .remedy = std::move(remedy),
                  .location = std::move(location)} {}

Error Error::ofSource(Diagnostics mistakes) {
    Error error(mistakes.front());
    error.mistakes_ = std::move(mistakes);
    return error;
}

const char* nameOf(Severity severity) {
    switch (severity) {
    case Severity::Note: return "note";
    case Severity::Warning: return "warning";
    case Severity::Error: break;
    }
    return "error";
}

std::string toText(const Diagnostic& diagnostic) {
    const Location& at = diagnostic.location;
    std::string text = at.file.empty() ? "" : fileAndLine(at) + ": ";
    text += fmt::format("{}: {} [{}]\n", nameOf(diagnostic.severity), diagnostic.message, diagnostic.code);
    if (const std::size_t end = at.excerpt.find('\n'); end != std::string::npos)
        text += fmt::format("    | {}\n    | {}\n", at.excerpt.substr(0, end), at.excerpt.substr(end + 1));
    else if (!at.element.empty())
        text += fmt::format("    at {}\n", at.element);
    for (const auto& [message, place] : diagnostic.related) {
        text += "    " + message;
        if (!place.element.empty())
            text += " " + place.element;
        text += place.file.empty() ? "\n" : fmt::format(" ({})\n", fileAndLine(place));
    }
    if (!diagnostic.remedy.empty())
        text += fmt::format("    help: {}\n", diagnostic.remedy);
    return text;
}

} // namespace fumlvm
