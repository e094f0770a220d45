#include "library/units/words.h"

#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm {
namespace {

constexpr RefusedWord refusedWords[] = {
#include "library/units/refused_words.def"
};

/// The names that may follow "degrees", and the symbol of their scale.
constexpr std::pair<std::string_view, std::string_view> temperatureScales[] = {
    {"c celsius centigrade", "degC"}, {"f fahrenheit", "degF"},
    {"k kelvin kelvins", "K"},        {"r rankine", "degR"},
    {"réaumur reaumur", "degRe"},
};

unsigned groupsOf(UnitCatalog::Prefixes prefixes) {
    switch (prefixes) {
    case UnitCatalog::Prefixes::All: return unit_traits::Prefixed;
    case UnitCatalog::Prefixes::Multiples: return unit_traits::Multiples;
    case UnitCatalog::Prefixes::Binary: return unit_traits::Binary;
    default: return unit_traits::Plain;
    }
}

/// A name, and those that it may be the plural of. Of a phrase, the first or the last word has the ending.
std::vector<std::string> singularsOf(const std::string& key) {
    std::vector<std::string> keys{key};
    for (const std::size_t end : {key.size(), key.find('_')}) {
        const std::string_view word = std::string_view(key).substr(0, end);
        if (end == std::string::npos || !word.ends_with('s'))
            continue;
        keys.push_back(std::string(key).erase(end - 1, 1));
        // "inches" are inches, but "bites" are no bits.
        if (end > 2 && word.ends_with("es") &&
            std::string_view("hosxz").find(word[end - 3]) != std::string::npos)
            keys.push_back(std::string(key).erase(end - 2, 2));
    }
    return keys;
}

} // namespace

const RefusedWord* standardRefusalOf(std::string_view word) {
    const std::vector<std::string> names = singularsOf(UnitWords::keyOfName(word));
    for (const RefusedWord& refused : refusedWords) {
        const auto isListed = [&](const std::string& name) { return isAmong(name, refused.names); };
        if (isAmong(word, refused.symbols) || std::ranges::any_of(names, isListed))
            return &refused;
    }
    return nullptr;
}

std::string_view afterDegrees(std::string_view word) {
    const std::string lowered = toLower(word);
    for (const std::string_view degrees : {"degrees", "degree", "degs", "deg", "°", "º", "˚"}) {
        if (lowered.starts_with(degrees)) {
            word.remove_prefix(degrees.size());
            return word.substr(word.starts_with('_') ? 1 : 0);
        }
    }
    return {};
}

std::string UnitWords::keyOfName(std::string_view name) {
    std::string key = toLower(name);
    std::ranges::replace(key, ' ', '_');
    return key;
}

bool UnitWords::isCore(std::string_view word) {
    const UnitCatalog nothingAdded;
    return UnitWords(nothingAdded, UnitTable::Core).find(word).has_value();
}

const UnitCatalog::Index& UnitWords::added(WordForm form) const {
    return form == WordForm::Symbol ? catalog_.symbols_ : catalog_.names_;
}

bool UnitWords::isAdded(std::string_view text) const {
    return catalog_.symbols_.contains(text) || catalog_.names_.contains(keyOfName(text));
}

const RefusedWord* UnitWords::refusalOf(std::string_view word) const {
    const RefusedWord* refused = standardRefusalOf(word);
    const auto isOwn = [&](const std::string& name) { return isAdded(name); };
    return refused && !isAdded(word) && std::ranges::none_of(singularsOf(keyOfName(word)), isOwn) ? refused
                                                                                                  : nullptr;
}

std::optional<Unit> UnitWords::findTaking(WordForm form, std::string_view key, unsigned prefixGroup,
                                          UnitTable last) const {
    if (const auto own = added(form).find(key); own != added(form).end())
        return (groupsOf(own->second.prefixes) & prefixGroup) == prefixGroup ? std::optional(own->second.unit)
                                                                             : std::nullopt;
    const UnitRow* row = findRow(form, key, prefixGroup);
    return row && row->table() <= last ? std::optional(row->unit()) : std::nullopt;
}

std::optional<Unit> UnitWords::findListed(WordForm form, std::string_view key) const {
    return findTaking(form, key, 0, last_);
}

Unit UnitWords::prefixed(const Unit& unit, std::string_view symbol, std::string_view name,
                         const Factor& factor) const {
    const std::string key = keyOfName(unit.name());
    const bool hasName = catalog_.names_.contains(key) || findRow(WordForm::Name, key);
    const std::string fullName = hasName ? std::string(name) + unit.name() : "";
    const std::string fullSymbol = std::string(symbol) + unit.symbol();
    // What is printed must be read again, and MT is not.
    const bool isSpeltOut = hasName && standardRefusalOf(fullSymbol);
    return Unit::affine(unit, factor, 0).named(isSpeltOut ? fullName : fullSymbol, fullName);
}

std::optional<Unit> UnitWords::findPrefixed(WordForm form, std::string_view key) const {
    const auto findAfter = [&](const auto& prefix, unsigned group, UnitTable last) -> std::optional<Unit> {
        const std::string_view start = form == WordForm::Name ? prefix.name : prefix.symbol;
        if (!key.starts_with(start))
            return std::nullopt;
        const bool isApart = form == WordForm::Name && key.substr(start.size()).starts_with('_'); // kilo-ohm
        return findTaking(form, key.substr(start.size() + (isApart ? 1 : 0)), group, last);
    };
    for (const UnitCatalog::Prefix& prefix : catalog_.prefixes_)
        if (const std::optional<Unit> unit = findAfter(prefix, unit_traits::Multiples, last_))
            return prefixed(*unit, prefix.symbol, prefix.name, prefix.factor);
    for (const PrefixRow& prefix : prefixRows()) {
        if (const auto unit =
                findAfter(prefix, prefix.group, prefix.isOnlyForCore() ? UnitTable::Core : last_)) {
            const PrefixRow& usual = *std::ranges::find_if(prefixRows(), [&](const PrefixRow& other) {
                return other.base == prefix.base && other.exponent == prefix.exponent;
            });
            const Unit whole = prefixed(*unit, usual.symbol, usual.name, prefix.factor());
            // One spelling may take a prefix that the printed one does not: mdeg, but no m°.
            const bool readsBack =
                findTaking(WordForm::Symbol, unit->symbol(), prefix.group, last_).has_value();
            return readsBack ? whole : whole.named(std::string(key), whole.name());
        }
    }
    return std::nullopt;
}

std::optional<Unit> UnitWords::findPlain(std::string_view word) const {
    if (std::optional<Unit> unit = findListed(WordForm::Symbol, word))
        return unit;
    if (refusalOf(word))
        return std::nullopt;
    if (std::optional<Unit> unit = findPrefixed(WordForm::Symbol, word))
        return unit;
    for (const std::string& name : singularsOf(keyOfName(word))) {
        if (std::optional<Unit> unit = findListed(WordForm::Name, name))
            return unit;
        if (std::optional<Unit> unit = findPrefixed(WordForm::Name, name))
            return unit;
    }
    for (const auto& [names, symbol] : temperatureScales)
        if (last_ != UnitTable::Core && isAmong(afterDegrees(word), names, WordForm::Name))
            return findRow(WordForm::Symbol, symbol)->unit();
    // In `3 [in_i]`, an expression takes the code's brackets for its own.
    if (word.find_first_of("_'") != std::string_view::npos)
        return findListed(WordForm::Symbol, fmt::format("[{}]", word));
    return std::nullopt;
}

std::optional<Unit> UnitWords::find(std::string_view word) const {
    if (std::optional<Unit> unit = findPlain(word))
        return unit;
    for (const std::string_view mark : {"delta_", "Δ"})
        if (word.starts_with(mark))
            if (const std::optional<Unit> unit = findPlain(word.substr(mark.size())))
                return unit->delta();
    return std::nullopt;
}

/// The words that a misspelt one may stand for.
std::vector<std::string> UnitWords::wordsLike(std::string_view word) const {
    const std::string lowered = keyOfName(word);
    std::vector<std::string> words;
    const auto offer = [&](WordForm form, std::string_view key, unsigned prefixGroups) {
        const bool isPlural = form == WordForm::Name && word.ends_with('s') && !key.ends_with('s');
        words.push_back(std::string(key) + (isPlural ? "s" : ""));
        const std::string plain = words.back();
        for (const PrefixRow& prefix : prefixRows()) {
            const std::string_view start = form == WordForm::Name ? prefix.name : prefix.symbol;
            if ((prefixGroups & prefix.group) != 0 && lowered.starts_with(toLower(start.substr(0, 2))))
                words.push_back(std::string(start) + plain);
        }
    };
    for (const WordForm form : {WordForm::Symbol, WordForm::Name})
        for (const auto& [key, entry] : added(form))
            offer(form, key, groupsOf(entry.prefixes));
    for (const UnitRow& row : unitRows(word.find('[') == std::string_view::npos ? UnitTable::Trade : last_))
        for (const WordForm form : {WordForm::Symbol, WordForm::Name})
            for (const std::string_view key : split(row.words(form), " "))
                offer(form, key, row.traits);
    return words;
}

/// "m2*K" for m2K; empty unless the word is two common symbols that are run together.
std::string UnitWords::productIn(std::string_view word) const {
    const UnitWords core(catalog_, UnitTable::Core);
    const auto isSymbol = [&](std::string_view part) {
        part = part.substr(0, part.find_last_not_of("0123456789") + 1);
        return core.findListed(WordForm::Symbol, part) ||
               (part.find_first_of("kmMc") == 0 && core.findPrefixed(WordForm::Symbol, part));
    };
    for (std::size_t cut = word.size() - 1; cut > 0; --cut)
        if (isSymbol(word.substr(0, cut)) && isSymbol(word.substr(cut)))
            return fmt::format("{}*{}", word.substr(0, cut), word.substr(cut));
    return {};
}

std::string UnitWords::suggestionFor(std::string_view word) const {
    std::vector<std::string> words = wordsLike(word);
    std::erase_if(words, [&](const std::string& like) {
        return toLower(like) == toLower(word) && standardRefusalOf(like);
    });
    std::string similar = didYouMean(word, words);
    const std::string product = productIn(word);
    if (product.empty())
        return similar.empty() ? "`fumlvm units list` shows the known units, and --define FILE adds your own"
                               : similar;
    const bool differsInCase = std::ranges::count(words, toLower(word), toLower) > 0;
    return fmt::format("{0} it is a product, write {1}, or ({1}) after a slash",
                       differsInCase ? similar + " If" : "if", product);
}

} // namespace fumlvm
