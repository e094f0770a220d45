#include "vm/xmi/builtin.h"

#include "vm/support/text.h"
#include "vm/xmi/compiled_alf.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm::xmi {
namespace {

bool mentions(std::string_view text, std::string_view part) {
    return text.find(part) != std::string_view::npos;
}

/// An id such as "Integer" or "_1" may be anybody's; "BasicInputOutput-WriteLine" or a generated one is not.
bool isDistinctive(std::string_view id) {
    constexpr std::size_t shortest = 8;
    return id.size() >= shortest && id.find_first_of("-_") != std::string_view::npos;
}

/// Each of UML's primitive types, then what other libraries call it.
constexpr std::string_view primitiveSynonyms[] = {
    "Boolean bool",
    "Integer int long short byte BigInteger Natural NonNegativeInteger PositiveInteger",
    "Integer UnsignedInt UnsignedLong UnsignedShort UnsignedByte",
    "Real double float decimal BigDecimal Number",
    "String char Character NormalizedString",
    "UnlimitedNatural",
};

const Element* primitiveNamed(const Model& library, std::string_view name) {
    static const auto primitives = [] {
        std::unordered_map<std::string, std::string_view> map;
        for (const std::string_view row : primitiveSynonyms)
            for (const std::string_view synonym : split(row, " "))
                map.emplace(toLower(synonym), row.substr(0, row.find(' ')));
        return map;
    }();
    // Ecore has EInt and EIntegerObject, XML has IntObject.
    if (name.size() > 1 && name[0] == 'E' && name[1] >= 'A' && name[1] <= 'Z')
        name.remove_prefix(1);
    if (constexpr std::string_view boxed = "Object"; name.ends_with(boxed))
        name.remove_suffix(boxed.size());
    const auto found = primitives.find(toLower(name));
    return found == primitives.end() ? nullptr : library.published(found->second);
}

std::string_view lastWord(std::string_view text) {
    return text.substr(text.find_last_of("_-./:") + 1);
}

/// MagicDraw's copies of the foundational library do not all have the standard's ids.
const Element* foundationalAt(const Model& library, std::string_view referentPath) {
    const std::vector<std::string_view> names = split(referentPath, "::");
    if (names.size() < 3 || !(mentions(names.front(), "fUML") || names.front() == "FoundationalModelLibrary"))
        return nullptr;
    std::string ownerId(names[1]);
    for (std::size_t i = 2; i + 1 < names.size(); ++i)
        ownerId += fmt::format("-{}", names[i]);
    if (const Element* owner = library.published(ownerId))
        for (const Element* member : owner->children())
            if (member->name() == names.back())
                return member;
    return nullptr;
}

bool isCopyOf(const Element& loaded, const Element& builtIn) {
    const bool sameName = loaded.name() == builtIn.name();
    const bool sameKind = loaded.metaclass() == builtIn.metaclass() ||
                          (loaded.is(Metaclass::Behavior) && builtIn.is(Metaclass::Behavior));
    if (isDistinctive(loaded.id()))
        return sameName || sameKind;
    return sameName && sameKind && loaded.owner() && builtIn.owner() &&
           loaded.owner()->name() == builtIn.owner()->name();
}

/// SysML, MagicDraw and Visual Paradigm make their primitive types plain data types. A data type
/// called Byte or Character is more likely the user's own idea.
const Element* primitiveLike(const Model& library, const Element& type) {
    if (type.metaclass() == Metaclass::PrimitiveType)
        return primitiveNamed(library, type.name());
    const Element* primitive =
        type.metaclass() == Metaclass::DataType ? primitiveNamed(library, type.name()) : nullptr;
    const bool isSpeltAsOne = primitive && (primitive->name() == type.name() || type.name().front() >= 'a');
    return isSpeltAsOne && !type.ref("ownedAttribute") ? primitive : nullptr;
}

} // namespace

const Element* builtInAt(const Model& library, std::string_view id, std::string_view referentPath) {
    if (const Element* published =
            isDistinctive(id) && !isOfCollections(id) ? library.published(id) : nullptr)
        return published;
    const bool isStandard = referentPath.starts_with("UML Standard Profile::") ||
                            referentPath.starts_with("SysML::Libraries::PrimitiveValueTypes::");
    return isStandard ? primitiveNamed(library, lastWord(referentPath)) : nullptr;
}

const Element* builtInForAbsent(const Model& library, std::string_view file, std::string_view id,
                                std::string_view referentPath) {
    if (const Element* published = library.published(id))
        return published;
    if (const Element* collection = collectionBehind(library, id))
        return collection;
    if (const Element* foundational = foundationalAt(library, referentPath))
        return foundational;
    if (mentions(referentPath, "Primitive"))
        return primitiveNamed(library, lastWord(referentPath));
    if (constexpr std::string_view sysmlSuffix = "_PackageableElement"; id.ends_with(sysmlSuffix))
        id.remove_suffix(sysmlSuffix.size());
    const bool isLibrary =
        mentions(id, "Primitive") ||
        std::ranges::any_of(std::initializer_list<std::string_view>{"Primitive", "omg.org/", "/Ecore",
                                                                    "XMLSchema", "XMLType"},
                            [&](std::string_view sign) { return mentions(file, sign); });
    // Enterprise Architect writes "EAJava_int", and ".../UML/2.1/String" with no '#'.
    const bool isEnterpriseArchitects = file.empty() && (id.starts_with("EA") || mentions(id, "omg.org/"));
    return isLibrary || isEnterpriseArchitects ? primitiveNamed(library, lastWord(id)) : nullptr;
}

const Element* builtInFor(const Model& library, const Element& loaded) {
    // No library has a model's nodes and edges, which are most of what is referred to.
    if (loaded.is(Metaclass::ActivityNode) || loaded.is(Metaclass::ActivityEdge))
        return nullptr;
    const Element* builtIn = library.published(loaded.id());
    // Another tool's collection classes go only with each other. Those in our own export have no methods.
    if (builtIn && isOfCollections(loaded.id()) && !loaded.document().path.ends_with("alf.uml"))
        return nullptr;
    return builtIn && isCopyOf(loaded, *builtIn) ? builtIn : primitiveLike(library, loaded);
}

} // namespace fumlvm::xmi
