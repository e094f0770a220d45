#include "vm/compile/answers.h"

#include "vm/compile/conditions.h"
#include "vm/model/uml.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm {
namespace {

using Names = std::vector<std::string>;

/// Without brackets, and with one blank for each run of them: diagrams break names over lines.
std::string plainName(std::string_view text) {
    std::string spaced(withoutBrackets(text));
    std::ranges::replace_if(spaced, [](char c) { return c == '\n' || c == '\r' || c == '\t'; }, ' ');
    const std::vector<std::string_view> words = split(spaced, " ");
    return join({words.begin(), words.end()}, " ");
}

/// A pin goes by the name of its action, and a nameless action by that of what it calls or sends.
std::string nodeName(const Element* node) {
    if (node && node->is(Metaclass::Pin))
        node = node->owner();
    const Element* subject = node && node->name().empty() ? subjectOf(*node) : node;
    return subject ? plainName(subject->name()) : "";
}

std::string guardName(const Element& edge) {
    const Element* guard = edge.ref("guard");
    const Element* specification = guard ? specificationOf(*guard) : nullptr;
    if (!specification)
        return guard ? plainName(guard->name()) : "";
    if (specification->is(Metaclass::LiteralBoolean))
        return specification->flag("value") ? "true" : "false";
    const Element* instance = specification->ref("instance");
    return plainName(instance ? instance->name()
                              : specification->text("symbol").value_or(guardText(*specification)));
}

/// The ways to name a branch, from the most telling to the least.
std::array<std::string, 4> namesOfBranch(const Element& edge) {
    return {"#" + std::string(edge.id()), guardName(edge), plainName(edge.name()),
            nodeName(edge.ref("target"))};
}

struct Junction {
    const Element* node = nullptr;
    Elements incoming;
    Elements outgoing;
};

/// The nodes and vertices at which a run may have to choose, in the file's order.
std::vector<Junction> junctionsOf(const Model& model) {
    std::map<std::uint32_t, Junction> all;
    for (const Element& edge : model.elements()) {
        if (!edge.is(Metaclass::ActivityEdge) && !edge.is(Metaclass::Transition))
            continue;
        if (const Element* source = edge.ref("source")) {
            all[source->index()].node = source;
            all[source->index()].outgoing.push_back(&edge);
        }
        if (const Element* target = edge.ref("target"))
            all[target->index()].incoming.push_back(&edge);
    }
    const auto isGuarded = [](const Element* edge) { return !isTrivialGuard(edge->ref("guard")); };
    std::vector<Junction> junctions;
    for (auto& [index, junction] : all)
        if (junction.node && (junction.node->is(Metaclass::DecisionNode) ||
                              (junction.node->is(Metaclass::Vertex) && junction.outgoing.size() > 1) ||
                              std::ranges::any_of(junction.outgoing, isGuarded)))
            junctions.push_back(std::move(junction));
    return junctions;
}

std::vector<const Junction*> junctionsNamed(const std::vector<Junction>& junctions, const std::string& name) {
    std::vector<const Junction*> named;
    std::vector<const Junction*> following;
    const auto comesFromIt = [&](const Element* edge) { return nodeName(edge->ref("source")) == name; };
    for (const Junction& junction : junctions) {
        const Element& node = *junction.node;
        if (nodeName(&node) == name || (name.starts_with('#') && node.id() == name.substr(1)))
            named.push_back(&junction);
        else if ((node.is(Metaclass::DecisionNode) || node.is(Metaclass::Pseudostate)) &&
                 std::ranges::any_of(junction.incoming, comesFromIt))
            following.push_back(&junction);
    }
    // A state has branches of its own, and may also stand before a choice.
    if (std::ranges::all_of(named, [](const Junction* each) { return each->node->is(Metaclass::State); }))
        named.insert(named.end(), following.begin(), following.end());
    return name.empty() ? std::vector<const Junction*>() : named;
}

const Element* branchNamed(const Junction& junction, const std::string& name) {
    for (std::size_t way = 0; way < 4 && !name.empty(); ++way) {
        Elements found = junction.outgoing;
        std::erase_if(found, [&](const Element* edge) { return namesOfBranch(*edge)[way] != name; });
        if (found.size() > 1)
            throw Error("bad-input",
                        fmt::format("{} branches of '{}' are called '{}'", found.size(),
                                    junction.node->label(), name),
                        fmt::format("name one by its id, as in #{}", found.front()->id()),
                        junction.node->location());
        if (!found.empty())
            return found.front();
    }
    return nullptr;
}

std::string offerOf(const std::string& wanted, Names names, std::string_view what) {
    constexpr std::size_t mostListed = 20;
    if (std::string nearest = didYouMean(wanted, names); !nearest.empty() || names.empty())
        return nearest;
    const bool isCut = names.size() > mostListed;
    names.resize(std::min(names.size(), mostListed));
    return fmt::format("the {} are '{}'{}", what, join(names, "', '"), isCut ? " and more" : "");
}

Error noSuchDecision(const std::string& name, const std::vector<Junction>& junctions) {
    Names names;
    for (const Junction& junction : junctions)
        names.push_back(decisionName(
            *junction.node, junction.incoming.empty() ? nullptr : junction.incoming.front()->ref("source")));
    return {"bad-input", fmt::format("there is no decision '{}' to choose at", name),
            offerOf(name, std::move(names), "decisions")};
}

Error noSuchBranch(const std::string& name, const Junction& junction) {
    Names names;
    for (const Element* edge : junction.outgoing)
        names.push_back(branchName(*edge));
    return {"bad-input", fmt::format("'{}' has no branch '{}'", junction.node->label(), name),
            offerOf(name, std::move(names), "branches"), junction.node->location()};
}

/// An edge of each decision that the text fits. Either name may have an = of its own.
Elements edgesMeantBy(std::string_view text, const std::vector<Junction>& junctions) {
    std::optional<Error> refusal;
    for (std::size_t at = text.find('='); at != std::string_view::npos; at = text.find('=', at + 1)) {
        const std::string branch = plainName(text.substr(at + 1));
        Elements edges;
        for (const Junction* junction : junctionsNamed(junctions, plainName(text.substr(0, at)))) {
            if (const Element* edge = branchNamed(*junction, branch))
                edges.push_back(edge);
            else if (!refusal)
                refusal = noSuchBranch(branch, *junction);
        }
        if (!edges.empty())
            return edges;
    }
    if (text.find('=') == std::string_view::npos)
        throw Error("bad-input", fmt::format("'{}' names no branch", text), "write DECISION=BRANCH");
    throw refusal ? Error(*refusal) : noSuchDecision(plainName(text.substr(0, text.rfind('='))), junctions);
}

} // namespace

Answers::Answers(const Model& model, const std::vector<std::string>& texts) {
    const std::vector<Junction> junctions = texts.empty() ? std::vector<Junction>() : junctionsOf(model);
    for (const std::string& text : texts)
        for (const Element* edge : edgesMeantBy(text, junctions))
            edges_[edge->ref("source")].push_back(edge);
}

Elements Answers::to(const Element& decision) const {
    const auto found = edges_.find(&decision);
    return found == edges_.end() ? Elements() : found->second;
}

std::string decisionName(const Element& decision, const Element* before) {
    for (const Element* node : {&decision, before})
        if (std::string name = nodeName(node); !name.empty())
            return name;
    return "#" + std::string(decision.id());
}

std::string branchName(const Element& edge) {
    auto [id, guard, name, target] = namesOfBranch(edge);
    if (!guard.empty() && guard != "true")
        return guard;
    return !name.empty() ? name : !target.empty() ? target : id;
}

} // namespace fumlvm
