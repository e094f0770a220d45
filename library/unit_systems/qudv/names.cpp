#include "library/unit_systems/qudv/names.h"

#include "library/units/levels.h"
#include "library/units/words.h"
#include "vm/support/text.h"
#include "vm/xmi/locate.h"

#include <algorithm>

namespace fumlvm::systems {
namespace {

using Synonym = std::pair<std::string_view, std::string_view>;

/// Phrases of SysML's libraries, and how the catalog spells them. They are replaced in this order.
constexpr Synonym unitPhrases[] = {
    {"degree angle", "degree"},
    {"minute angle", "arcminute"},
    {"second angle", "arcsecond"},
    {"to the power minus one", "^-1"},
    {"to the power minus two", "^-2"},
    {"to the power minus three", "^-3"},
    {"to the power two", "^2"},
    {"to the power three", "^3"},
    {"to the power four", "^4"},
    {"to the power of four", "^4"},
    {"newton metre", "newton * metre"},
    {"reciprocal", "1 per"},
    {"per cent", "percent"},
    {"one", "1"},
    {"bequerel", "becquerel"},
    {"pound per square inch", "psi"},
    {"pounds per square inch", "psi"},
    {"foot pound force", "foot lbf"},
    {"fluid ounce (uk)", "imp_floz"},
    {"gallon (uk)", "imp_gal"},
    {"quart (uk)", "imp_qt"},
    {"pint (uk)", "imp_pt"},
    {"ton (uk)", "long_ton"},
    {"ton (us)", "short_ton"},
    {"(us)", ""},
    {"millimetre of mercury", "mmHg"},
    {"standard atmosphere", "atm"},
};

/// Built-in kinds, and the kinds of ISO 80000 that are the same or specialise them.
constexpr Synonym isoKinds[] = {
    {"Length", "breadth, height, thickness, radius, radial distance, diameter, length of path, distance, "
               "cartesian coordinates, position vector, displacement, radius of curvature, wavelength"},
    {"Time", "period duration, duration"},
    {"Velocity", "speed of propagation of waves, phase velocity, group velocity"},
    {"Acceleration", "acceleration of free fall"},
    {"AngularVelocity", "angular frequency"},
    {"WaveNumber", "linear repetency"},
    {"Force", "weight"},
    {"Torque", "moment of force, bending moment of force"},
    {"Pressure", "normal stress, shear stress"},
    {"AngularMass", "mass moment of inertia, moment of inertia"},
    {"VolumePerUnitTime", "volume flow rate"},
    {"Energy", "work, heat, amount of heat, mechanical energy, kinetic energy, potential energy"},
    {"Voltage", "electric potential, electric tension"},
    {"Power", "active power, electric power"},
};

bool isUpper(char c) {
    return c >= 'A' && c <= 'Z';
}

bool isLower(char c) {
    return c >= 'a' && c <= 'z';
}

/// In lower case and between blanks, however the words were joined.
std::string wordsIn(std::string_view name) {
    std::string words = " ";
    for (std::size_t i = 0; i < name.size(); ++i) {
        if (i > 0 && isUpper(name[i]) && isLower(name[i - 1]))
            words += ' ';
        const bool isHyphen = name[i] == '-' && i + 1 < name.size() && isLower(name[i + 1]);
        words += name[i] == '_' || isHyphen ? ' ' : name[i];
    }
    return toLower(words) + ' ';
}

void replaceAll(std::string& text, std::string_view from, std::string_view to) {
    for (std::size_t at = 0; (at = text.find(from, at)) != std::string::npos; at += to.size())
        text.replace(at, from.size(), to);
}

/// Lower case changes what a symbol means, as from MW to mw, so only names may be read in it.
bool hasSymbols(std::string_view name) {
    constexpr std::size_t longestSymbol = 3;
    const std::string words = wordsIn(name);
    return name != toLower(name) && std::ranges::all_of(split(words, " "), [](std::string_view word) {
               return word.size() <= longestSymbol;
           });
}

} // namespace

std::string nameIn(const Element& element) {
    if (!element.is(Metaclass::Unresolved) || element.text("referentPath"))
        return std::string(trim(element.name()));
    std::string id(element.name());
    // MagicDraw's exports encode an id once more for each level of nesting.
    for (std::string decoded; (decoded = xmi::percentDecoded(id)) != id;)
        id = decoded;
    // Papyrus writes "QUDV.class_packagedElement_SimpleUnit", and the OMG "QUDV-SimpleUnit".
    id.erase(0, id.find_last_of(".-:") + 1);
    for (const std::string_view role : {"packagedElement_", "ownedAttribute_"})
        if (const std::size_t at = id.rfind(role); at != std::string::npos)
            id.erase(0, at + role.size());
    return id;
}

bool givesWay(std::string_view word) {
    return UnitCatalog::standard().find(word) && !UnitWords::isCore(word);
}

bool isRareSymbol(std::string_view word) {
    const std::optional<Unit> unit = UnitCatalog::standard().find(word);
    constexpr std::size_t shortestName = 4;
    return unit && !UnitWords::isCore(word) && !isGain(*unit) && !LevelScale::of(*unit) &&
           word.size() < shortestName;
}

std::optional<Unit> builtInUnitNamed(std::string_view name) {
    const UnitCatalog& catalog = UnitCatalog::standard();
    if (isRareSymbol(name))
        return std::nullopt;
    // The core comes first, as a library's "Calorie" has a capital only because it is a name.
    if (std::optional<Unit> unit = UnitWords(catalog, UnitTable::Core).find(name))
        return unit;
    if (std::optional<Unit> unit = catalog.find(name))
        return unit;
    if (hasSymbols(name) || name.find_first_of("/*^") != std::string_view::npos)
        return catalog.tryParse(name);
    std::string words = wordsIn(name);
    for (const auto& [theirs, ours] : unitPhrases)
        replaceAll(words, std::string(" ").append(theirs) + ' ', std::string(" ").append(ours) + ' ');
    // In a name, all that follows "per" divides: watt per metre kelvin.
    replaceAll(words, " per ", ")/(");
    return catalog.tryParse("(" + words + ")");
}

Kind builtInKindNamed(std::string_view name) {
    const std::string words = wordsIn(name);
    std::string joined;
    for (const std::string_view word : split(words, " "))
        if (word != "qk")
            (joined += isLower(word[0]) ? static_cast<char>(word[0] - 'a' + 'A') : word[0]) += word.substr(1);
    return UnitCatalog::standard().kind(joined);
}

Kind isoKindNamed(std::string_view name) {
    const std::string words = wordsIn(name);
    for (const auto& [general, specifics] : isoKinds)
        if (std::ranges::count(split(specifics, ","), trim(words)) > 0)
            return Kind::standard(general);
    return builtInKindNamed(name);
}

std::optional<Factor> builtInPrefixNamed(std::string_view name) {
    for (const char* unit : {"metre", "bit"})
        if (const auto prefixed =
                name.empty() ? std::nullopt : UnitCatalog::standard().find(toLower(name) + unit))
            return prefixed->exactFactor();
    return std::nullopt;
}

std::string plainSymbol(std::string_view symbol) {
    std::string text(trim(symbol));
    if (text.find("</") == std::string::npos)
        return text;
    if (const std::size_t head = text.find("<head>"); head != std::string::npos)
        text.erase(head, text.find("</head>", head) - head);
    for (const auto& [markup, plain] : {Synonym{"<sup>", "^"}, {"&#8211;", "-"}, {"&#176;", "°"}})
        replaceAll(text, markup, plain);
    // A fraction or a power in MathML would lose its meaning with its tags.
    if (text.find('&') != std::string::npos || text.find("mfrac") != std::string::npos ||
        text.find("msup") != std::string::npos)
        return {};
    std::string plain;
    bool isInTag = false;
    for (const char c : text) {
        isInTag = isInTag || c == '<';
        if (!isInTag && static_cast<unsigned char>(c) > ' ')
            plain += c;
        isInTag = isInTag && c != '>';
    }
    return plain;
}

} // namespace fumlvm::systems
