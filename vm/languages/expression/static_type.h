#pragma once

// What is known of a value before the run. Values do not carry it: an `int` and a `long` are both Integers,
// and a Set and a Bag are both sequences. So it is the compiler that picks the operation for each.

#include <cstdint>
#include <string_view>

namespace fumlvm::expression {

enum class StaticType : std::uint8_t {
    Unknown,
    Boolean,
    Character, ///< A String of one character, which arithmetic takes for its code.
    String,
    // Numbers. An operator gives the later of its operands' types, and at least an Int.
    Byte,
    Short,
    Int,
    Unsigned,
    Integer, ///< UML's own. It has 64 bits, and does not wrap around.
    Long,
    Decimal, ///< Groovy's BigDecimal, held as the nearest Real.
    Float,
    Double,
    Measured, ///< An uncertain number or a quantity, which no other language has.
    // Collections.
    List, ///< Several values, of none of OCL's kinds.
    Sequence,
    Bag,
    OrderedSet,
    Set,
};

constexpr bool isNumeric(StaticType type) {
    return type >= StaticType::Byte && type <= StaticType::Measured;
}
constexpr bool isIntegral(StaticType type) {
    return type >= StaticType::Byte && type <= StaticType::Long;
}
constexpr bool isFractional(StaticType type) {
    return type >= StaticType::Decimal && type <= StaticType::Double;
}
constexpr bool isCollection(StaticType type) {
    return type >= StaticType::List;
}
constexpr bool hasNoDuplicates(StaticType type) {
    return type == StaticType::Set || type == StaticType::OrderedSet;
}
constexpr bool hasNoOrder(StaticType type) {
    return type == StaticType::Set || type == StaticType::Bag;
}
constexpr StaticType collectionType(bool isOrdered, bool isUnique) {
    if (isOrdered)
        return isUnique ? StaticType::OrderedSet : StaticType::Sequence;
    return isUnique ? StaticType::Set : StaticType::Bag;
}

/// The type that C, Java or OCL means by a word such as "double" or "Set"; Unknown for any other word.
StaticType staticTypeNamed(std::string_view name);

/// The type in which an arithmetic operator works on these operands.
StaticType promoted(StaticType a, StaticType b);

/// What `source->operation(argument)` gives by OCL 2.4, 11.7 and 11.9; Unknown if that is no collection.
StaticType typeOfCollectionOperation(std::string_view operation, StaticType source, StaticType argument);

} // namespace fumlvm::expression
