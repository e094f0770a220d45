#include "vm/languages/expression/static_type.h"

#include "vm/languages/expression/dialects/dialect.h"

#include <algorithm>

namespace fumlvm::expression {

StaticType staticTypeNamed(std::string_view name) {
    using enum StaticType;
    constexpr std::pair<std::string_view, StaticType> names[] = {
        {"bool", Boolean}, {"boolean", Boolean},       {"char", Character}, {"string", String},
        {"byte", Byte},    {"short", Short},           {"int", Int},        {"unsigned", Unsigned},
        {"long", Long},    {"float", Float},           {"double", Double},  {"Sequence", Sequence},
        {"Bag", Bag},      {"OrderedSet", OrderedSet}, {"Set", Set},
    };
    for (const auto& [word, type] : names)
        if (word == name)
            return type;
    return Unknown;
}

StaticType promoted(StaticType a, StaticType b) {
    const auto asNumber = [](StaticType type) {
        return type == StaticType::Boolean || type == StaticType::Character ? StaticType::Int : type;
    };
    a = asNumber(a);
    b = asNumber(b);
    if (isNumeric(a) && isNumeric(b))
        return std::max({a, b, StaticType::Int});
    if (a == StaticType::Measured || b == StaticType::Measured)
        return StaticType::Measured;
    const StaticType known = isNumeric(a) ? a : b;
    return known == StaticType::Float || known == StaticType::Double ? StaticType::Double
                                                                     : StaticType::Unknown;
}

StaticType typeOfCollectionOperation(std::string_view operation, StaticType source, StaticType argument) {
    using enum StaticType;
    if (operation.starts_with("as") && isCollection(staticTypeNamed(operation.substr(2))))
        return staticTypeNamed(operation.substr(2));
    if (isListed(operation, "allInstances oclAsSet symmetricDifference"))
        return Set;
    if (operation == "toOrderedSet")
        return OrderedSet;
    if (!isCollection(source))
        return Unknown;
    if (isListed(operation, "select reject selectByKind selectByType including includingAll excluding "
                            "excludingAll difference append appendAll prepend insertAt subSequence "
                            "subOrderedSet reverse flatten"))
        return source;
    if (source == List)
        return isListed(operation, "collect sortedBy closure union intersection") ? List : Unknown;
    const bool isOrdered = !hasNoOrder(source);
    const bool isUnique = hasNoDuplicates(source);
    if (operation == "collect" || operation == "closure")
        return collectionType(isOrdered, operation == "closure");
    if (operation == "sortedBy")
        return collectionType(true, isUnique);
    if (operation == "union")
        return collectionType(isOrdered, isUnique && argument != Bag && argument != Sequence);
    if (operation == "intersection")
        return collectionType(isOrdered, isUnique || (source == Bag && hasNoDuplicates(argument)));
    return Unknown;
}

} // namespace fumlvm::expression
