#pragma once

// How a text is read under a language's label. All that sets the languages apart is data in a Dialect:
// the lexer, the parser and the compiler never ask which language it is.

#include "vm/languages/expression/static_type.h"

#include <span>
#include <string_view>

namespace fumlvm::expression {

struct ForeignFunction;

struct Spelling {
    std::string_view written;
    std::string_view usual; ///< What the parser sees. Empty if it is the same.
};

/// The binary operators that bind equally tightly.
struct PrecedenceLevel {
    int strength = 0;
    std::string_view operators;
};

constexpr int equalityStrength = 8;
constexpr int relationStrength = 9;

/// Letters after a number, in lower case, and the type that they give it. Unknown is a type that we lack.
struct NumberSuffix {
    std::string_view letters;
    StaticType ofWhole = StaticType::Unknown;
    StaticType ofFraction = StaticType::Unknown;
};

struct Dialect {
    enum Trait : std::uint32_t {
        /// Our own notation for numbers: bare units, percent, fractions, powers of ten, 5 ft 3 in.
        Notation = 1U << 0U,
        /// `10 ± 0.1` and `3 [m]`.
        Quantities = 1U << 1U,
        /// Operators mean what dialects/operators.cpp makes of this table, and not just the library's.
        ForeignOperators = 1U << 2U,
        /// `int i`, `(double) n`: the variable's type decides what operators do to it.
        TypesOfC = 1U << 3U,
        /// A variable can be declared with a type of the model.
        DeclaredTypes = 1U << 4U,
        /// Assigning a fraction to a whole number cuts it off.
        AssignmentTruncates = 1U << 5U,
        /// `a = b` inside an expression assigns.
        InnerAssignment = 1U << 6U,
        /// Any value is a condition: zero, the empty String and no value are false.
        Truthiness = 1U << 7U,
        /// `and` and `or` give one of their operands.
        ConnectivesSelect = 1U << 8U,
        BooleansAreNumbers = 1U << 9U,
        /// `'5' == 5`.
        LooseEquality = 1U << 10U,
        /// `a < b < c` means `a < b and b < c`.
        ChainedComparisons = 1U << 11U,
        /// The remainder has the divisor's sign.
        FlooredRemainder = 1U << 12U,
        /// A zero divisor gives no value, as in fUML.
        NullQuotient = 1U << 13U,
        /// `a if c else b`.
        TrailingIf = 1U << 14U,
        /// `[1, 2]`.
        ListLiterals = 1U << 15U,
        /// `+` joins two lists.
        JoinsLists = 1U << 16U,
        /// `a[-1]` is the last item.
        NegativePositions = 1U << 17U,
        /// `s[i]` is a character of a String.
        IndexedStrings = 1U << 18U,
        /// Outside brackets, an operator at the start of a line starts a new statement.
        LinesEndStatements = 1U << 19U,
        /// `for (x in xs)` visits the keys.
        ForInVisitsKeys = 1U << 20U,
        /// `"$x"` and `"${x}"` insert values.
        Interpolation = 1U << 21U,
        /// Collections nest and hold null, which our sequences cannot.
        NestedCollections = 1U << 22U,
        /// A feature with several values is the Set, Bag, OrderedSet or Sequence that its flags say.
        OclFeatures = 1U << 23U,
        /// A `--` starts a comment without blanks around it.
        TightComments = 1U << 24U,
        /// A literal in base 2, 8 or 16 may fill the sign bit: 0xFFFFFFFF is -1.
        SignedPatterns = 1U << 25U,
        /// Every expression has one type, and the model's variables have theirs.
        StaticTyping = 1U << 26U,
        /// A list is true even if it is empty, and is equal only to itself.
        ListsAreObjects = 1U << 27U,
    };

    /// What becomes of a whole number that leaves its type's range.
    enum class Overflow : std::uint8_t { Fault, Wraps, Undefined, Unbounded, Rounds };
    /// What `/` makes of two whole numbers.
    enum class Division : std::uint8_t { Real, Truncates, Decimal, Disputed };
    enum class Quotes : std::uint8_t { String, Character, Name };
    /// How a value is written when it becomes part of a String.
    enum class TextStyle : std::uint8_t { Own, Java, JavaScript, Python };

    std::string_view name;
    /// In lower case, without blanks and version numbers. Lists of words like this one have blanks between.
    std::string_view labels;
    std::uint32_t traits = 0;

    /// Its own symbols and words, which go before ours.
    std::span<const Spelling> spellings;
    /// Those of ours that no text in it has.
    std::string_view lacks;
    /// Those that it has, but with a meaning that we cannot give.
    std::string_view refuses;
    std::string_view comments;
    std::span<const PrecedenceLevel> precedence;
    Quotes singleQuotes = Quotes::String;

    /// What may follow a 0 to choose the base: x, b, o, or 0 for a digit, which makes it octal.
    std::string_view radixes;
    char digitSeparator = '\0';
    /// The first is for a number without one. With none, numbers are written as ours are.
    std::span<const NumberSuffix> suffixes;

    Overflow overflow = Overflow::Fault;
    Division division = Division::Real;
    /// The operators that mean something for a list and a number.
    std::string_view listOperators;
    TextStyle textStyle = TextStyle::Own;
    /// Beyond this, a character takes several of its positions in a String.
    char32_t widestCharacter = U'\U0010ffff';
    std::int64_t firstPosition = 0; ///< In square brackets.
    /// Its functions, where they differ from ours or we have none. The first list that has a name decides.
    std::span<const ForeignFunction> (*functions[2])() = {};

    /// For a text that is not valid in it. Null for our own language and its variants.
    const Dialect* fallback = nullptr;

    bool has(Trait trait) const { return (traits & trait) != 0; }
};

/// Thrown where a text shows that it is not in the language of its label. It is then read in the fallback.
struct NotInDialect {};

const Dialect& ownDialect();
/// Our own for a label that names no other.
const Dialect& dialectLabelled(std::string_view label);

/// Whether a word is among those of a list, which has blanks between them.
bool isListed(std::string_view word, std::string_view list);

} // namespace fumlvm::expression
