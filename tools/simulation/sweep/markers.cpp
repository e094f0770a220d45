#include "tools/simulation/sweep/markers.h"

#include "vm/support/text.h"

#include <algorithm>
#include <cctype>

namespace fumlvm::simulation {
namespace {

/// Each is written as lettersOf gives it.
struct Markers {
    std::string_view words;
    Spread spread;
    bool isRelative = false;
    bool isUnmistakable = false;
};

constexpr Markers allMarkers[] = {
    {"u uc unc uncert uncertainty uncertainties standarduncertainty stduncertainty stdunc "
     "combineduncertainty combinedstandarduncertainty",
     Spread::Standard, false, true},
    {"sigma σ sd std stdev stddev standarddeviation se sem stderr standarderror 1sigma 1σ", Spread::Standard},
    {"ur urel relu relunc reluncertainty relativeuncertainty relativestandarduncertainty", Spread::Standard,
     true, true},
    {"rsd", Spread::Standard, true},
    {"u95 u99 uexp expandeduncertainty expandedunc", Spread::Expanded, false, true},
    {"relativeexpandeduncertainty", Spread::Expanded, true, true},
    {"± +/ + pm plusminus 2u 3u u% u² u^2 unsicherheit messunsicherheit incertitude incertidumbre",
     Spread::Unclear, false, true},
    {"e err error errors errorbar relerr relerror relativeerror abserr abserror absoluteerror fehler erreur "
     "tol "
     "tolerance toleranz delta Δ ∆ δ d s sig dev deviation var variance cv ci ci95 95%ci moe mpe accuracy "
     "precision "
     "2sigma 3sigma 2σ 3σ 2sd 3sd",
     Spread::Unclear},
    {"k coveragefactor", Spread::CoverageFactor},
};

constexpr std::string_view separators = " _-.,:()[]{}";

/// A heading's letters, and for each place among them whether a word ends there.
struct Spelling {
    explicit Spelling(std::string_view heading) {
        char last = ' ';
        for (const char c : heading) {
            const auto previous = static_cast<unsigned char>(std::exchange(last, c));
            if (separators.find(c) != std::string_view::npos)
                continue;
            // A sign such as σ or ± is a word by itself.
            const bool isAtSign =
                startsCharacter(c) && (previous >= 0x80 || static_cast<unsigned char>(c) >= 0x80);
            breaks.push_back(
                separators.find(static_cast<char>(previous)) != std::string_view::npos || isAtSign ||
                (std::islower(previous) != 0 && std::isupper(static_cast<unsigned char>(c)) != 0));
            written += c;
        }
        breaks.push_back(true);
        letters = toLower(written);
    }

    std::string written;
    std::string letters;
    std::vector<bool> breaks;
};

/// The capital U is the GUM's symbol for an expanded uncertainty (6.2.1): U, Ur, Urel.
Spread spreadOf(const Markers& markers, std::string_view written) {
    const bool isSymbol = written.starts_with('U') && !toLower(written).starts_with("un");
    return isSymbol && markers.spread == Spread::Standard ? Spread::Expanded : markers.spread;
}

void addMarkings(std::vector<Marked>& found, const Spelling& heading, const Markers& markers,
                 std::string_view word) {
    const std::string_view letters = heading.letters;
    const auto add = [&](std::size_t at, std::string_view subject, std::size_t boundary) {
        found.push_back({spreadOf(markers, std::string_view(heading.written).substr(at, word.size())),
                         markers.isRelative, std::string(subject), heading.breaks[boundary],
                         markers.isUnmistakable});
    };
    if (letters.starts_with(word)) {
        const std::string_view rest = letters.substr(word.size());
        add(0, rest, word.size());
        if ((rest.starts_with("of") || rest.starts_with("in")) && heading.breaks[word.size() + 2])
            add(0, rest.substr(2), word.size());
    }
    // One letter at the end of a word is no marker: "id" is not the d of i.
    if (const std::size_t at = letters.size() - word.size();
        letters.ends_with(word) && at > 0 && (word.size() > 1 || heading.breaks[at]))
        add(at, letters.substr(0, at), at);
}

} // namespace

std::vector<Marked> markingsOf(std::string_view heading) {
    const Spelling spelling(heading);
    std::vector<Marked> found;
    for (const Markers& markers : allMarkers) {
        for (std::string_view rest = markers.words; !rest.empty();) {
            const std::string_view word = rest.substr(0, rest.find(' '));
            addMarkings(found, spelling, markers, word);
            rest.remove_prefix(std::min(word.size() + 1, rest.size()));
        }
    }
    return found;
}

std::optional<Marked> markerNamed(std::string_view text) {
    for (Marked& marked : markingsOf(text))
        if (marked.subject.empty() && marked.spread != Spread::CoverageFactor)
            return std::move(marked);
    return std::nullopt;
}

std::vector<std::string> wordsOf(std::string_view heading) {
    const Spelling spelling(heading);
    std::vector<std::string> words;
    for (std::size_t i = 0; i < spelling.written.size(); ++i)
        (i == 0 || spelling.breaks[i] ? words.emplace_back() : words.back()) += spelling.written[i];
    return words;
}

std::string lettersOf(std::string_view name) {
    return Spelling(name).letters;
}

std::optional<double> takeCoverageFactor(std::string& heading) {
    constexpr std::size_t nowhere = std::string::npos;
    const std::size_t equals = heading.find('=');
    const std::size_t k =
        equals == nowhere || equals == 0 ? nowhere : heading.find_last_not_of(' ', equals - 1);
    if (k == nowhere || k == 0 || (heading[k] != 'k' && heading[k] != 'K') ||
        std::isalnum(static_cast<unsigned char>(heading[k - 1])) != 0)
        return std::nullopt;
    std::size_t end = std::min(heading.find_first_not_of("0123456789., ", equals + 1), heading.size());
    std::string number = heading.substr(equals + 1, end - equals - 1);
    number.erase(number.find_last_not_of(", ") + 1);
    std::ranges::replace(number, ',', '.');

    std::size_t begin = heading.find_last_not_of(" ,;_", k - 1) + 1;
    const bool opens = begin > 0 && (heading[begin - 1] == '(' || heading[begin - 1] == '[');
    if (opens && end < heading.size() && (heading[end] == ')' || heading[end] == ']')) {
        --begin;
        ++end;
    }
    heading = trim(heading.erase(begin, end - begin));
    return std::max(parseReal(trim(number)).value_or(0), 0.0);
}

} // namespace fumlvm::simulation
