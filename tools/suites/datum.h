#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace fumlvm::suites {

/// A value in a suite file, as it was written. What it means depends on the model.
struct Datum {
    enum class Kind { Boolean, Integer, Real, Text, List, Table };

    Kind kind = Kind::Table;
    std::string key; ///< In the table that holds it.
    int line = 0;
    std::string text;         ///< Of a single value.
    std::vector<Datum> items; ///< Of a list or table, in the order of the file.

    bool is(Kind other) const { return kind == other; }
    bool isNumber() const { return is(Kind::Integer) || is(Kind::Real); }
    const Datum* find(std::string_view wanted) const;
    /// The items of a list; any other value is a list of one.
    std::vector<Datum> asList() const { return is(Kind::List) ? items : std::vector{*this}; }
};

/// The key by which a table names the class of the object that it describes.
inline constexpr std::string_view typeKey = "_type";

/// For messages: `3 m`, `[1, 2]`, `{x = 1}`.
std::string toText(const Datum& datum);

/// The table in a TOML file. Throws an io or syntax Error.
Datum readToml(const std::filesystem::path& path);

} // namespace fumlvm::suites
