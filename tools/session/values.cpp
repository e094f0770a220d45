#include "tools/session/values.h"

#include "tools/session/entries.h"
#include "tools/session/measurements.h"
#include "tools/session/value_tree.h"
#include "vm/runtime/active_states.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>
#include <deque>

namespace fumlvm {
namespace {

bool isBare(const StructuredValue& value) {
    return std::ranges::all_of(value.slots(), &Value::empty);
}

/// Lines of the form "name = value".
class Listing {
public:
    void add(const std::string& name, const Value& value) {
        text += name + " = ";
        if (value.empty())
            text += "(no value)";
        else
            writeText(value, [this](std::string_view piece) { text += piece; }, budget_);
        text += '\n';
    }

    void addObject(const Value& object) {
        const auto& structure = object.as<StructuredValue>();
        text += toText(object) + statesText(object);
        text += '\n';
        for (std::size_t i = 0; i < structure.slots().size(); ++i)
            if (const Value& slot = structure.slots()[i]; !slot.empty())
                add("  " + structure.type().attributes()[i]->label(), slot);
    }

    std::string text;

private:
    PrintBudget budget_ = textBudget();
};

} // namespace

std::vector<std::string> stateNamesOf(const Value& object) {
    std::vector<std::string> names;
    for (const Element* state : statesOf(object))
        names.push_back(state->label());
    return names;
}

std::string statesText(const Value& object) {
    const std::vector<std::string> states = stateNamesOf(object);
    if (states.empty())
        return hasStates(object) ? " in no state" : "";
    return fmt::format(" in state{} {}", states.size() == 1 ? "" : "s", join(states, ", "));
}

void writeStates(JsonWriter& json, const std::vector<std::string>& names) {
    json.key("states").beginArray();
    for (const std::string& name : names)
        json.string(name);
    json.end();
}

Value liveObjects(World& world, const Registry& registry) {
    const auto isMachinery = [&](const Element* classifier) {
        return classifier->is(Metaclass::Behavior) ||
               std::ranges::count(registry.singletons(), classifier) > 0;
    };
    const Value all = world.locus().extent(nullptr);
    Value made;
    for (const Value& object : all.items())
        if (std::ranges::none_of(typeOf(object)->classifiers(), isMachinery))
            made.append(world.heap(), object);
    return made;
}

void ValueWriter::writeList(const Value& values) {
    budget_.admit(values);
    json_.beginArray();
    for (const Value& value : values.items())
        writeSingle(value);
    json_.end();
}

void ValueWriter::write(const Value& value) {
    if (value.is(ValueKind::List))
        return writeList(value);
    budget_.admit(value);
    writeSingle(value);
}

void ValueWriter::writeByName(const Elements& parameters, std::span<const Value> values) {
    const std::vector<std::string> names = distinctNames(parameters);
    json_.beginObject();
    for (std::size_t i = 0; i < names.size(); ++i) {
        json_.key(names[i]);
        writeList(i < values.size() ? values[i] : Value());
    }
    json_.end();
}

void ValueWriter::writeWatched(std::span<const Watch> watches, const WatchedResult& result) {
    if (hasStates(result.context))
        writeStates(json_, stateNamesOf(result.context));
    if (result.verdicts)
        writeVerdicts(json_, *result.verdicts);
    if (watches.empty())
        return;
    json_.key("watches").beginObject();
    for (std::size_t i = 0; i < watches.size(); ++i) {
        json_.key(watches[i].text());
        writeList(i < result.watches.size() ? result.watches[i] : Value());
    }
    json_.end().key("series").beginObject();
    // A budget for each point would be too much.
    const auto annotator = std::exchange(annotator_, {});
    for (std::size_t i = 0; i < result.series.size(); ++i)
        writeSeries(watches[i].text(), result.series[i]);
    annotator_ = annotator;
    json_.end();
}

void ValueWriter::writeSeries(std::string_view name, const TimeSeries& series) {
    json_.key(name).beginArray();
    for (const auto& [time, value] : series.points()) {
        json_.beginObject().key("time").real(time).key("value");
        writeList(value);
        json_.end();
    }
    json_.end();
}

void ValueWriter::writeObjects(const Value& objects) {
    json_.beginArray();
    for (const Value& object : objects.items())
        writeSingle(object);
    while (!postponed_.empty())
        for (const Value& object : std::exchange(postponed_, {}))
            if (!described_.contains(object.as<Object>().serial()))
                writeSingle(object);
    json_.end();
}

void ValueWriter::writeSingle(const Value& value) {
    begin(value);
    while (!levels_.empty()) {
        const Level level = levels_.back();
        if (level.rest.empty()) {
            levels_.pop_back();
            json_.end();
            beginSlot(*level.owner, level.slot + 1);
        } else {
            levels_.back().rest = level.rest.subspan(1);
            begin(level.rest.front());
        }
    }
}

void ValueWriter::begin(const Value& value) {
    budget_.poll();
    switch (value.kind()) {
    case ValueKind::None: json_.null(); break;
    case ValueKind::Boolean: json_.boolean(value.asBoolean()); break;
    case ValueKind::Integer: json_.integer(value.asInteger()); break;
    case ValueKind::Real: json_.real(value.asReal()); break;
    case ValueKind::String: json_.string(value.asString()); break;
    case ValueKind::Natural:
        value.asInteger() == Value::unlimited ? json_.string("*") : json_.integer(value.asInteger());
        break;
    case ValueKind::Literal:
        json_.beginObject().key("type").string(value.asLiteral().owner()->name());
        json_.key("literal").string(value.asLiteral().name()).end();
        break;
    case ValueKind::Data:
        json_.beginObject().key("type").string(typeOf(value)->name()).key("features").beginObject();
        beginSlot(value.as<StructuredValue>(), 0);
        break;
    case ValueKind::Object: beginObject(value); break;
    case ValueKind::Native:
        writeNativeMembers(json_.beginObject(), value);
        if (annotator_)
            annotator_(json_, value);
        json_.end();
        break;
    default: json_.beginObject().key("text").string(toText(value)).end();
    }
}

void ValueWriter::beginObject(const Value& value) {
    const auto& object = value.as<Object>();
    json_.beginObject().key("object").count(object.serial());
    const bool isTooDeep = levels_.size() >= deepestObject && !isBare(object);
    if (isTooDeep && !described_.contains(object.serial()))
        postponed_.push_back(value);
    if (isTooDeep || !described_.insert(object.serial()).second) {
        json_.end();
        return;
    }
    budget_.admit(object.slots());
    json_.key("types").beginArray();
    for (const Element* classifier : object.type().classifiers())
        json_.string(classifier->name());
    json_.end();
    if (hasStates(value))
        writeStates(json_, stateNamesOf(value));
    json_.key("features").beginObject();
    beginSlot(object, 0);
}

/// After the last slot, this ends the features and the value.
void ValueWriter::beginSlot(const StructuredValue& owner, std::size_t slot) {
    if (slot == owner.slots().size()) {
        json_.end().end();
        return;
    }
    std::vector<std::string>& names = slotNames_[&owner.type()];
    if (names.empty())
        names = distinctNames(owner.type().attributes());
    json_.key(names[slot]).beginArray();
    levels_.push_back({owner.slots()[slot].items(), &owner, slot});
}

std::string outputsText(const Elements& parameters, std::span<const Value> values, bool showsEmpty) {
    const std::vector<std::string> names = distinctNames(parameters);
    Listing listing;
    for (std::size_t i = 0; i < names.size(); ++i)
        if (showsEmpty || !values[i].empty())
            listing.add(names[i], values[i]);
    return std::move(listing.text);
}

std::string watchesText(std::span<const Watch> watches, std::span<const Value> values, bool showsEmpty) {
    Listing listing;
    for (std::size_t i = 0; i < values.size(); ++i)
        if (!watches[i].isImplied() && (showsEmpty || !values[i].empty()))
            listing.add(watches[i].text(), values[i]);
    return std::move(listing.text);
}

std::string objectsText(std::span<const Value> values, std::size_t most, bool showsBare) {
    std::deque<const Value*> found;
    std::unordered_set<const Box*> seen;
    const auto find = [&](std::span<const Value> slots) {
        for (const Value& slot : slots)
            for (const Value& item : slot.items())
                if (typeOf(item) && seen.insert(&item.as<Box>()).second)
                    found.push_back(&item);
    };
    find(values);
    Listing listing;
    std::size_t count = 0;
    for (; !found.empty(); found.pop_front()) {
        const Value& value = *found.front();
        find(value.as<StructuredValue>().slots());
        if (value.is(ValueKind::Object) && (showsBare || hasStates(value) || !isBare(value.as<Object>())) &&
            ++count <= most)
            listing.addObject(value);
    }
    if (count > most)
        listing.text += fmt::format("… and {} more objects\n", count - most);
    return std::move(listing.text);
}

} // namespace fumlvm
