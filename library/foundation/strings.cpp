// BooleanFunctions, StringFunctions and ListFunctions. Strings are UTF-8; positions count characters from 1.

#include "library/foundation/packages.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm::foundation {
namespace {

template <class Connective>
void connect(Call& call) {
    call.result() = Value::boolean(Connective()(call.boolean(0), call.boolean(1)));
}

void booleanFromString(Call& call) {
    const std::string text = toLower(trim(call.string(0)).substr(0, sizeof "false"));
    if (text == "true" || text == "false")
        call.result() = Value::boolean(text == "true");
    else
        warnOfNoValue(call, "domain-error", fmt::format("{} is no Boolean", excerptOf(call[0])));
}

constexpr std::string_view connective = "x: Boolean, y: Boolean, return result: Boolean";

constexpr Function booleanFunctions[] = {
    {"And", connective, {}, "Whether both are true.", connect<std::logical_and<>>},
    {"Or", connective, {}, "Whether either is true.", connect<std::logical_or<>>},
    {"Xor", connective, "xor", "Whether exactly one is true.", connect<std::not_equal_to<>>},
    {"Implies", connective, {}, "Whether x is false or y is true.", connect<std::less_equal<>>},
    {"Not",
     "x: Boolean, return result: Boolean",
     {},
     "The opposite.",
     [](Call& call) { call.result() = Value::boolean(!call.boolean(0)); }},
    {"ToString",
     "x: Boolean, return result: String",
     {},
     "'true' or 'false'.",
     [](Call& call) { call.result() = Value::string(call.heap(), call.boolean(0) ? "true" : "false"); }},
    {"ToBoolean", "x: String, return result: Boolean[0..1]", "toBoolean",
     "The Boolean that a text denotes, in any case.", booleanFromString, Gives::Maybe},
};

std::int64_t countCharacters(std::string_view text) {
    return std::ranges::count_if(text, startsCharacter);
}

void concatenate(Call& call) {
    call.string(0); // Which refuses any other value.
    call.result() = call[0].followedBy(call.heap(), call.string(1));
}

std::string_view afterCharacters(std::string_view text, std::int64_t count) {
    for (; count > 0 && !text.empty(); --count)
        text.remove_prefix(characterLength(text));
    return text;
}

/// Where the last few long Strings that are not ASCII were read, so that a scan need not count from the
/// start.
class Bookmarks final : public LibraryState {
public:
    static constexpr std::size_t shortest = 256;

    void restart() override { marks_ = {}; }

    std::int64_t sizeOf(const Value& string) {
        Mark& mark = markIn(string);
        const std::string_view text = string.asString();
        mark.count += text.size() >= mark.counted
                          ? countCharacters(text.substr(mark.counted))
                          : -countCharacters(mark.text().substr(text.size(), mark.counted - text.size()));
        mark.counted = text.size();
        return mark.count;
    }

    std::string_view after(const Value& string, std::int64_t count) {
        Mark& mark = markIn(string);
        const std::string_view text = string.asString();
        if (mark.offset >= text.size() || count < mark.position / 2)
            mark = {.string = mark.string, .counted = mark.counted, .count = mark.count};
        for (; mark.position > count; --mark.position)
            do
                --mark.offset;
            while (mark.offset > 0 && !startsCharacter(text[mark.offset]));
        const std::string_view tail = afterCharacters(text.substr(mark.offset), count - mark.position);
        if (!tail.empty()) {
            mark.position = count;
            mark.offset = text.size() - tail.size();
        }
        return tail;
    }

private:
    struct Mark {
        std::string_view text() const { return string.empty() ? std::string_view() : string.asString(); }

        Value string; ///< The longest seen of the Strings that share this text.
        std::size_t offset = 0;
        std::int64_t position = 0; ///< The characters before `offset`.
        std::size_t counted = 0;
        std::int64_t count = 0; ///< The characters before `counted`.
    };

    Mark& markIn(const Value& string) {
        const std::string_view text = string.asString();
        if (marks_[0].text().data() != text.data())
            std::swap(marks_[0], marks_[1]);
        if (marks_[0].text().data() != text.data())
            marks_[0] = {string};
        else if (marks_[0].text().size() < text.size())
            marks_[0].string = string;
        return marks_[0];
    }

    std::array<Mark, 2> marks_;
};

std::int64_t sizeOfString(const Call& call) {
    const std::string_view text = call.string(0);
    if (call[0].isAscii())
        return std::ssize(text);
    return text.size() < Bookmarks::shortest ? countCharacters(text)
                                             : call.world().state<Bookmarks>().sizeOf(call[0]);
}

void giveString(Call& call, std::string_view text) {
    call.result() = Value::string(call.heap(), text);
}

void giveSubstring(Call& call, std::int64_t lower, std::int64_t upper) {
    const std::string_view text = call.string(0);
    if (lower >= 1 && lower <= upper && upper <= std::ssize(text)) {
        if (call[0].isAscii())
            return giveString(call, text.substr(lower - 1, upper - lower + 1));
        const std::string_view tail = text.size() < Bookmarks::shortest
                                          ? afterCharacters(text, lower - 1)
                                          : call.world().state<Bookmarks>().after(call[0], lower - 1);
        if (const std::string_view last = afterCharacters(tail, upper - lower); !last.empty()) {
            giveString(call, tail.substr(0, tail.size() - last.size() + characterLength(last)));
            return;
        }
    }
    warnOfNoValue(
        call, "domain-error",
        fmt::format("a String of {} characters has none from {} to {}", countCharacters(text), lower, upper));
}

constexpr Function stringFunctions[] = {
    {"Concat", "x: String, y: String, return result: String", "+ concat", "x followed by y.", concatenate},
    {"Size", "x: String, return result: Integer", "size Size length len", "The number of characters.",
     [](Call& call) { call.result() = Value::integer(sizeOfString(call)); }},
    {"Substring", "x: String, lower: Integer, upper: Integer, return result: String[0..1]", "substring",
     "The characters from lower to upper, counted from 1.",
     [](Call& call) { giveSubstring(call, call.integer(1), call.integer(2)); }, Gives::Maybe},
};

template <class Relation>
void compareStrings(Call& call) {
    call.result() = Value::boolean(Relation()(call.string(0), call.string(1)));
}

/// The text grows in the run's heap, so that it counts against the limit.
Value asString(Heap& heap, const Value& value) {
    if (value.is(ValueKind::String))
        return value;
    std::basic_string<char, std::char_traits<char>, HeapAllocator<char>> text(heap);
    writeText(value, [&](std::string_view piece) { text += piece; });
    return Value::string(heap, text);
}

void joinTexts(Call& call) {
    Heap& heap = call.heap();
    call.result() = asString(heap, call[0]).followedBy(heap, asString(heap, call[1]).asString());
}

void findSubstring(Call& call) {
    const std::size_t at = call.string(0).find(call.string(1));
    call.result() =
        Value::integer(at == std::string_view::npos ? 0 : countCharacters(call.string(0).substr(0, at)) + 1);
}

/// Changes the letters of the alphabet that begins with `From`.
template <char From, char To>
void changeCase(Call& call) {
    call.result() = Value::mappedString(call.heap(), call.string(0), [](char c) {
        return c >= From && c <= From + ('z' - 'a') ? static_cast<char>(c - From + To) : c;
    });
}

void splitCharacters(Call& call) {
    for (std::string_view text = call.string(0); !text.empty(); text = afterCharacters(text, 1))
        call.result().append(call.heap(), Value::string(call.heap(), text.substr(0, characterLength(text))));
}

constexpr std::string_view stringFunction = "x: String, return result: String";
constexpr std::string_view stringRelation = "x: String, y: String, return result: Boolean";

constexpr Function textFunctions[] = {
    {"Append", "x: String, y[0..*], return result: String", "+", "x followed by the text of y.", joinTexts},
    {"Prepend", "x[0..*], y: String, return result: String", "+", "The text of x, followed by y.", joinTexts},
    {"ToString", "x[0..*], return result: String", "toString ToString str", "Any value as text.",
     [](Call& call) { call.result() = asString(call.heap(), call[0]); }},
    {"Less", stringRelation, "<", "Whether x comes first, by code points.", compareStrings<std::less<>>},
    {"LessOrEqual", stringRelation, "<=", "Whether x does not come later.",
     compareStrings<std::less_equal<>>},
    {"Greater", stringRelation, ">", "Whether x comes later.", compareStrings<std::greater<>>},
    {"GreaterOrEqual", stringRelation, ">=", "Whether x does not come first.",
     compareStrings<std::greater_equal<>>},
    {"At", "x: String, index: Integer, return result: String[0..1]", "at", "One character, counted from 1.",
     [](Call& call) { giveSubstring(call, call.integer(1), call.integer(1)); }, Gives::Maybe},
    {"IndexOf", "x: String, y: String, return result: Integer", "indexOf", "Where y first is in x, or 0.",
     findSubstring},
    {"Contains", stringRelation, "contains", "Whether y is a part of x.",
     [](Call& c) { c.result() = Value::boolean(c.string(0).find(c.string(1)) != std::string_view::npos); }},
    {"StartsWith", stringRelation, "startsWith", "Whether x starts with y.",
     [](Call& call) { call.result() = Value::boolean(call.string(0).starts_with(call.string(1))); }},
    {"EndsWith", stringRelation, "endsWith", "Whether x ends with y.",
     [](Call& call) { call.result() = Value::boolean(call.string(0).ends_with(call.string(1))); }},
    {"IsEmpty", "x: String, return result: Boolean", "isEmpty", "Whether it has no characters.",
     [](Call& call) { call.result() = Value::boolean(call.string(0).empty()); }},
    {"ToUpperCase", stringFunction, "toUpperCase toUpper", "With A to Z for a to z.", changeCase<'a', 'A'>},
    {"ToLowerCase", stringFunction, "toLowerCase toLower", "With a to z for A to Z.", changeCase<'A', 'a'>},
    {"Trim", stringFunction, "trim", "Without blanks at either end.",
     [](Call& call) { giveString(call, trim(call.string(0))); }},
    {"Characters", "x: String, return result: String[0..*]", "characters", "Each character as a String.",
     splitCharacters, Gives::Maybe},
};

void getFromList(Call& call) {
    const std::int64_t index = call.integer(1);
    if (index >= 1 && std::cmp_less_equal(index, call[0].size()))
        call.result() = call[0].items()[static_cast<std::size_t>(index - 1)];
    else
        warnOfNoValue(
            call, "domain-error",
            fmt::format("position {} is outside a list of {}, counted from 1", index, call[0].size()));
}

constexpr Function listFunctions[] = {
    {"ListSize", "list[0..*], return result: Integer", "size Size ->size length len", "The number of values.",
     [](Call& call) { call.result() = Value::integer(static_cast<std::int64_t>(call[0].size())); }},
    {"ListGet", "list[0..*], index: Integer, return result[0..1]", "at ->at",
     "The value at a position, counted from 1.", getFromList, Gives::Selection},
    {"ListConcat", "list1[0..*], list2[0..*], return result[0..*]", "union appendAll",
     "The values of list1, then those of list2.",
     [](Call& call) {
         call.result() = call[0];
         call.result().push(call.heap(), call[1]);
     },
     Gives::Selection},
};

} // namespace

std::size_t characterLength(std::string_view text) {
    return text.empty() ? 0
                        : static_cast<std::size_t>(
                              std::find_if(text.begin() + 1, text.end(), startsCharacter) - text.begin());
}

void addBooleanFunctions(Registry& registry) {
    addFunctions(registry, "FoundationalModelLibrary::PrimitiveBehaviors::BooleanFunctions",
                 "PrimitiveBehaviors-BooleanFunctions", booleanFunctions);
}

void addStringFunctions(Registry& registry) {
    addFunctions(registry, "FoundationalModelLibrary::PrimitiveBehaviors::StringFunctions",
                 "PrimitiveBehaviors-StringFunctions", stringFunctions);
    addFunctions(registry, "Expressions::Strings", "Expressions-Strings", textFunctions);
}

void addListFunctions(Registry& registry) {
    addFunctions(registry, "FoundationalModelLibrary::PrimitiveBehaviors::ListFunctions",
                 "PrimitiveBehaviors-ListFunctions", listFunctions);
}

} // namespace fumlvm::foundation
