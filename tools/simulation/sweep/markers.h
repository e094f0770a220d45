#pragma once

// The words by which a heading says that its column holds uncertainties: u(x), sigma_x, x error.

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace fumlvm::simulation {

enum class Spread : std::uint8_t {
    Standard,
    Expanded,
    Unclear,        ///< An error, a tolerance or a variance: it may mean several things.
    CoverageFactor, ///< No spread itself, but the k of an expanded one.
};

/// One way to read a heading as a marker and a name.
struct Marked {
    Spread spread = Spread::Standard;
    bool isRelative = false;
    std::string subject; ///< The name, as lettersOf gives it. It is empty if the marker stands alone.
    /// The marker is a word of its own, as in u_end and uEnd but not in uend.
    bool isApart = false;
    /// The marker has no other common meaning, as sigma and delta have.
    bool isUnmistakable = false;
};

/// All the ways, for a heading without its unit. The marker may come first or last.
std::vector<Marked> markingsOf(std::string_view heading);

/// What the marker is, if the text is one and nothing else.
std::optional<Marked> markerNamed(std::string_view text);

/// As written. They are divided by blanks, punctuation, signs and a change to upper case.
std::vector<std::string> wordsOf(std::string_view heading);

/// In lower case, and without what separates words: "Flow rate", "flow_rate" and "flowRate" are one name.
std::string lettersOf(std::string_view name);

/// Takes "k=2", with its comma or brackets, out of a heading. It gives zero if that is no positive number.
std::optional<double> takeCoverageFactor(std::string& heading);

} // namespace fumlvm::simulation
