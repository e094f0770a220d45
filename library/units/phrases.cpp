#include "library/units/phrases.h"

#include "library/units/parser.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm {
namespace {

struct PhraseWord {
    std::string_view text;
    char joint; ///< What stands before it: a blank, a hyphen, a dot or a bracket.
    UnitScanner after;
};

/// The words ahead that nothing but blanks, hyphens and dots separate. The last may be in brackets.
std::vector<PhraseWord> wordsAhead(UnitScanner scanner) {
    constexpr std::size_t most = 5;
    std::vector<PhraseWord> words;
    for (char joint = ' '; words.size() < most && scanner.atLetter();) {
        const std::string_view text = scanner.takeWord();
        if (joint == '(' && !scanner.take(")"))
            break;
        words.push_back({text, joint, scanner});
        const bool hasDot = scanner.take(".");
        const bool hasBlank = scanner.takeBlanks();
        if (joint == '(')
            break;
        joint = !hasDot && scanner.take("(") ? '(' : hasBlank ? ' ' : scanner.takeHyphen() ? '-' : '.';
    }
    return words;
}

class PhraseReader {
public:
    PhraseReader(UnitScanner& scanner, const UnitCatalog& catalog)
        : scanner_(scanner), words_(wordsAhead(scanner)), known_(catalog, UnitTable::Trade) {}

    std::optional<Unit> take() {
        if (words_.size() < 2)
            return std::nullopt;
        for (std::size_t count = words_.size(); count > 1; --count)
            if (std::optional<Unit> unit = listed(count))
                return taking(count, *unit);
        if (std::optional<Unit> unit = acronym())
            return taking(words_.size(), *unit);
        if (isProduct(2))
            return std::nullopt;
        refuseSplitWord();
        // Unlike M and m, these are nothing but prefixes.
        if (isAmong(words_[0].text, "k c n p µ μ") && !known_.find(words_[0].text))
            if (const std::optional<Unit> unit = known_.find(joined(2, "")))
                return taking(2, *unit);
        const std::optional<Unit> unit = torque();
        const std::optional<Unit> found = unit ? unit : pressure();
        return found ? taking(2, *found) : found;
    }

private:
    std::optional<Unit> taking(std::size_t count, const Unit& unit) {
        scanner_ = words_[count - 1].after;
        return unit;
    }

    std::string joined(std::size_t count, std::string_view joint) const {
        std::string key(words_[0].text);
        for (std::size_t i = 1; i < count; ++i)
            key.append(joint).append(words_[i].text);
        return key;
    }

    /// An exponent belongs to the last word alone if that is a unit, as in "newton metre^-2".
    bool isProduct(std::size_t count) const {
        UnitScanner after = words_[count - 1].after;
        after.takeAbbreviationDot();
        const bool startsWithUnit =
            words_[0].text != "fl" && afterDegrees(joined(count, "_")).empty() && known_.find(words_[0].text);
        return count == 2 && after.atExponent() && startsWithUnit && known_.find(words_[1].text);
    }

    std::optional<Unit> listed(std::size_t count) const {
        const std::string key = joined(count, "_");
        const RefusedWord* refused = known_.refusalOf(key);
        std::optional<Unit> unit = known_.find(key);
        if ((!unit && !refused) || isProduct(count))
            return std::nullopt;
        if (!unit)
            scanner_.fail(refused->why, refused->remedy);
        return unit;
    }

    /// m.p.h. Without its last dot, it could as well be a product in UCUM, unless it has a p for "per".
    std::optional<Unit> acronym() const {
        const auto isInitial = [&](const PhraseWord& word) {
            return word.text.size() == 1 && (word.joint == '.' || &word == words_.data());
        };
        const std::string letters = joined(words_.size(), "");
        const bool hasLastDot = UnitScanner(words_.back().after).takeAbbreviationDot();
        if (!std::ranges::all_of(words_, isInitial) ||
            (!hasLastDot && letters.find('p') == std::string::npos))
            return std::nullopt;
        std::optional<Unit> unit = known_.findListed(WordForm::Symbol, letters);
        if (!unit && hasLastDot && letters == toLower(letters))
            scanner_.fail("it is no known abbreviation", "write a product with *, as in m*s");
        return unit;
    }

    /// What would be read as a product, though its words are a prefix and a unit, or a bearing.
    void refuseSplitWord() const {
        if (words_[1].joint != ' ')
            return;
        if (isAmong(words_[0].text, "M G u") && known_.find(joined(2, "")))
            scanner_.fail(fmt::format("{} may be a prefix or a unit", words_[0].text),
                          fmt::format("write {} or {}", joined(2, ""), joined(2, "*")));
        if (isAmong(afterDegrees(joined(2, "_")), "N S E W"))
            scanner_.fail("a point of the compass is no unit", "write deg, and give the number a sign");
    }

    /// The pound of a foot-pound is a force. In a longer text, such as lb ft/s², it may well be a mass.
    std::optional<Unit> torque() const {
        const auto symbolOf = [&](const PhraseWord& word) {
            const std::optional<Unit> unit = known_.find(word.text);
            return unit && !isAmong(word.text, "lbm ozm") && !known_.isAdded(word.text) ? unit->symbol() : "";
        };
        const bool isLengthFirst = isAmong(symbolOf(words_[0]), "ft in");
        const std::string length = symbolOf(words_[isLengthFirst ? 0 : 1]);
        const std::string weight = symbolOf(words_[isLengthFirst ? 1 : 0]);
        if (!isAmong(length, "ft in") || !isAmong(weight, "lb oz"))
            return std::nullopt;
        UnitScanner after = words_[1].after;
        after.takeAbbreviationDot();
        const bool isWhole = after.atEnd() && scanner_.rest() == scanner_.text();
        const bool isQualified = words_.size() > 2 && isAmong(words_[2].text, "f force mass");
        const bool isIdiom = isLengthFirst && (words_[1].joint == '-' || words_[0].text.size() > 2);
        if (isQualified || (!isWhole && !isIdiom))
            return std::nullopt;
        return parseDefinition(isLengthFirst ? length + "*" + weight + "f" : weight + "f*" + length);
    }

    /// The g of "bar g" is no gram, nor the a of "bar(a)" a year.
    std::optional<Unit> pressure() const {
        const bool isGauge = isAmong(words_[1].text, "g G gauge gage");
        if (words_[1].joint == '.' || (!isGauge && !isAmong(words_[1].text, "a abs absolute")) ||
            words_[1].after.atExponent())
            return std::nullopt;
        std::optional<Unit> unit = known_.find(words_[0].text);
        if (!unit || !unit->isCompatibleWith(parseDefinition("Pa")))
            return std::nullopt;
        if (isGauge)
            scanner_.fail(standardRefusalOf("psig")->why, standardRefusalOf("psig")->remedy);
        return unit;
    }

    UnitScanner& scanner_;
    std::vector<PhraseWord> words_;
    UnitWords known_; ///< Without UCUM's codes, as "cal m" is not cal_m.
};

} // namespace

std::optional<Unit> takePhrase(UnitScanner& scanner, const UnitCatalog& catalog) {
    return PhraseReader(scanner, catalog).take();
}

} // namespace fumlvm
