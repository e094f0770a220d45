#include "vm/xmi/encoding.h"

#include "vm/support/text.h"

#include <fmt/core.h>
#include <iconv.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <memory>

namespace fumlvm::xmi {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view utf8Mark = "\xEF\xBB\xBF";

/// The encoding that a byte-order mark, or the width of the first '<', gives away.
std::string_view evidentEncoding(std::string_view bytes) {
    constexpr std::pair<std::string_view, std::string_view> signatures[] = {
        {utf8Mark, "UTF-8"},       {"\xFF\xFE\0\0"sv, "UTF-32LE"}, {"\0\0\xFE\xFF"sv, "UTF-32BE"},
        {"\xFF\xFE", "UTF-16LE"},  {"\xFE\xFF", "UTF-16BE"},       {"<\0\0\0"sv, "UTF-32LE"},
        {"\0\0\0<"sv, "UTF-32BE"}, {"<\0"sv, "UTF-16LE"},          {"\0<"sv, "UTF-16BE"}};
    for (const auto& [signature, encoding] : signatures)
        if (bytes.starts_with(signature))
            return encoding;
    return {};
}

std::string declaredEncoding(std::string_view bytes) {
    std::string_view declaration = trim(bytes.substr(0, 256));
    declaration = declaration.substr(0, declaration.find("?>"));
    const std::size_t open = declaration.find_first_of("\"'", declaration.find("encoding"));
    if (!declaration.starts_with("<?xml") || open == std::string_view::npos)
        return "UTF-8";
    const std::string_view rest = declaration.substr(open + 1);
    const std::string_view name = rest.substr(0, rest.find(declaration[open]));
    // The declaration could be read as it is, so a wide encoding is out of date; and UTF-8 includes ASCII.
    const std::string lower = toLower(name);
    if (lower.empty() || lower.starts_with("utf") || lower.starts_with("ucs") || lower.ends_with("ascii") ||
        lower == "unicode")
        return "UTF-8";
    return lower == "macroman" ? "MACINTOSH" : std::string(name);
}

std::size_t skipAscii(std::string_view text, std::size_t at) {
    for (std::uint64_t word = 0; at + sizeof word <= text.size(); at += sizeof word) {
        std::memcpy(&word, text.data() + at, sizeof word);
        if (word & 0x8080808080808080)
            break;
    }
    while (at < text.size() && static_cast<unsigned char>(text[at]) < 0x80)
        ++at;
    return at;
}

/// The length of the multibyte character that `text` starts with, or 0 if it is not UTF-8.
std::size_t multibyteLength(std::string_view text) {
    const auto lead = static_cast<unsigned char>(text[0]);
    const std::size_t length = lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : 2;
    if (lead < 0xC2 || lead > 0xF4 || text.size() < length)
        return 0;
    char32_t point = lead & (0x7FU >> length);
    for (const char next : text.substr(1, length - 1)) {
        if ((next & 0xC0) != 0x80)
            return 0;
        point = point << 6 | (next & 0x3F);
    }
    const char32_t least = length == 4 ? 0x10000 : length == 3 ? 0x800 : 0x80;
    return point >= least && point <= 0x10FFFF && (point < 0xD800 || point > 0xDFFF) ? length : 0;
}

/// How many bytes at the start of `text` are UTF-8.
std::size_t utf8Extent(std::string_view text) {
    std::size_t at = skipAscii(text, 0);
    while (at < text.size()) {
        const std::size_t length = multibyteLength(text.substr(at));
        if (length == 0)
            break;
        at = skipAscii(text, at + length);
    }
    return at;
}

Error undecodable(char byte, std::string_view encoding, const std::string& path, int line) {
    return {"syntax",
            fmt::format("the byte 0x{:02X} is not valid {} here", static_cast<unsigned char>(byte), encoding),
            "save the file as UTF-8",
            {.file = path, .line = line}};
}

std::string toUtf8(std::string bytes, const std::string& encoding, const std::string& path) {
    // After a slash iconv takes options, which are not the file's to give.
    const bool isName = std::ranges::all_of(encoding, [](char c) { return c > ' ' && c <= 'z' && c != '/'; });
    iconv_t converter = iconv_open("UTF-8", isName ? encoding.c_str() : "?");
    if (reinterpret_cast<std::intptr_t>(converter) == -1)
        throw Error("syntax", fmt::format("the encoding '{}' is not known", isName ? encoding : "?"),
                    "save the file as UTF-8", {.file = path, .line = 1});
    const std::unique_ptr<void, int (*)(iconv_t)> closer(converter, iconv_close);

    std::string text;
    text.reserve(bytes.size());
    char* in = bytes.data();
    for (std::size_t inLeft = bytes.size(); inLeft > 0;) {
        char chunk[1 << 14];
        char* out = chunk;
        std::size_t outLeft = sizeof chunk;
        const bool failed =
            iconv(converter, &in, &inLeft, &out, &outLeft) == static_cast<std::size_t>(-1) && errno != E2BIG;
        text.append(chunk, out);
        if (failed)
            throw undecodable(inLeft > 0 ? *in : '\0', encoding, path, lineAt(text, text.size()));
    }
    return text;
}

} // namespace

std::string decodeXml(std::string bytes, const std::string& path, Diagnostics& warnings) {
    const std::string declared = evidentEncoding(bytes).empty() ? declaredEncoding(bytes) : "UTF-8";
    if (declared != "UTF-8" && skipAscii(bytes, 0) < bytes.size() && utf8Extent(bytes) == bytes.size())
        warnings.push_back(
            {Severity::Warning,
             "encoding",
             fmt::format("the file is read as {}, as it declares, but it looks like UTF-8", declared),
             "if names come out garbled, change the first line to encoding=\"UTF-8\"",
             {.file = path, .line = 1}});
    try {
        return decodeText(std::move(bytes), declared, path);
    } catch (Error& error) {
        error.diagnostic().remedy += ", or name its encoding in the first line, as in "
                                     "<?xml version=\"1.0\" encoding=\"windows-1252\"?>";
        throw;
    }
}

std::string decodeText(std::string bytes, const std::string& otherwise, const std::string& path) {
    const std::string_view evident = evidentEncoding(bytes);
    if (const std::string encoding = evident.empty() ? otherwise : std::string(evident);
        !encoding.empty() && encoding != "UTF-8")
        bytes = toUtf8(std::move(bytes), encoding, path);
    if (const std::size_t valid = utf8Extent(bytes); valid < bytes.size())
        throw undecodable(bytes[valid], "UTF-8", path, lineAt(bytes, valid));
    std::string_view unmarked = bytes;
    while (unmarked.starts_with(utf8Mark))
        unmarked.remove_prefix(utf8Mark.size());
    bytes.erase(0, bytes.size() - unmarked.size());
    // DOS ended files with Ctrl-Z, and old Macs ended lines with a carriage return alone.
    bytes.erase(bytes.find_last_not_of("\0\x1A"sv) + 1);
    if (bytes.find('\n') == std::string::npos)
        std::ranges::replace(bytes, '\r', '\n');
    return bytes;
}

int lineAt(std::string_view text, std::size_t offset) {
    return 1 + static_cast<int>(std::ranges::count(text.substr(0, offset), '\n'));
}

} // namespace fumlvm::xmi
