#include "tools/report/replay/facts.h"

#include "tools/report/diagram/captions.h"
#include "tools/session/json.h"
#include "vm/runtime/placement.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <map>

namespace fumlvm::report {
namespace {

constexpr std::size_t lengthOfItem = 60;

std::string briefAtDepth(const Value& value, std::size_t mostItems, int depth) {
    if (value.is(ValueKind::String))
        return fmt::format("{:?}", shortened(value.asString(), mostItems * lengthOfItem / 2));
    if (!value.is(ValueKind::List) && !value.is(ValueKind::Data))
        return toText(value);
    if (depth > 3)
        return "…";
    std::vector<std::string> parts;
    if (value.is(ValueKind::List)) {
        for (const Value& item : value.items().first(std::min(value.size(), mostItems)))
            parts.push_back(briefAtDepth(item, mostItems, depth + 1));
        return fmt::format("[{}{}]", join(parts, ", "),
                           value.size() > mostItems ? fmt::format(", … {} in all", value.size()) : "");
    }
    const auto& data = value.as<StructuredValue>();
    for (std::size_t i = 0; i < data.slots().size(); ++i)
        if (!data.slots()[i].empty())
            parts.push_back(data.type().attributes()[i]->label() + ": " +
                            briefAtDepth(data.slots()[i], 3, depth + 1));
    return fmt::format("{}({})", data.type().name(), join(parts, ", "));
}

std::string tokenText(const Value& value) {
    if (value.is(ValueKind::Control))
        return "";
    return value.empty() ? "null" : briefText(value);
}

std::string objectFact(const Value& value) {
    constexpr std::size_t mostAttributes = 40;
    const auto& object = value.as<Object>();
    JsonWriter json;
    json.beginArray().string("object").count(object.serial()).string(toText(value)).beginArray();
    for (std::size_t i = 0; i < std::min(object.slots().size(), mostAttributes); ++i)
        if (const Value& slot = object.slots()[i]; !slot.empty())
            json.beginArray().string(object.type().attributes()[i]->label()).string(briefText(slot)).end();
    return json.end().end().take();
}

} // namespace

std::string briefText(const Value& value, std::size_t mostItems) {
    return shortened(briefAtDepth(value, mostItems, 0), mostItems * lengthOfItem);
}

std::string objectTitle(const Value& object) {
    const std::string path = placementOf(object) ? pathTo(object) : "";
    return path.empty() ? toText(object) : path;
}

const void* identityOf(const Value& event) {
    if (event.is(ValueKind::Reply))
        return &event.as<Request>();
    return typeOf(event) ? &event.as<StructuredValue>() : nullptr;
}

std::string occurrenceText(const Occurrence& occurrence) {
    const Request* call = occurrence.request();
    if (!call) {
        const std::string text = briefText(occurrence.event);
        return text == occurrence.name() + "()" ? occurrence.name() : text;
    }
    Lines arguments;
    // The reply has put the results in their place.
    for (const Value& argument : call->isAnswered ? std::span<const Value>() : call->values)
        arguments.push_back(briefText(argument, 3));
    return fmt::format("{}({})", occurrence.name(), join(arguments, ", "));
}

void addTokenFacts(const std::vector<TokenView>& tokens, std::vector<std::string>& facts) {
    constexpr std::size_t mostItems = 6;
    struct Pile {
        std::vector<const Value*> shown;
        std::size_t count = 0;
    };
    std::map<std::uint32_t, Pile> piles;
    for (const TokenView& token : tokens) {
        Pile& pile = piles[token.place->index()];
        const std::span<const Value> values =
            token.value.empty() ? std::span(&token.value, 1) : token.value.items();
        for (std::size_t i = 0; i < values.size() && pile.shown.size() < mostItems; ++i)
            pile.shown.push_back(&values[i]);
        pile.count += values.size();
    }
    for (const auto& [place, pile] : piles) {
        JsonWriter json;
        json.beginArray().string("tokens").count(place).beginArray();
        for (const Value* value : pile.shown)
            json.string(tokenText(*value));
        facts.push_back(json.end().count(pile.count).end().take());
    }
}

void addObjectFacts(const Value& objects, const Value& foremost, const std::vector<TokenView>& tokens,
                    std::vector<std::string>& facts) {
    constexpr std::size_t mostShown = 24;
    std::map<std::uint64_t, const Value*> shown;
    const auto show = [&](const Value& value) {
        if (value.is(ValueKind::Object) && shown.size() < mostShown && !value.as<Object>().isDestroyed())
            shown.emplace(value.as<Object>().serial(), &value);
    };
    show(foremost);
    for (const TokenView& token : tokens)
        if (token.value.isSingle())
            show(token.value);
    for (std::size_t i = objects.size(); i-- > 0 && shown.size() < mostShown;)
        show(objects.items()[i]);
    for (const auto& [serial, object] : shown)
        facts.push_back(objectFact(*object));
    facts.push_back(fmt::format(R"(["objects",{}])", objects.size()));
}

std::string offerFact(const Element& edge, const Value& value) {
    return JsonWriter()
        .beginArray()
        .string("offer")
        .count(edge.index())
        .string(tokenText(value))
        .end()
        .take();
}

} // namespace fumlvm::report
