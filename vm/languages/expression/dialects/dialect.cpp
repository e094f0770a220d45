#include "vm/languages/expression/dialects/dialect.h"

#include "vm/languages/expression/dialects/functions.h"
#include "vm/support/text.h"

namespace fumlvm::expression {
namespace {

namespace table {

using enum Dialect::Trait;
using enum StaticType;

// clang-format off
constexpr PrecedenceLevel ownPrecedence[] = {
    {1, "implies"}, {2, "xor"}, {3, "or"}, {4, "and"}, {equalityStrength, "= == <>"},
    {relationStrength, "< <= > >="}, {10, "+ -"}, {11, "* / // % div mod"},
};
constexpr PrecedenceLevel precedenceOfC[] = {
    {2, "??"}, {3, "or"}, {4, "and"}, {5, "|"}, {6, "bitXor"}, {7, "&"}, {equalityStrength, "= == <> === !=="},
    {relationStrength, "< <= > >= in"}, {10, "<< >> >>>"}, {11, "+ -"}, {12, "* / %"},
};
constexpr PrecedenceLevel precedenceOfPython[] = {
    {3, "or"}, {4, "and"}, {equalityStrength, "="}, {relationStrength, "== <> < <= > >= in notIn is isNot"},
    {10, "|"}, {11, "bitXor"}, {12, "&"}, {13, "<< >>"}, {14, "+ -"}, {15, "* / // %"},
};

// Each stands before any that it starts with. Our "^" is the power, so theirs goes by another name.
constexpr Spelling spellingsOfJava[] = {
    {">>>="}, {">>>"}, {">>="}, {"<<="}, {">>"}, {"<<"}, {"&="}, {"|="}, {"^=", "bitXor="}, {"^", "bitXor"},
    {"**=", "^="}, {"==="}, {"!=="}, {"??"},
};
constexpr Spelling spellingsOfC[] = {
    {">>="}, {"<<="}, {">>"}, {"<<"}, {"&="}, {"|="}, {"^=", "bitXor="}, {"^", "bitXor"}, {"->", "."},
    {"not", "!"}, {"xor", "bitXor"},
};
constexpr Spelling spellingsOfPython[] = {
    {">>="}, {"<<="}, {">>"}, {"<<"}, {"&="}, {"|="}, {"^=", "bitXor="}, {"^", "bitXor"}, {"**=", "^="}, {"//="},
    {"+/-", "±"}, {"+="}, {"-="}, {"+"}, {"-"}, {"not in", "notIn"}, {"is not", "isNot"}, {"is"},
};

constexpr NumberSuffix noSuffixes[] = {{"", Integer, Double}};
constexpr NumberSuffix suffixesOfJava[] = {
    {"", Int, Double}, {"l", Long}, {"d", Double, Double}, {"f", Float, Float},
};
constexpr NumberSuffix suffixesOfGroovy[] = {
    {"", Int, Decimal}, {"i", Int}, {"l", Long}, {"d", Double, Double}, {"f", Float, Float},
    {"g", Integer, Decimal},
};
constexpr NumberSuffix suffixesOfC[] = {
    {"", Int, Double}, {"l", Long, Double}, {"ll", Long}, {"u", Unsigned}, {"f", Unknown, Float},
    {"ul"}, {"lu"}, {"ull"}, {"llu"},
};
constexpr NumberSuffix suffixesOfJavaScript[] = {{"", Integer, Double}, {"n"}};
constexpr NumberSuffix suffixesOfPython[] = {{"", Integer, Double}, {"j"}};
constexpr NumberSuffix suffixesOfJython[] = {{"", Integer, Double}, {"j"}, {"l", Integer}};
// clang-format on

template <class Change>
constexpr Dialect variantOf(Dialect dialect, Change change) {
    change(dialect);
    return dialect;
}

constexpr Dialect own{
    .name = "fumlvm",
    .traits = Notation | Quantities | DeclaredTypes | TrailingIf | ListLiterals,
    .comments = "/* // # --",
    .precedence = ownPrecedence,
};

// Two habits of a language go with its label, even where the rest of the text is ours.
constexpr Dialect ownFromOne = variantOf(own, [](Dialect& d) { d.firstPosition = 1; });
constexpr Dialect ownWithFloorDivision = variantOf(own, [](Dialect& d) { d.comments = "/* # --"; });

constexpr Dialect ocl{
    .name = "OCL",
    .labels = "ocl",
    .traits = DeclaredTypes | NestedCollections | OclFeatures | TightComments,
    .lacks = "== != === !== && || ! % ^ ** ? [ ++ += -= *= /= %= div mod while for",
    .comments = "/* --",
    .precedence = ownPrecedence,
    .fallback = &own,
};

constexpr Dialect alf{
    .name = "Alf",
    .labels = "alf",
    .traits = Quantities | ForeignOperators | DeclaredTypes | InnerAssignment | NullQuotient,
    .spellings = spellingsOfJava,
    .lacks = "and or not xor implies div mod then <> := ** **= === !== #",
    .comments = "/* //",
    .precedence = precedenceOfC,
    .singleQuotes = Dialect::Quotes::Name,
    .radixes = "xb0",
    .digitSeparator = '_',
    .suffixes = noSuffixes,
    .division = Dialect::Division::Truncates,
    .firstPosition = 1,
    .fallback = &ownFromOne,
};

constexpr Dialect java{
    .name = "Java",
    .labels = "java beanshell",
    .traits = ForeignOperators | TypesOfC | DeclaredTypes | InnerAssignment | SignedPatterns | StaticTyping,
    .spellings = spellingsOfJava,
    .lacks = "and or not xor implies div mod then let in <> := ** **= === !== ?? .. -> # `",
    .comments = "/* //",
    .precedence = precedenceOfC,
    .singleQuotes = Dialect::Quotes::Character,
    .radixes = "xb0",
    .digitSeparator = '_',
    .suffixes = suffixesOfJava,
    .overflow = Dialect::Overflow::Wraps,
    .division = Dialect::Division::Truncates,
    .textStyle = Dialect::TextStyle::Java,
    .widestCharacter = U'\uffff',
    .functions = {functionsOfJava},
    .fallback = &own,
};

constexpr Dialect groovy = variantOf(java, [](Dialect& d) {
    d.name = "Groovy";
    d.labels = "groovy";
    d.traits &= ~(SignedPatterns | StaticTyping);
    d.traits |= AssignmentTruncates | Truthiness | ListLiterals | JoinsLists | NegativePositions |
                IndexedStrings | LinesEndStatements | Interpolation | NestedCollections;
    d.lacks = "and or not xor implies div mod then let <> := ?? -> # `";
    d.refuses = "=== !==";
    d.singleQuotes = Dialect::Quotes::String;
    d.suffixes = suffixesOfGroovy;
    d.division = Dialect::Division::Decimal;
    d.listOperators = "+ - * <<";
    d.functions[0] = functionsOfGroovy;
    d.functions[1] = functionsOfJava;
});

constexpr Dialect c{
    .name = "C",
    .labels = "c ansic",
    .traits = ForeignOperators | TypesOfC | DeclaredTypes | AssignmentTruncates | InnerAssignment |
              Truthiness | BooleansAreNumbers | StaticTyping | IndexedStrings,
    .spellings = spellingsOfC,
    .lacks = "implies div mod then let in <> := ** === !== .. `",
    .refuses = "#",
    .comments = "/* //",
    .precedence = precedenceOfC,
    .singleQuotes = Dialect::Quotes::Character,
    .radixes = "xb0",
    .digitSeparator = '\'',
    .suffixes = suffixesOfC,
    .overflow = Dialect::Overflow::Undefined,
    .division = Dialect::Division::Truncates,
    .widestCharacter = U'\x7f',
    .functions = {functionsOfC, functionsOfCpp},
    .fallback = &own,
};

constexpr Dialect cpp = variantOf(c, [](Dialect& d) {
    d.name = "C++";
    d.labels = "c++ cpp cxx c/c++";
    d.functions[0] = functionsOfCpp;
    d.functions[1] = nullptr;
});

constexpr Dialect javaScript{
    .name = "JavaScript",
    .labels = "javascript js ecmascript javascriptrhino javascriptnashorn rhino nashorn",
    .traits = ForeignOperators | InnerAssignment | Truthiness | ConnectivesSelect | BooleansAreNumbers |
              LooseEquality | ListLiterals | IndexedStrings | ForInVisitsKeys | NestedCollections |
              ListsAreObjects,
    .spellings = spellingsOfJava,
    .lacks = "and or not xor implies div mod then <> := .. -> #",
    .refuses = "` in",
    .comments = "/* //",
    .precedence = precedenceOfC,
    .radixes = "xbo0",
    .digitSeparator = '_',
    .suffixes = suffixesOfJavaScript,
    .overflow = Dialect::Overflow::Rounds,
    .listOperators = "+ - * / % ^ < <= > >=",
    .textStyle = Dialect::TextStyle::JavaScript,
    .widestCharacter = U'\uffff',
    .functions = {functionsOfJavaScript},
    .fallback = &own,
};

constexpr Dialect python{
    .name = "Python",
    .labels = "python cpython ironpython micropython",
    .traits = ForeignOperators | Truthiness | ConnectivesSelect | BooleansAreNumbers | ChainedComparisons |
              FlooredRemainder | TrailingIf | ListLiterals | JoinsLists | NegativePositions | IndexedStrings |
              LinesEndStatements | NestedCollections,
    .spellings = spellingsOfPython,
    .lacks = "xor implies div mod then let && || ! ? <> := === !== .. { `",
    .comments = "#",
    .precedence = precedenceOfPython,
    .radixes = "xbo",
    .digitSeparator = '_',
    .suffixes = suffixesOfPython,
    .overflow = Dialect::Overflow::Unbounded,
    .listOperators = "* < <= > >=",
    .textStyle = Dialect::TextStyle::Python,
    .functions = {functionsOfPython},
    .fallback = &ownWithFloorDivision,
};

/// Jython is Python 2, where 7 / 2 is 3. Its users often write Python 3, where it is 3.5.
constexpr Dialect jython = variantOf(python, [](Dialect& d) {
    d.name = "Jython";
    d.labels = "jython";
    d.lacks = "xor implies div mod then let && || ! ? := === !== .. { `";
    d.radixes = "xbo0";
    d.suffixes = suffixesOfJython;
    d.division = Dialect::Division::Disputed;
    d.functions[0] = functionsOfJython;
    d.functions[1] = functionsOfPython;
});

constexpr const Dialect* all[] = {&ocl, &alf, &java, &groovy, &c, &cpp, &javaScript, &python, &jython};

} // namespace table

} // namespace

const Dialect& ownDialect() {
    return table::own;
}

const Dialect& dialectLabelled(std::string_view label) {
    std::string word = toLower(label.substr(0, label.find_first_of("0123456789(")));
    std::erase_if(word, [](char c) { return c == ' ' || c == '_' || c == '-'; });
    for (const Dialect* dialect : table::all)
        if (isListed(trim(word), dialect->labels))
            return *dialect;
    return table::own;
}

bool isListed(std::string_view word, std::string_view list) {
    for (std::size_t at = list.find(word); !word.empty() && at != list.npos; at = list.find(word, at + 1)) {
        const std::size_t end = at + word.size();
        if ((at == 0 || list[at - 1] == ' ') && (end == list.size() || list[end] == ' '))
            return word.find(' ') == word.npos;
    }
    return false;
}

} // namespace fumlvm::expression
