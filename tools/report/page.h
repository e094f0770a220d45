#pragma once

#include "tools/report/diagram/layout.h"
#include "tools/report/replay/recording.h"
#include "vm/model/model.h"

#include <map>

namespace fumlvm::report {

/// One self-contained HTML file. It keeps nothing of the models that are added to it.
class Page {
public:
    static constexpr int version = 1;

    Page(std::string title, LayoutOptions layout);

    /// Draws a model's activities and state machines: first `foremost`, which may be null, and those that the
    /// diagnostics or counts concern, as a large model's may not all fit. Null `counts` mean that nothing was
    /// run. Gives the layout's warnings, each once for the page.
    Diagnostics add(const Model& model, const Diagnostics& diagnostics, const FiringCounts* counts = nullptr,
                    const Element* foremost = nullptr);

    /// What is added to the indices of the next model's elements, to give their keys.
    std::size_t firstKey() const { return firstKey_; }

    /// The page's data, open for the members "run", "results", "bands", "sweep" and "tests". Its "run" must
    /// be of the first model.
    JsonWriter& data() { return data_; }
    /// Writes "diagnostics" and "unlisted" into the object that is open there.
    void writeDiagnostics(const Diagnostics& diagnostics);

    /// `diagnostics` are listed, and marked on the diagrams if add() was given them too.
    std::string html(const Diagnostics& diagnostics);

private:
    using Place = std::tuple<std::string, int, std::string, std::string>;

    std::vector<Drawing> drawingsThatFit(const Elements& subjects);
    void writeDiagram(const Drawing& drawing, const FiringCounts* counts);
    void writePlace(const Location& location);

    std::string title_;
    LayoutOptions layout_;
    JsonWriter data_;
    std::vector<std::string> diagrams_;
    std::size_t diagramBytes_ = 0;
    std::vector<std::string> undrawn_;
    /// An element's key on the page is its index, plus the sizes of the models before its own.
    std::size_t firstKey_ = 0;
    std::map<Place, std::size_t> keys_;
};

} // namespace fumlvm::report
