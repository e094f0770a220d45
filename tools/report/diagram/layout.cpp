#include "tools/report/diagram/layout.h"

#include "tools/report/diagram/nesting.h"
#include "tools/report/diagram/notation.h"

#include <deque>

namespace fumlvm::report {
namespace {

/// Beyond these, Graphviz takes minutes, or refuses the size of a box.
bool suitsGraphviz(const Graph& graph) {
    constexpr std::size_t mostParts = 1200;
    constexpr double longestSide = 60'000;
    constexpr std::size_t mostCycles = 200; // Of transitions, whose labels make crossings dear.
    const bool isTangled = graph.keepsEdgesApart && graph.edges.size() > graph.vertices.size() + mostCycles;
    return !isTangled && graph.vertices.size() + graph.edges.size() <= mostParts &&
           std::ranges::all_of(graph.vertices, [](const Graph::Vertex& vertex) {
               return std::max(vertex.box.width, vertex.box.height) < longestSide;
           });
}

Diagnostic warningFrom(const Error& error, std::string_view consequence) {
    Diagnostic warning = error.diagnostic();
    warning.severity = Severity::Warning;
    warning.message += consequence;
    return warning;
}

/// `program` is cleared if it is of no use.
void layOutGraphs(std::vector<Graph*> graphs, std::string& program, Diagnostics& warnings) {
    const auto rest = std::ranges::partition(
        graphs, [&](const Graph* graph) { return !program.empty() && suitsGraphviz(*graph); });
    auto firstLeft = rest.begin();
    try {
        if (firstLeft != graphs.begin())
            layOutWithGraphviz({graphs.begin(), firstLeft}, program);
    } catch (const Error& error) {
        warnings.push_back(warningFrom(error, ", so the diagrams have a simpler layout"));
        if (warnings.back().code == "missing-tool")
            warnings.back().remedy = "install Graphviz: 'apt install graphviz', or see graphviz.org/download";
        program.clear();
        firstLeft = graphs.begin();
    }
    std::for_each(firstLeft, graphs.end(), [](Graph* graph) { layOutInLayers(*graph); });
}

/// From the inside out, and all drawings abreast, so that Graphviz starts once for each depth.
void layOutAutomatically(const std::vector<Drawing*>& drawings, std::string program, Diagnostics& warnings) {
    std::deque<Nesting> nestings;
    std::size_t deepest = 0;
    for (Drawing* drawing : drawings)
        deepest = std::max(deepest, nestings.emplace_back(*drawing).depth());
    for (std::size_t depth = deepest + 1; depth-- > 0;) {
        std::vector<Graph*> graphs;
        for (Nesting& nesting : nestings)
            std::ranges::copy(nesting.open(depth), std::back_inserter(graphs));
        layOutGraphs(std::move(graphs), program, warnings);
        for (Nesting& nesting : nestings)
            nesting.close(depth);
    }
    for (std::size_t i = 0; i < drawings.size(); ++i) {
        nestings[i].finish();
        drawings[i]->layout = program.empty() ? "builtin" : "graphviz";
    }
}

} // namespace

Diagnostics layOut(std::span<Drawing> drawings, const LayoutOptions& options) {
    Diagnostics warnings;
    std::map<std::string, Notation> notations;
    std::vector<Drawing*> unplaced;
    for (Drawing& drawing : drawings) {
        if (!drawing.layout.empty())
            continue;
        const std::string& path = drawing.subject().document().path;
        const auto [notation, isNew] = notations.try_emplace(path);
        try {
            if (isNew && options.usesNotation)
                notation->second = Notation(path);
        } catch (const Error& error) {
            warnings.push_back(warningFrom(error, ", so its layout is not used"));
        }
        if (!notation->second.applyTo(drawing))
            unplaced.push_back(&drawing);
    }
    layOutAutomatically(unplaced, options.dot, warnings);
    return warnings;
}

} // namespace fumlvm::report
