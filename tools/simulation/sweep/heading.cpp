#include "tools/simulation/sweep/heading.h"

#include "tools/session/attribute_path.h"
#include "tools/session/entries.h"
#include "tools/simulation/sweep/cells.h"
#include "vm/model/uml.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm::simulation {
namespace {

using Content = Heading::Content;

Content contentFor(const Element* type) {
    if (type && type->is(Metaclass::Enumeration))
        return Content::Text;
    for (const Element* ancestor : type ? ancestorsOf(*type) : Elements()) {
        if (ancestor->is(Metaclass::PrimitiveType) && ancestor->name() == "String")
            return Content::Text;
        if (ancestor->is(Metaclass::PrimitiveType) && ancestor->name() == "Boolean")
            return Content::Truth;
    }
    return Content::Number;
}

struct NameAndUnit {
    std::string_view name;
    std::string_view unit;
};

/// The unit is what the last pair of brackets holds, or a % at the end. Without one, the name is all the
/// text.
NameAndUnit splitUnit(std::string_view text) {
    if (text.ends_with(" %") || text.ends_with(")%"))
        return {trim(text.substr(0, text.size() - 1)), "%"};
    int depth = 0;
    for (std::size_t at = text.size(); at-- > 1;) {
        depth += text[at] == ')' || text[at] == ']' ? 1 : 0;
        if (depth == 0)
            break;
        if ((text[at] == '(' || text[at] == '[') && --depth == 0)
            return {trim(text.substr(0, at)), unitIn(text.substr(at))};
    }
    return {text, {}};
}

/// A heading, then the same without its last pair of brackets, and so on: "u(end) [mm] (95 %)".
std::vector<std::string_view> stemsOf(std::string_view text) {
    std::vector<std::string_view> stems{text};
    while (splitUnit(stems.back()).name != stems.back())
        stems.push_back(splitUnit(stems.back()).name);
    return stems;
}

/// The results of a sweep have such pairs, and may serve as the table of another.
bool isAboutALabel(const Marked& marked, const Heading& label, const std::vector<Heading>& row) {
    return !marked.subject.empty() && std::ranges::any_of(row, [&](const Heading& other) {
        const std::string name = lettersOf(splitUnit(other.text).name);
        return &other != &label && other.content == Content::Label &&
               (name == marked.subject || name == "out" + marked.subject);
    });
}

/// The name that some words in a row spell, or null.
const std::string* nameAmong(const std::vector<std::string>& words, const std::vector<std::string>& names) {
    for (auto first = words.begin(); first != words.end(); ++first) {
        std::string letters;
        for (auto last = first; last != words.end(); ++last) {
            letters += toLower(*last);
            if (const auto name = std::ranges::find(names, letters, lettersOf); name != names.end())
                return &*name;
        }
    }
    return nullptr;
}

Error lostUncertainty(const Heading& label, std::string_view why, const std::string& input) {
    return {
        "bad-input", fmt::format("the column '{}' looks like an uncertainty, but {}", label.text, why),
        fmt::format("write u({0}) for a standard uncertainty, or U({0}) (k=2) for an expanded one; to have "
                    "the column only copied, begin its heading with #",
                    input)};
}

} // namespace

std::string_view unitIn(std::string_view text) {
    if (text.size() >= 2 && (text.starts_with('[') || text.starts_with('(')))
        text = trim(text.substr(1, text.size() - 2));
    return text == "-" || text == "1" ? "" : text;
}

Headings::Headings(const Elements& inputs, const Element& self, const UnitCatalog& units)
    : inputs_(inputs), names_(distinctNames(inputs)), self_(self), units_(units) {}

void Headings::learnPaths(std::string_view text) {
    constexpr std::size_t longestLookedAt = 1000;
    if (const std::string letters = lettersOf(text.substr(0, longestLookedAt));
        letters.find("self") != letters.npos)
        learnPaths(letters, "self", self_);
}

/// Says whether the letters have any path that goes on from this one.
bool Headings::learnPaths(const std::string& letters, const std::string& path, const Element& type) {
    const Elements attributes = attributesOf(type);
    bool isFound = false;
    for (std::size_t i = 0; const std::string& name : distinctNames(attributes)) {
        const Element* attribute = attributes[i++];
        const std::string longer = fmt::format("{}.{}", path, name);
        if (lettersOf(name).empty() || letters.find(lettersOf(longer)) == std::string::npos)
            continue;
        isFound = true;
        const bool goesOn = attribute->ref("type") && learnPaths(letters, longer, *attribute->ref("type"));
        if (!goesOn && std::ranges::count(names_, longer) == 0) {
            names_.push_back(longer);
            inputs_.push_back(attribute);
        }
    }
    return isFound;
}

void Headings::refuseMisspeltPath(const Heading& label) const {
    if (!AttributePath::isOfSelf(label.text) || attributesOf(self_).empty())
        return;
    try {
        const AttributePath attempt(self_, splitUnit(label.text).name);
    } catch (Error& error) {
        error.diagnostic().message = fmt::format("'{}' names no input: {}", label.text, error.what());
        error.diagnostic().remedy += "; a column whose heading begins with # is only copied";
        throw;
    }
}

std::string Headings::adviceOnHeader() const {
    std::vector<std::string> names = names_;
    for (const std::string& attribute : distinctNames(attributesOf(self_)))
        if (std::ranges::count(names, "self." + attribute) == 0)
            names.push_back("self." + attribute);
    return names.empty() ? "the entry has no inputs" : "add a header with some of " + join(names, ", ");
}

std::string Headings::adviceOnAttribute(const Heading& label) const {
    const std::vector<std::string> attributes = distinctNames(attributesOf(self_));
    const auto found = std::ranges::find(attributes, lettersOf(splitUnit(label.text).name), lettersOf);
    return found == attributes.end() ? "" : "for the attribute, write self." + *found;
}

std::optional<std::size_t> Headings::find(std::string_view name) const {
    auto found = std::ranges::find(names_, name);
    if (found == names_.end() && name.find_first_of("([") == std::string_view::npos &&
        std::ranges::count(names_, lettersOf(name), lettersOf) == 1)
        found = std::ranges::find(names_, lettersOf(name), lettersOf);
    return found == names_.end() ? std::nullopt : std::optional<std::size_t>(found - names_.begin());
}

std::optional<Heading> Headings::asInput(std::string_view name) const {
    const std::optional<std::size_t> input = find(name);
    if (!input)
        return std::nullopt;
    return Heading{.name = names_[*input], .content = contentFor(inputs_[*input]->ref("type"))};
}

std::optional<Heading> Headings::asUncertainty(std::string_view name) const {
    // Names that differ only in case are told apart as they are written: u(m) and u(M).
    const std::optional<std::size_t> asWritten = find(splitUnit(name).unit);
    for (const Marked& marked : markingsOf(name)) {
        if (!marked.isApart || (marked.spread != Spread::Standard && marked.spread != Spread::Expanded))
            continue;
        std::optional<std::size_t> input = asWritten;
        if (!input || lettersOf(names_[*input]) != marked.subject)
            input = std::ranges::count(names_, marked.subject, lettersOf) == 1 ? find(marked.subject)
                                                                               : std::nullopt;
        if (input)
            return Heading{.name = names_[*input],
                           .content = Content::Uncertainty,
                           .isRelative = marked.isRelative,
                           .coverageFactor = marked.spread == Spread::Expanded ? 0.0 : 1.0};
    }
    return std::nullopt;
}

/// Brackets may hold a unit or a name, so the order matters: "mass (u)" is in daltons, and "u(m)" is the
/// uncertainty of m even if there is an input u.
std::optional<Heading> Headings::readWithUnit(std::string_view text) const {
    const auto [name, unit] = splitUnit(text);
    std::optional<Heading> input = asInput(name);
    const bool isSymbol = text.starts_with("u(") || text.starts_with("U(");
    const bool hasOddUnit = !unit.empty() && !isUnit(unit);
    if (!input || isSymbol || hasOddUnit)
        if (std::optional<Heading> uncertainty = asUncertainty(text))
            return uncertainty;
    if (input && hasOddUnit && markerNamed(unit))
        return std::nullopt;
    std::optional<Heading> found = input ? std::move(input) : asUncertainty(name);
    if (found)
        found->unit = unit;
    return found;
}

Heading Headings::read(std::string_view text) const {
    const std::string whole = tidied(text);
    std::optional<Heading> found = asInput(whole);
    if (!found && !whole.starts_with('#')) {
        std::string rest = whole;
        const std::optional<double> factor = takeCoverageFactor(rest);
        found = readWithUnit(rest);
        if (found && factor && found->content != Content::Uncertainty)
            found.reset();
        else if (found && factor)
            found->coverageFactor = *factor;
    }
    Heading heading = found.value_or(Heading());
    heading.text = whole;
    return heading;
}

void Headings::findCoverageFactors(std::vector<Heading>& row) const {
    const auto columnFor = [&](const std::string& subject) -> std::optional<std::size_t> {
        for (std::size_t i = 0; i < row.size(); ++i)
            for (const std::string_view stem : stemsOf(row[i].text))
                for (const Marked& marked : markingsOf(stem))
                    if (marked.spread == Spread::CoverageFactor && marked.subject == subject &&
                        !row[i].givesInput() && (stem == row[i].text || splitUnit(row[i].text).unit.empty()))
                        return i;
        return std::nullopt;
    };
    for (Heading& heading : row) {
        if (heading.content != Content::Uncertainty || heading.coverageFactor != 0)
            continue;
        heading.factorColumn = columnFor(lettersOf(heading.name));
        if (!heading.factorColumn)
            heading.factorColumn = columnFor("");
        if (heading.factorColumn)
            row[*heading.factorColumn].content = Content::CoverageFactor;
    }
}

bool Headings::isUnit(std::string_view text) const {
    try {
        units_.parse(text);
        return text.find_first_of("0123456789+-.{'") != 0; // Those start a value.
    } catch (const Error&) {
        return false;
    }
}

void Headings::check(const Heading& heading) const {
    if (!heading.unit.empty() && !heading.isNumeric())
        throw Error("bad-input", fmt::format("the input '{}' is no number, so it has no unit", heading.name));
    if (!heading.unit.empty())
        units_.parse(heading.unit);
    if (heading.coverageFactor == 0 && !heading.factorColumn)
        throw Error(
            "bad-input",
            fmt::format("'{}' is an expanded uncertainty, but its coverage factor is not given",
                        heading.text),
            fmt::format("write U({0}) (k=2), or add a column k({0}); a standard uncertainty is u({0})",
                        heading.name));
    if (heading.isRelative && !heading.unit.empty() && !units_.parse(heading.unit).isCompatibleWith(Unit()))
        throw Error("bad-input",
                    fmt::format("'{}' is relative, so it cannot be in {}", heading.text, heading.unit),
                    fmt::format("give it in %, or write u({})", heading.name));
}

/// "U [V]" beside lengths and times is a voltage.
bool Headings::fitsAnInput(std::string_view unit, const std::vector<Heading>& row) const {
    if (unit.empty() || !isUnit(unit) || units_.parse(unit).isCompatibleWith(Unit()))
        return true;
    return std::ranges::any_of(row, [&](const Heading& other) {
        return other.content == Content::Number &&
               (other.unit.empty() || !isUnit(other.unit) ||
                units_.parse(other.unit).isCompatibleWith(units_.parse(unit)));
    });
}

void Headings::refuseLostUncertainty(const Heading& label, const std::vector<Heading>& row) const {
    if (label.text.starts_with('#') || names_.empty())
        return;
    constexpr std::size_t longestLookedAt = 200;
    std::string text = label.text.substr(0, longestLookedAt);
    bool isSuspect = takeCoverageFactor(text).has_value();
    const auto [name, unit] = splitUnit(text);
    const bool mayBeOurs = fitsAnInput(unit, row);
    for (const Marked& marked : markingsOfLabel(text)) {
        if (isAboutALabel(marked, label, row))
            return;
        if (const auto input = std::ranges::find(names_, marked.subject, lettersOf); input != names_.end())
            throw lostUncertainty(label, "does not say which kind", *input);
        const bool isMisspelt = !marked.subject.empty() && !didYouMean(marked.subject, names_).empty();
        isSuspect = isSuspect || (marked.isApart && (isMisspelt || (marked.isUnmistakable && mayBeOurs)));
    }
    // A marker may stand anywhere, or alone. A lone letter is more likely a quantity of its own: d, s, E.
    const std::vector<std::string> words = wordsOf(isUnit(unit) ? name : text);
    for (const std::string& word : words) {
        const std::optional<Marked> marker = markerNamed(word);
        if (!marker || (word.size() == 1 && !marker->isUnmistakable))
            continue;
        if (const std::string* input = nameAmong(words, names_))
            throw lostUncertainty(label, "has no form that is known", *input);
        isSuspect = isSuspect || (mayBeOurs && (marker->isUnmistakable || words.size() == 1));
    }
    if (isSuspect || (mayBeOurs && words.size() > 1 && markerNamed(name)))
        throw lostUncertainty(label, fmt::format("names no input ({})", join(names_, ", ")), "NAME");
}

/// With and without what is in brackets at its end.
std::vector<Marked> Headings::markingsOfLabel(std::string_view text) const {
    std::vector<Marked> found;
    for (const std::string_view stem : stemsOf(text)) {
        const auto [name, unit] = splitUnit(stem);
        for (Marked& marked : markingsOf(stem)) {
            const bool isTheUnit = marked.subject == lettersOf(name) && isUnit(unit); // The s of "lap [s]".
            if (marked.spread != Spread::CoverageFactor && !isTheUnit)
                found.push_back(std::move(marked));
        }
    }
    return found;
}

} // namespace fumlvm::simulation
