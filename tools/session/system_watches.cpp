#include "tools/session/system_watches.h"

#include "library/parametrics/parametrics.h"
#include "tools/session/entries.h"
#include "vm/assembly/parts.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm {
namespace {

constexpr std::size_t mostWatches = 64;
constexpr std::string_view verdictPrefix = "holds(";

struct Holder {
    const Element* type;
    std::string path;       ///< As the user would write it.
    std::string expression; ///< With its names in quotes.
};

/// The classes that the entry's system is built of, the whole first.
std::vector<const Blueprint*> blueprintsOf(const Program& program, const Entry& entry) {
    std::vector<const Blueprint*> all;
    all.reserve(program.blueprints.ofClassifiers.size());
    for (const auto& [classifiers, blueprint] : program.blueprints.ofClassifiers)
        all.push_back(&blueprint);
    const Element* self = &classOfSelf(*entry.element);
    Elements types{self};
    std::unordered_set<const Element*> seen{self};
    for (std::size_t i = 0; i < types.size(); ++i) // NOLINT(modernize-loop-convert): it grows
        for (const Element* property : attributesOf(*types[i]))
            if (assembly::holdsObjects(*property) && property->ref("type") &&
                seen.insert(property->ref("type")).second)
                types.push_back(property->ref("type"));
    // An instance may give a part an object of a specialization.
    std::erase_if(all, [&](const Blueprint* blueprint) {
        return std::ranges::none_of(Type(blueprint->classifiers).ancestors(),
                                    [&](const Element* each) { return seen.contains(each); });
    });
    return all;
}

} // namespace

std::vector<Watch> valueWatches(Compiler& compiler, const Entry& entry) {
    std::vector<Watch> watches;
    std::vector<Holder> holders{{&classOfSelf(*entry.element), "", "self"}};
    for (std::size_t i = 0; i < holders.size() && i < 4 * mostWatches; ++i)
        for (const Element* property : membersOf({holders[i].type}, "ownedAttribute")) {
            const std::string_view name = property->name();
            if (name.empty() || name.find_first_of("'\\") != std::string_view::npos ||
                watches.size() == mostWatches)
                continue;
            Holder member{property->ref("type"),
                          fmt::format("{}{}{}", holders[i].path, i == 0 ? "" : ".", name),
                          fmt::format("{}._'{}'", holders[i].expression, name)};
            if (!assembly::holdsObjects(*property))
                watches.emplace_back(member.path, Watch(compiler, entry, member.expression).routine());
            else if (member.type && isPart(*property) && !isConstraintProperty(*property))
                holders.push_back(std::move(member));
        }
    return watches;
}

std::vector<Watch> verdictWatches(Compiler& compiler, const Entry& entry) {
    Elements constraints;
    for (const Blueprint* blueprint : blueprintsOf(compiler.finish(), entry))
        for (const Relation& relation : blueprint->relations)
            if (relation.kind == Relation::Kind::Condition || relation.kind == Relation::Kind::Equality)
                constraints.push_back(relation.constraint);
    std::ranges::sort(constraints, {}, &Element::index);
    constraints.erase(std::unique(constraints.begin(), constraints.end()), constraints.end());
    constraints.resize(std::min(constraints.size(), mostWatches));
    std::vector<Watch> watches;
    std::unordered_map<std::string, int> uses;
    for (const Element* constraint : constraints) {
        const Native holds{[constraint](Call& call) {
            for (const ConstraintVerdict& verdict : verdictsOf(call[0], constraint))
                if (verdict.holds)
                    call.result().append(call.heap(), Value::boolean(*verdict.holds));
        }};
        const std::string name = nameOfConstraint(*constraint);
        const int use = ++uses[name];
        watches.emplace_back(
            fmt::format("{}{}{})", verdictPrefix, name, use > 1 ? fmt::format("#{}", use) : ""),
            compiler.addNative(holds, 0, 1, true));
    }
    return watches;
}

std::optional<std::string_view> constraintWatchedBy(std::string_view text) {
    if (!text.starts_with(verdictPrefix) || !text.ends_with(')'))
        return std::nullopt;
    return text.substr(verdictPrefix.size(), text.size() - verdictPrefix.size() - 1);
}

} // namespace fumlvm
