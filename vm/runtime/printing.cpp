#include "vm/runtime/printing.h"

#include "vm/runtime/structured.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm {
namespace {

constexpr std::size_t deepestShown = 16;

/// Where to cut UTF-8 text, at or a little before `most` bytes, so that no character is split.
std::size_t cutOf(std::string_view text, std::size_t most) {
    constexpr std::size_t longestCharacter = 4;
    if (text.size() <= most)
        return text.size();
    for (std::size_t back = 0; back < longestCharacter; ++back)
        if (startsCharacter(text[most - back]))
            return most - back;
    return most;
}

std::string leafText(const Value& value) {
    switch (value.kind()) {
    case ValueKind::Boolean: return value.asBoolean() ? "true" : "false";
    case ValueKind::Integer: return std::to_string(value.asInteger());
    case ValueKind::Real: return formatReal(value.asReal());
    case ValueKind::Natural:
        return value.asInteger() == Value::unlimited ? "*" : std::to_string(value.asInteger());
    case ValueKind::Literal: return value.asLiteral().label();
    case ValueKind::Object: return fmt::format("{}#{}", typeOf(value)->name(), value.as<Object>().serial());
    case ValueKind::Native: return value.as<NativeValue>().text();
    case ValueKind::Reply: return "return information";
    default: return "control";
    }
}

/// It stops soon after it has written `most` bytes.
class TextPrinter {
public:
    TextPrinter(const TextSink& sink, const PrintBudget& budget, std::size_t most = std::string::npos)
        : sink_(sink), budget_(budget), most_(most) {}

    void print(const Value& value, std::size_t depth = 0) {
        budget_.poll();
        if (!value.isSingle())
            printList(value.items(), depth);
        else if (value.is(ValueKind::String))
            printString(value.asString());
        else if (!value.is(ValueKind::Data))
            put(leafText(value));
        else if (depth < deepestShown)
            printData(value.as<DataValue>(), depth);
        else
            put("…");
    }

private:
    bool isFull() const { return written_ > most_; }

    void put(std::string_view text) {
        written_ += text.size();
        sink_(text);
    }

    void printString(std::string_view text) {
        constexpr std::size_t longestPiece = 4096;
        put("\"");
        while (!text.empty() && !isFull()) {
            const std::size_t length = cutOf(text, longestPiece);
            const std::string quoted = fmt::format("{:?}", text.substr(0, length));
            put(std::string_view(quoted).substr(1, quoted.size() - 2));
            text.remove_prefix(length);
        }
        put("\"");
    }

    void printList(std::span<const Value> items, std::size_t depth) {
        put("[");
        for (std::size_t i = 0; i < items.size() && !isFull(); ++i) {
            if (i > 0)
                put(", ");
            print(items[i], depth);
        }
        put("]");
    }

    void printData(const DataValue& data, std::size_t depth) {
        put(data.type().name() + "(");
        const char* separator = "";
        for (std::size_t i = 0; i < data.slots().size() && !isFull(); ++i) {
            if (data.slots()[i].empty())
                continue;
            put(std::exchange(separator, ", ") + data.type().attributes()[i]->label() + ": ");
            print(data.slots()[i], depth + 1);
        }
        put(")");
    }

    const TextSink& sink_;
    const PrintBudget& budget_;
    std::size_t most_;
    std::size_t written_ = 0;
};

Error tooRepetitive(const std::string& limit, const char* option) {
    return {
        "limit",
        fmt::format("a value is too large to print: with its shared parts repeated, it needs more than {}",
                    limit),
        fmt::format("give out only a part of it, or raise {}", option)};
}

} // namespace

/// A dry run, which is far quicker than printing, and takes no more memory than the value is deep.
void PrintBudget::measure(const Value& value) {
    struct Rest {
        std::span<const Value> values;
        std::size_t depth;
    };
    const Heap& heap = value.as<Box>().heap();
    std::vector<Rest> outer;
    for (Rest rest{{&value, 1}, 0}; !rest.values.empty() || !outer.empty();) {
        if (rest.values.empty()) {
            rest = outer.back();
            outer.pop_back();
        }
        const Value& part = rest.values.front();
        rest.values = rest.values.subspan(1);
        const bool isData = part.is(ValueKind::Data);
        spend(sizeof(Value) + (isData                       ? sizeof(DataValue)
                               : part.is(ValueKind::String) ? part.asString().size()
                                                            : 0),
              heap);
        if (isData ? rest.depth == deepest_ : !part.is(ValueKind::List))
            continue;
        if (!rest.values.empty())
            outer.push_back(rest);
        rest = isData ? Rest{part.as<DataValue>().slots(), rest.depth + 1} : Rest{part.items(), rest.depth};
    }
}

void PrintBudget::spend(std::size_t bytes, const Heap& heap) {
    // So few are printed at once, and a low limit on steps is not meant to forbid them.
    constexpr std::size_t fewParts = 1'000'000;
    spent_ += bytes;
    if (spent_ <= heap.used())
        return;
    const std::size_t repeated = spent_ - heap.used();
    if (repeated > heap.limit() / weight_)
        throw tooRepetitive(fmt::format("{} MB of memory", heap.limit() >> 20U), "--max-memory");
    if (repeated / sizeof(Value) <= fewParts)
        return;
    if (const std::uint64_t steps = heap.workLimits().maxSteps; repeated / sizeof(Value) > steps)
        throw tooRepetitive(fmt::format("{} steps", steps), "--max-steps");
    repeating_ = &heap;
    poll();
}

PrintBudget textBudget() {
    return PrintBudget(deepestShown);
}

void writeText(const Value& value, const TextSink& sink, PrintBudget& budget) {
    budget.admit(value);
    TextPrinter(sink, budget).print(value);
}

void writeText(const Value& value, const TextSink& sink) {
    PrintBudget budget = textBudget();
    writeText(value, sink, budget);
}

std::string toText(const Value& value) {
    std::string text;
    writeText(value, [&](std::string_view piece) { text += piece; });
    return text;
}

std::string excerptOf(const Value& value) {
    constexpr std::size_t longest = 2000;
    std::string text;
    TextPrinter([&](std::string_view piece) { text += piece; }, PrintBudget(), longest).print(value);
    return text.size() <= longest ? text : text.erase(cutOf(text, longest)) + "…";
}

} // namespace fumlvm
