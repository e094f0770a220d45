#include "tools/suites/datum.h"

#include "vm/support/file.h"
#include "vm/support/text.h"
#include "vm/xmi/encoding.h"

#include <toml++/toml.h>

#include <algorithm>
#include <cmath>

namespace fumlvm::suites {
namespace {

using Kind = Datum::Kind;

constexpr int deepestDatum = 64;
constexpr std::uint64_t largestSuite = std::uint64_t{64} << 20U;

Datum datumOf(const toml::node& node, const std::string& file, int depth);

std::vector<Datum> membersOf(const toml::table& table, const std::string& file, int depth) {
    std::vector<std::pair<const toml::key*, const toml::node*>> members;
    for (const auto& [key, value] : table)
        members.emplace_back(&key, &value);
    std::ranges::stable_sort(members, [](const auto& a, const auto& b) {
        return a.first->source().begin < b.first->source().begin;
    });
    std::vector<Datum> items;
    for (const auto& [key, value] : members)
        items.emplace_back(datumOf(*value, file, depth + 1)).key = key->str();
    return items;
}

Datum datumOf(const toml::node& node, const std::string& file, int depth) {
    const auto line = static_cast<int>(node.source().begin.line);
    if (depth > deepestDatum)
        throw Error("syntax", "this value is nested too deep", "", {file, line});
    if (const auto* text = node.as_string())
        return {.kind = Kind::Text, .line = line, .text = text->get()};
    if (const auto* truth = node.as_boolean())
        return {.kind = Kind::Boolean, .line = line, .text = truth->get() ? "true" : "false"};
    if (const auto* integer = node.as_integer())
        return {.kind = Kind::Integer, .line = line, .text = std::to_string(integer->get())};
    if (const auto* real = node.as_floating_point(); real && std::isfinite(real->get()))
        return {.kind = Kind::Real, .line = line, .text = formatReal(real->get())};
    if (const toml::table* table = node.as_table())
        return {.line = line, .items = membersOf(*table, file, depth)};
    if (!node.is_array())
        throw Error("syntax", "a model has no dates, times of day or numbers that are not finite",
                    "if it is text, put it in quotes", {file, line});
    Datum list{.kind = Kind::List, .line = line};
    for (const toml::node& item : *node.as_array())
        list.items.push_back(datumOf(item, file, depth + 1));
    return list;
}

/// TOML is UTF-8, but Windows PowerShell writes UTF-16, with a mark that leaves no doubt.
std::string decodedText(const std::filesystem::path& path) {
    std::string bytes = readFile(path, largestSuite);

    const bool isWide = bytes.starts_with("\xff\xfe") || bytes.starts_with("\xfe\xff");
    return isWide ? xmi::decodeText(std::move(bytes), "", path.string()) : bytes;
}

} // namespace

const Datum* Datum::find(std::string_view wanted) const {
    const auto found = std::ranges::find(items, wanted, &Datum::key);
    return found == items.end() ? nullptr : &*found;
}

std::string toText(const Datum& datum) {
    if (!datum.is(Kind::List) && !datum.is(Kind::Table))
        return datum.text;
    std::vector<std::string> parts;
    parts.reserve(datum.items.size());
    for (const Datum& item : datum.items)
        parts.push_back(datum.is(Kind::Table) ? item.key + " = " + toText(item) : toText(item));
    return datum.is(Kind::Table) ? "{" + join(parts, ", ") + "}" : "[" + join(parts, ", ") + "]";
}

Datum readToml(const std::filesystem::path& path) {
    try {
        return datumOf(toml::parse(decodedText(path)), path.string(), 0);
    } catch (const toml::parse_error& error) {
        const std::string message(error.description());
        const bool isEncoding = toLower(message).find("utf-8") != std::string::npos;
        throw Error("syntax", "this is not TOML: " + message,
                    isEncoding
                        ? "save the file as UTF-8"
                        : "text and quantities stand in straight quotes, as in length = \"3 m\", and a "
                          "path with backslashes in single ones",
                    {path.string(), static_cast<int>(error.source().begin.line)});
    }
}

} // namespace fumlvm::suites
