#include "tools/session/json.h"

#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace fumlvm {
namespace {

bool needsNoEscape(char c) {
    return static_cast<signed char>(c) >= ' ' && c != '"' && c != '\\';
}

/// Copies the character at the start of `text`. Bytes that are no UTF-8 become U+FFFD, one for each longest
/// run that could have begun a character (Unicode, 3.9). Gives the number of bytes that it took.
std::size_t appendCharacter(std::string& to, std::string_view text) {
    const auto byte = [&](std::size_t i) {
        return i < text.size() ? static_cast<unsigned char>(text[i]) : 0;
    };
    const int lead = byte(0);
    const std::size_t length = lead < 0xc2 || lead > 0xf4 ? 0 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
    // The second byte rules out overlong forms, surrogates, and what lies beyond U+10FFFF.
    const int least = lead == 0xe0 ? 0xa0 : lead == 0xf0 ? 0x90 : 0x80;
    const int most = lead == 0xed ? 0x9f : lead == 0xf4 ? 0x8f : 0xbf;
    std::size_t taken = 1;
    if (byte(1) >= least && byte(1) <= most)
        while (taken < length && (byte(taken) & 0xc0) == 0x80)
            ++taken;
    to += taken == length ? text.substr(0, length) : "\uFFFD";
    return taken;
}

std::size_t appendEscaped(std::string& to, std::string_view text) {
    constexpr std::string_view special = "\"\\\b\f\n\r\t";
    constexpr std::string_view letters = "\"\\bfnrt";
    const auto first = static_cast<unsigned char>(text.front());
    if (first >= 0x80)
        return appendCharacter(to, text);
    const std::size_t known = special.find(text.front());
    to += known == std::string_view::npos ? fmt::format("\\u{:04x}", first)
                                          : fmt::format("\\{}", letters[known]);
    return 1;
}

void writeDiagnostic(JsonWriter& json, const Diagnostic& diagnostic) {
    json.beginObject().key("severity").string(nameOf(diagnostic.severity));
    json.key("code").string(diagnostic.code).key("message").string(diagnostic.message);
    writeMembers(json, diagnostic.location);
    if (!diagnostic.remedy.empty())
        json.key("remedy").string(diagnostic.remedy);
    if (!diagnostic.related.empty()) {
        json.key("related").beginArray();
        for (const auto& [message, location] : diagnostic.related) {
            writeMembers(json.beginObject().key("message").string(message), location);
            json.end();
        }
        json.end();
    }
    json.end();
}

} // namespace

JsonWriter& JsonWriter::raw(std::string_view json) {
    if (std::exchange(after_, After::Value) == After::Value && !closers_.empty())
        text_ += ',';
    text_ += json;
    return *this;
}

JsonWriter& JsonWriter::begin(char opener, char closer) {
    raw({&opener, 1});
    closers_ += closer;
    after_ = After::Opener;
    return *this;
}

JsonWriter& JsonWriter::end() {
    text_ += closers_.back();
    closers_.pop_back();
    after_ = After::Value;
    return *this;
}

JsonWriter& JsonWriter::endTo(std::size_t depth) {
    if (after_ == After::Key)
        null();
    while (closers_.size() > depth)
        end();
    return *this;
}

JsonWriter& JsonWriter::key(std::string_view name) {
    string(name);
    text_ += ':';
    after_ = After::Key;
    return *this;
}

JsonWriter& JsonWriter::string(std::string_view text) {
    raw("\"");
    while (!text.empty()) {
        const std::string_view plain(text.begin(), std::ranges::find_if_not(text, needsNoEscape));
        text_ += plain;
        text.remove_prefix(plain.size());
        if (!text.empty())
            text.remove_prefix(appendEscaped(text_, text));
    }
    text_ += '"';
    return *this;
}

JsonWriter& JsonWriter::real(double value) {
    return std::isfinite(value) ? raw(formatReal(value)) : null();
}

void writeMembers(JsonWriter& json, const Location& location) {
    json.key("file").string(location.file).key("line").integer(location.line);
    if (location.column > 0)
        json.key("column").integer(location.column);
    json.key("element").string(location.element).key("id").string(location.id);
}

void write(JsonWriter& json, const Diagnostics& diagnostics) {
    json.beginArray();
    for (const Diagnostic& diagnostic : diagnostics)
        writeDiagnostic(json, diagnostic);
    json.end();
}

} // namespace fumlvm
