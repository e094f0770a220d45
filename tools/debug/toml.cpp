#include "tools/debug/toml.h"

#include "library/quantities/natives/measurement.h"
#include "tools/session/json.h"
#include "vm/support/text.h"

#include <algorithm>
#include <cctype>

namespace fumlvm::debug {
namespace {

std::optional<std::string> tomlItem(const Value& value) {
    constexpr std::size_t longestString = 1000;
    switch (value.kind()) {
    case ValueKind::Boolean:
    case ValueKind::Integer: return toText(value);
    case ValueKind::Real: return formatReal(value.asReal());
    case ValueKind::Literal: return tomlString(value.asLiteral().name());
    case ValueKind::Native: return numberIn(value) ? std::optional(tomlString(toText(value))) : std::nullopt;
    case ValueKind::String: {
        // Bytes that are no UTF-8 cannot be written.
        std::string text = value.asString().size() <= longestString ? tomlString(value.asString()) : "";
        const bool isLost =
            text.empty() || text.find("\\ufffd") != text.npos || text.find("\uFFFD") != text.npos;
        return isLost ? std::nullopt : std::optional(std::move(text));
    }
    default: return std::nullopt;
    }
}

} // namespace

/// JSON's escapes are TOML's too, which only needs one more.
std::string tomlString(std::string_view text) {
    std::string quoted = JsonWriter().string(text).take();
    for (std::size_t at = quoted.find('\x7f'); at != std::string::npos; at = quoted.find('\x7f', at))
        quoted.replace(at, 1, "\\u007f");
    return quoted;
}

std::string tomlKey(std::string_view name) {
    const auto isBare = [](unsigned char c) {
        return c < 128 && (std::isalnum(c) != 0 || c == '_' || c == '-');
    };
    return !name.empty() && std::ranges::all_of(name, isBare) ? std::string(name) : tomlString(name);
}

std::string tomlList(const std::vector<std::string>& texts) {
    std::vector<std::string> items;
    std::ranges::transform(texts, std::back_inserter(items), tomlString);
    return "[" + join(items, ", ") + "]";
}

std::optional<std::string> tomlValue(const Value& values) {
    constexpr std::size_t mostItems = 20;
    std::vector<std::string> items;
    for (const Value& value : values.items()) {
        std::optional<std::string> item = tomlItem(value);
        if (!item || items.size() == mostItems)
            return std::nullopt;
        items.push_back(std::move(*item));
    }
    return items.size() == 1 ? items.front() : "[" + join(items, ", ") + "]";
}

} // namespace fumlvm::debug
