#include "tools/session/value_tree.h"

#include "vm/assembly/parts.h"
#include "vm/runtime/active_states.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>
#include <ranges>

namespace fumlvm {
namespace {

constexpr std::size_t mostLines = 100;
/// Paths and indents grow with the depth, so their total would with its square.
constexpr std::size_t deepest = 64;

/// Visits a whole's values, and then each of its parts in the same way.
class TreeWalk {
public:
    struct Line {
        std::size_t depth = 0;
        std::string name;
        std::string path;
        Value value;
        bool isPart = false;
    };

    TreeWalk(World& world, bool withParameters) : world_(world), withParameters_(withParameters) {}

    void visit(const Value& whole, const std::function<void(const Line&)>& visitor) {
        seen_ = {&whole.as<Box>()};
        for (std::vector<Line> pending{{.value = whole, .isPart = true}}; !pending.empty();) {
            const Line line = std::move(pending.back());
            pending.pop_back();
            visitor(line);
            if (line.isPart && line.depth < deepest) {
                std::vector<Line> inner = linesIn(line);
                std::ranges::move(std::views::reverse(inner), std::back_inserter(pending));
            }
        }
    }

private:
    struct Member {
        const Element* property;
        std::string name;
        bool holdsObjects;
    };

    const std::vector<Member>& membersOfType(const Type& type) {
        const auto [entry, isNew] = members_.try_emplace(&type);
        if (!isNew)
            return entry->second;
        for (const Element* property : membersOf(type.classifiers(), "ownedAttribute"))
            if (withParameters_ || !isConstraintProperty(*property))
                entry->second.push_back({property, nameOfRole(*property), assembly::holdsObjects(*property)});
        std::ranges::stable_partition(entry->second, std::not_fn(&Member::holdsObjects));
        return entry->second;
    }

    std::vector<Line> linesIn(const Line& part) {
        std::vector<Line> lines;
        const auto add = [&](const std::string& name, const Value& value, bool isPart) {
            lines.push_back(
                {part.depth + 1, name, part.path.empty() ? name : part.path + "." + name, value, isPart});
        };
        for (const auto& [property, name, holdsObjects] : membersOfType(*typeOf(part.value))) {
            const Value values = valuesOf(world_, part.value, *property);
            if (!holdsObjects &&
                (!values.empty() || !property->flag("isDerived") || !property->ref("defaultValue")))
                add(name, values, false);
            for (std::size_t i = 0; holdsObjects && i < values.size(); ++i)
                if (const Value& object = values.items()[i]; isShown(object))
                    add(values.size() == 1 ? name : fmt::format("{}[{}]", name, i + 1), object,
                        isFirstSight(object, part.value));
        }
        return lines;
    }

    /// Most ports have nothing in them.
    static bool isShown(const Value& object) {
        return !isInteractionPoint(object) || !typeOf(object)->attributes().empty() || hasStates(object);
    }

    /// A part is shown in its container, and an object that is only referred to where that first happens.
    bool isFirstSight(const Value& object, const Value& holder) {
        const Placement* placement = placementOf(object);
        return placement && (placement->container.empty() || equal(placement->container, holder)) &&
               seen_.insert(&object.as<Box>()).second;
    }

    World& world_;
    bool withParameters_;
    std::unordered_map<const Type*, std::vector<Member>> members_;
    std::unordered_set<const Box*> seen_;
};

std::string lineText(const TreeWalk::Line& line, PrintBudget& budget) {
    std::string text(2 * line.depth, ' ');
    if (line.isPart) {
        text += line.depth == 0 ? toText(line.value)
                                : fmt::format("{}: {}", line.name, typeOf(line.value)->name());
        return text + statesText(line.value) + '\n';
    }
    text += line.name + (line.value.empty() ? " = (no value)" : " = ");
    if (!line.value.empty())
        writeText(line.value, [&](std::string_view piece) { text += piece; }, budget);
    return text + '\n';
}

std::string titleOf(const ConstraintVerdict& verdict) {
    const std::string name = nameOfConstraint(*verdict.constraint);
    const bool endsInName = verdict.path == name || verdict.path.ends_with("." + name);
    return verdict.path.empty() ? name : endsInName ? verdict.path : verdict.path + "." + name;
}

std::string oneLine(std::string_view text) {
    const std::vector<std::string_view> lines = split(text, "\n");
    return join({lines.begin(), lines.end()}, " ");
}

/// It is never rounded to a certainty.
std::string chanceText(double probability) {
    if (probability > 0.9995)
        return "over 99.9 %";
    return probability < 0.0005 ? "under 0.1 %" : fmt::format("{:.1f} %", 100 * probability);
}

} // namespace

std::string treeText(World& world, const Value& whole, bool inFull) {
    std::string text;
    std::size_t count = 0;
    PrintBudget budget = textBudget();
    TreeWalk(world, inFull).visit(whole, [&](const TreeWalk::Line& line) {
        if (++count <= mostLines || inFull)
            text += lineText(line, budget);
    });
    if (count > mostLines && !inFull)
        text += fmt::format("  … and {} more, which --objects shows\n", count - mostLines);
    return text;
}

void writeTree(JsonWriter& json, ValueWriter& values, World& world, const Value& whole) {
    std::unordered_set<std::string> paths;
    json.key("values").beginObject();
    TreeWalk(world, false).visit(whole, [&](const TreeWalk::Line& line) {
        if (line.isPart || line.value.is(ValueKind::Object) || !paths.insert(line.path).second)
            return;
        json.key(line.path);
        values.writeList(line.value);
    });
    json.end();
}

std::string verdictsText(std::span<const ConstraintVerdict> verdicts, bool inFull) {
    constexpr std::size_t mostShown = 20;
    const std::size_t limit = inFull ? verdicts.size() : mostShown;
    // Of many, those that fail matter most.
    std::vector<const ConstraintVerdict*> shown;
    for (const ConstraintVerdict& verdict : verdicts)
        shown.push_back(&verdict);
    if (shown.size() > limit)
        std::ranges::stable_partition(
            shown, [](const ConstraintVerdict* verdict) { return verdict->holds != true; });
    std::string text;
    for (const ConstraintVerdict* verdict : shown | std::views::take(limit)) {
        text += fmt::format("{} {}: {}", titleOf(*verdict),
                            !verdict->holds   ? "has no verdict"
                            : *verdict->holds ? "holds"
                                              : "FAILS",
                            oneLine(verdict->text));
        if (!verdict->operands.empty())
            text += ", with " + verdict->operands;
        if (verdict->probability)
            text += fmt::format(" (the probability that it holds is {})", chanceText(*verdict->probability));
        text += '\n';
    }
    if (shown.size() > limit)
        text += fmt::format("… and {} more verdicts, which --objects shows\n", shown.size() - limit);
    return text;
}

void writeVerdicts(JsonWriter& json, std::span<const ConstraintVerdict> verdicts) {
    json.key("verdicts").beginArray();
    for (const ConstraintVerdict& verdict : verdicts) {
        json.beginObject().key("constraint").string(nameOfConstraint(*verdict.constraint)).key("holds");
        verdict.holds ? json.boolean(*verdict.holds) : json.null();
        if (verdict.probability)
            json.key("probability").real(*verdict.probability);
        json.key("path").string(verdict.path).key("text").string(verdict.text).end();
    }
    json.end();
}

} // namespace fumlvm
