// product := ["/" | "per"] chain { ("*" | "." | "·" | "/" | "per" | blank) chain }
// chain   := power { "-" power }
// power   := ["square" | "cubic"] primary [exponent] [annotation] | number [exponent] [power] | annotation
// primary := phrase | word | "dB" "(" product ")" | "dB" "re" product | "(" product ")"

#include "library/units/parser.h"

#include "library/units/levels.h"
#include "library/units/phrases.h"
#include "library/units/slips.h"
#include "vm/support/diagnostic.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>
#include <numbers>

namespace fumlvm {
namespace {

/// Levels that are written as if they were gains per something, and their references.
constexpr std::pair<std::string_view, std::string_view> levelsWithSlash[] = {
    {"dB/K dBi/K", "1/K"},
    {"dB/Hz dBc/Hz", "1/Hz"},
};

/// Whether people put a unit under the slash when they write it after a/b with a dot. They do with all
/// that has no mass or current in it, and with anything that follows a time or a temperature.
bool isMeantAsDivisor(const Unit& factor, const Unit& divisor) {
    const auto& exponents = factor.dimension().exponents();
    return (exponents[Dimension::Mass] == 0 && exponents[Dimension::Current] == 0) ||
           divisor.dimension() == Dimension::ofBase("s") || divisor.dimension() == Dimension::ofBase("K");
}

class UnitParser {
public:
    enum class Mode { Definition, Quiet, Suggesting };

    UnitParser(const UnitCatalog& catalog, std::string_view text, Mode mode)
        : catalog_(catalog), words_(catalog), scanner_(trim(text)), mode_(mode) {}

    Unit parse() {
        const std::string_view text = scanner_.text();
        if (words_.isAdded(text) || (isChecked() && toLower(text).starts_with("per ")))
            if (std::optional<Unit> unit = words_.find(text))
                return *unit;
        constexpr std::size_t longest = 500;
        if (text.size() > longest)
            throw Error("unknown-unit", fmt::format("a unit cannot be longer than {} bytes", longest));
        for (const auto& [spellings, reference] : levelsWithSlash)
            if (isAmong(text, spellings) && !words_.isAdded(text.substr(0, text.find('/'))))
                return LevelScale::over(parseDefinition(reference)).unit().named(std::string(text), "");
        Unit unit = product();
        if (!scanner_.atEnd())
            scanner_.fail("a ')' has no '('");
        refuseSlip(unit);
        return unit;
    }

private:
    enum class Joint { Star, Dot, Adjacent };

    bool isChecked() const { return mode_ != Mode::Definition; }
    bool takeSlash() {
        return scanner_.take("/") || (scanner_.takeKeyword("per") && (scanner_.takeHyphen(), true));
    }

    Unit product() {
        scanner_.takeBlanks();
        const UnitScanner start = scanner_;
        Unit unit = scanner_.at("/") || scanner_.atKeyword("per") ? Unit() : chain();
        std::optional<Unit> divisor;
        Dimension doubtful; // Of the factors after a slash.
        for (bool isApart = scanner_.takeBlanks(); !scanner_.atEnd() && !scanner_.at(")");
             isApart = scanner_.takeBlanks()) {
            const bool isAfterNumber = parseReal(trim(scanner_.since(start))).has_value();
            if (takeSlash()) {
                divisor = divisorAfter(isAfterNumber);
                unit = combined(unit, *divisor, -1);
                continue;
            }
            const Joint joint = takeJoint(isApart);
            const Unit factor = chain();
            if (divisor && joint == Joint::Star)
                doubtful = doubtful * factor.dimension();
            else if (divisor && !isClearAfter(*divisor, joint, factor))
                failAtDivisor();
            unit = combined(unit, factor, 1);
        }
        // With * it goes from left to right, as in programs, unless only the other reading makes sense:
        // J/kg*K.
        if (isChecked() && !doubtful.isOne() && !catalog_.usualKind(unit.dimension()) && !unit.isUnitless() &&
            catalog_.usualKind(unit.dimension() / pow(doubtful, 2)))
            failAtDivisor();
        return unit;
    }

    Unit divisorAfter(bool isAfterNumber) {
        scanner_.takeBlanks();
        const bool isFraction = isAfterNumber && scanner_.atDigit();
        Unit divisor = chain();
        if (isFraction && !divisor.isUnitless())
            scanner_.fail("it may be a fraction of the unit, or one per so many",
                          "use brackets, as in (1/2) in or 1/(100 km)");
        return divisor;
    }

    Joint takeJoint(bool isApart) {
        if (scanner_.take("*"))
            return Joint::Star;
        if (scanner_.take("."))
            return Joint::Dot;
        if (scanner_.takeRaisedDot())
            return Joint::Adjacent;
        if (scanner_.atDigit() && !scanner_.atPowerOfTen())
            scanner_.fail("a number in it may be a factor, an exponent or a second value",
                          "write a factor first, as in 100 km, and an exponent as in m^2");
        if (scanner_.at("%"))
            scanner_.fail("its % may be a factor, or a share of the unit before it",
                          "write % alone, or g/dL");
        if (scanner_.at("("))
            refuseRemark(isApart);
        return Joint::Adjacent;
    }

    /// kW(e) and V (AC) are no products, though W (m K)^-1 is.
    void refuseRemark(bool isApart) const {
        const std::string_view rest = scanner_.rest();
        const std::string_view bracket = rest.substr(0, rest.find(')') + 1);
        UnitScanner after = scanner_;
        after.moveToEndOf(bracket);
        const bool isOneWord =
            bracket.find_first_of(" */.^-") == std::string_view::npos && widthOf(bracket) < 6;
        if (!bracket.empty() && (isOneWord || !isApart) && !after.atExponent())
            scanner_.fail(fmt::format("{} may be a factor or a remark", bracket),
                          "put * before a factor, and a remark in braces, as in kW{el}");
    }

    /// Programs and UCUM read J/kg.K as J·K/kg, and people as J/(kg·K). Only UCUM has brackets and braces.
    bool isClearAfter(const Unit& divisor, Joint joint, const Unit& factor) const {
        const bool isUcum = scanner_.text().find_first_of("[{") != std::string_view::npos;
        return factor.isUnitless() || (joint == Joint::Dot && (isUcum || divisor.isUnitless() ||
                                                               !isMeantAsDivisor(factor, divisor)));
    }

    [[noreturn]] void failAtDivisor() const {
        scanner_.fail("it is not clear where the divisor ends",
                      "use brackets, as in J/(kg K), or put the factors before the slash");
    }

    /// A hyphen binds more tightly than a slash, as in Btu/h-ft².
    Unit chain() {
        Unit unit = power();
        while (!scanner_.atKeyword("per") && scanner_.takeHyphen())
            unit = combined(unit, power(), 1);
        return unit;
    }

    /// In a product, an offset unit can only mean its differences: J/°C. A level passes the other unit on
    /// to its reference: dBm/Hz counts from 1 mW/Hz.
    Unit combined(const Unit& a, const Unit& b, Exponent exponent) const {
        const LevelScale* level = LevelScale::of(a);
        const Unit factor = pow(inProduct(b), exponent);
        if (!level)
            return inProduct(a) * factor;
        const bool isDensity =
            factor.symbol().starts_with("1/") && factor.dimension().others().count("dB") == 0;
        const LevelScale density{level->reference * factor, level->decade, level->step};
        const std::optional<Unit> unit = isDensity ? density.writtenUnit() : std::nullopt;
        if (!unit)
            failAsLevel(a);
        return *unit;
    }

    Unit inProduct(const Unit& unit) const {
        if (LevelScale::of(unit))
            failAsLevel(unit);
        return unit.delta();
    }

    [[noreturn]] void failAsLevel(const Unit& level) const {
        scanner_.fail(
            fmt::format("the level {} cannot be a factor", level.symbol()),
            "put the whole reference in brackets, as in dB(W/m^2), or write dB for a change of level");
    }

    Unit raised(const Unit& unit, Exponent exponent) const {
        return exponent == 1 ? unit : pow(inProduct(unit), exponent);
    }

    Unit power() {
        scanner_.takeBlanks();
        if (scanner_.takeAnnotation())
            return {};
        const int before = takePowerWord();
        if (UnitScanner ahead = scanner_; (ahead.take("x") || ahead.take("×")) && ahead.atPowerOfTen())
            scanner_ = ahead;
        if (scanner_.atDigit())
            return raised(scaled(), before);
        const UnitScanner start = scanner_;
        const Unit unit = primary();
        const std::string_view written = scanner_.since(start);
        scanner_.takeAbbreviationDot();
        const Exponent exponent = scanner_.takeExponent();
        refuseSplitPower(written, exponent);
        scanner_.takeAnnotation();
        return raised(unit, exponent * before);
    }

    int takePowerWord() {
        if (scanner_.at("cU")) // A hundredth of the enzyme unit.
            return 1;
        const auto takes = [&](std::string_view word) {
            return scanner_.atKeyword(word) && !words_.isAdded(word) && scanner_.takeKeyword(word);
        };
        const int power = takes("square") || takes("sq") ? 2 : takes("cubic") || takes("cu") ? 3 : 1;
        if (power != 1) {
            scanner_.take(".");
            scanner_.takeHyphen();
            scanner_.takeBlanks();
        }
        return power;
    }

    /// Who writes Nm^-2 or ms^-1 means the exponent for the last letter alone.
    void refuseSplitPower(std::string_view word, Exponent exponent) const {
        if (exponent == 1 || words_.isAdded(word))
            return;
        if (word == "Nm" && exponent == 3)
            failAsRefused(*standardRefusalOf("scf"));
        const bool isUcum = scanner_.text().find('.') != std::string_view::npos;
        if (isFusedProduct(word) || (word == "ms" && (exponent == -1 || exponent == -2) && !isUcum))
            scanner_.fail(fmt::format("the exponent may belong to {} or to {}", word, word.back()),
                          fmt::format("write {0}*{1}^{2}, or else ({0}{1})^{2}",
                                      word.substr(0, word.size() - 1), word.back(), exponent.value()));
    }

    /// A number belongs to the unit right after it: L/100 km.
    Unit scaled() {
        const bool isPowerOfTen = scanner_.atPowerOfTen();
        const Unit number = Unit::number(isPowerOfTen ? (scanner_.take("10"), 10) : scanner_.takeNumber());
        if (isPowerOfTen && !scanner_.at("**"))
            scanner_.take("*");
        else if (scanner_.at("+") || (scanner_.at("-") && !scanner_.takeHyphen()))
            scanner_.fail("a sign follows a number", "write a power of ten as in 10^-3");
        Unit factor = raised(number, scanner_.takeExponent());
        scanner_.takeAnnotation();
        UnitScanner ahead = scanner_;
        ahead.takeBlanks();
        return ahead.atLetter() && !ahead.atKeyword("per") ? combined(factor, power(), 1) : factor;
    }

    Unit bracketed() {
        Unit unit = product();
        if (!scanner_.take(")"))
            scanner_.fail("a '(' has no ')'");
        return unit;
    }

    Unit primary() {
        if (scanner_.take("("))
            return bracketed();
        if (!scanner_.atLetter())
            scanner_.fail(scanner_.atEnd() ? "a name is missing at the end"
                                           : fmt::format("a name is missing before '{}'", scanner_.rest()));
        const UnitScanner start = scanner_;
        const std::optional<Unit> phrase = isChecked() ? takePhrase(scanner_, catalog_) : std::nullopt;
        Unit unit = phrase ? *phrase : word();
        named_.push_back({scanner_.since(start), unit});
        if (scanner_.since(start) != "dB" || !isGain(unit))
            return unit;
        if (scanner_.take("("))
            return levelOver((scanner_.takeKeyword("re"), bracketed()));
        return scanner_.takeKeyword("re") ? levelOver(product()) : unit;
    }

    Unit levelOver(const Unit& reference) const {
        if (!reference.isLinear() || reference.isUnitless() || reference.dimension().others().contains("dB"))
            scanner_.fail("a level needs a linear unit as its reference", "write it like dB(mW)");
        const LevelScale scale = LevelScale::over(reference);
        return isChecked() ? scale.writtenUnit().value_or(scale.unit()) : scale.unit();
    }

    Unit word() {
        const std::string_view word = scanner_.takeWord();
        // Digits at the end may be an exponent, as in m2.
        const std::string_view stem = word.substr(0, word.find_last_not_of("0123456789") + 1);
        for (const std::string_view name : {word, stem}) {
            if (std::optional<Unit> unit = words_.find(name)) {
                scanner_.moveToEndOf(name);
                return *unit;
            }
        }
        if (word == "π")
            return Unit::number(Factor::rounded(std::numbers::pi_v<long double>)).named("π", "");
        if (const RefusedWord* refused = words_.refusalOf(stem == "Sm" ? "scf" : stem))
            failAsRefused(*refused);
        throw Error("unknown-unit", fmt::format("'{}' is not a known unit", word),
                    mode_ == Mode::Suggesting ? words_.suggestionFor(stem) : "");
    }

    [[noreturn]] void failAsRefused(const RefusedWord& refused) const {
        scanner_.fail(refused.why, refused.remedy);
    }

    void refuseSlip(const Unit& unit) const {
        std::vector<std::string_view> symbols;
        symbols.reserve(named_.size());
        for (const auto& [written, part] : named_)
            symbols.emplace_back(part.symbol());
        const Slip* slip = isChecked() ? slipAmong(symbols, unit.dimension()) : nullptr;
        for (const auto& [written, part] : named_)
            if (slip && isAmong(written, slip->doubtful) && !words_.isAdded(written))
                scanner_.fail(slip->why, slip->remedy);
    }

    const UnitCatalog& catalog_;
    UnitWords words_;
    UnitScanner scanner_;
    Mode mode_;
    std::vector<std::pair<std::string_view, Unit>> named_; ///< Each word or phrase so far, and its unit.
};

} // namespace

Unit parseUnit(const UnitCatalog& catalog, std::string_view text, bool suggests) {
    return UnitParser(catalog, text, suggests ? UnitParser::Mode::Suggesting : UnitParser::Mode::Quiet)
        .parse();
}

Unit parseDefinition(std::string_view text) {
    const UnitCatalog nothingAdded;
    return UnitParser(nothingAdded, text, UnitParser::Mode::Definition).parse();
}

} // namespace fumlvm
