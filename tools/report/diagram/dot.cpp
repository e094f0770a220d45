#include "tools/report/diagram/export.h"

#include <fmt/core.h>

namespace fumlvm::report {
namespace {

/// Within quotes, Graphviz still reads backslashes and HTML entities.
std::string dotString(const Caption& caption) {
    std::string text;
    for (const auto* lines : {&caption.title, &caption.note}) {
        for (const std::string& line : *lines) {
            text += text.empty() ? "" : "\\n";
            for (const char c : line) {
                if (c == '"' || c == '\\')
                    text += '\\';
                text += c == '&' ? "&amp;" : std::string(1, static_cast<unsigned char>(c) < ' ' ? ' ' : c);
            }
        }
    }
    return '"' + text + '"';
}

/// A state's rows come below its name.
std::string dotLabel(const Shape& shape) {
    Caption caption = shape.caption;
    for (const Row& row : shape.rows)
        std::ranges::copy(row.caption.note, std::back_inserter(caption.note));
    return dotString(caption);
}

std::string dotAttributes(const Shape& shape) {
    const std::string label = dotLabel(shape);
    const auto marked = [&](std::string_view sign) {
        return fmt::format(R"(label="{}", fixedsize=true, {})", sign,
                           shape.caption.empty() ? "" : "xlabel=" + label + ", ");
    };
    const std::string beside = marked("");
    switch (shape.form) {
    case Form::Initial: return beside + "shape=circle, style=filled, fillcolor=black, width=0.22";
    case Form::Final: return beside + "shape=doublecircle, style=filled, fillcolor=black, width=0.18";
    case Form::FlowFinal: return R"(label="×", fixedsize=true, shape=circle, width=0.28)";
    case Form::Junction: return beside + "shape=circle, style=filled, fillcolor=black, width=0.14";
    case Form::ShallowHistory: return marked("H") + "shape=circle, width=0.34";
    case Form::DeepHistory: return marked("H*") + "shape=circle, width=0.34";
    case Form::EntryPoint: return beside + "shape=circle, width=0.2";
    case Form::ExitPoint: return marked("×") + "shape=circle, width=0.2";
    case Form::Terminate: return marked("×") + "shape=plaintext, fontsize=24, width=0.3, height=0.3";
    case Form::Missing: return marked("?") + "shape=circle, style=dashed, width=0.28";
    case Form::Bar: return beside + "style=filled, fillcolor=black, width=0.8, height=0.06";
    case Form::Diamond: return beside + "shape=diamond, width=0.35, height=0.35";
    case Form::Pin: return beside + "width=0.14, height=0.14";
    case Form::Expansion: return beside + "width=0.42, height=0.14";
    case Form::Object: return "label=" + label;
    case Form::Send: return "shape=cds, label=" + label;
    default: return "style=rounded, label=" + label;
    }
}

class DotWriter {
public:
    explicit DotWriter(const Drawing& drawing) : drawing_(drawing), contents_(drawing.shapes.size()) {
        std::vector<std::size_t> holders;
        holders.reserve(drawing.shapes.size());
        for (const Shape& shape : drawing.shapes)
            holders.push_back(shape.parent);
        for (std::size_t i = drawing.shapes.size(); i-- > 0;)
            for (const std::size_t member : drawing.shapes[i].members)
                holders[member] = i;
        for (std::size_t i = 1; i < holders.size(); ++i)
            contents_[holders[i]].push_back(i);
    }

    std::string write() {
        text_ = fmt::format("digraph {} {{\n  graph [label={}, labelloc=t, labeljust=l, compound=true, "
                            "fontname=Helvetica];\n"
                            "  node [shape=box, fontname=Helvetica, fontsize=11];\n"
                            "  edge [arrowhead=vee, fontname=Helvetica, fontsize=9];\n",
                            drawing_.isMachine()     ? "machine"
                            : drawing_.isStructure() ? "structure"
                                                     : "activity",
                            dotString(drawing_.shapes.front().caption));
        for (const std::size_t child : contents_.front())
            writeShape(child, "  ");
        for (const Link& link : drawing_.links)
            writeLink(link);
        return text_ + "}\n";
    }

private:
    /// A submachine state is one too, if it has connection points to hold.
    bool isCluster(std::size_t index) const {
        const Shape& shape = drawing_.shapes[index];
        return shape.isContainer() || shape.isGroup() || (shape.isState() && !contents_[index].empty());
    }

    bool isOrthogonal(const Shape& region) const {
        return std::ranges::any_of(contents_[region.parent], [&](std::size_t sibling) {
            return drawing_.shapes[sibling].form == Form::Region && &drawing_.shapes[sibling] != &region;
        });
    }

    void writeShape(std::size_t index, const std::string& indent) {
        const Shape& shape = drawing_.shapes[index];
        if (shape.form == Form::Region && !isOrthogonal(shape)) {
            for (const std::size_t child : contents_[index])
                writeShape(child, indent);
            return;
        }
        if (!isCluster(index)) {
            text_ += fmt::format("{}n{} [{}];\n", indent, index, dotAttributes(shape));
            return;
        }
        text_ +=
            fmt::format("{0}subgraph cluster{1} {{\n{0}  graph [label={2}, fontsize=10, style=\"{3}\"];\n",
                        indent, index, dotLabel(shape),
                        shape.form == Form::Lane ? "solid"
                        : shape.isState()        ? "rounded"
                                                 : "rounded,dashed");
        // An edge can end at a cluster only by way of a node in it.
        if (!shape.isGroup() && shape.form != Form::Region)
            text_ += fmt::format("{}  n{} [shape=point, style=invis];\n", indent, index);
        for (const std::size_t child : contents_[index])
            writeShape(child, indent + "  ");
        text_ += indent + "}\n";
    }

    /// An action's pin becomes a label at the end of the edge.
    void writeLink(const Link& link) {
        std::string attributes = "label=" + dotString(link.caption);
        const auto endAt = [&](std::size_t index, std::string_view end) {
            const Shape& shape = drawing_.shapes[index];
            const std::size_t other = link.source + link.target - index;
            if (isCluster(index) && other != index && !drawing_.holds(index, other))
                attributes += fmt::format(", l{}=cluster{}", end, index);
            if (shape.form != Form::Pin || drawing_.shapes[shape.parent].isContainer())
                return index;
            attributes += fmt::format(", {}label={}, {}", end, dotString(shape.caption),
                                      end == "head" ? "arrowhead=oboxvee" : "dir=both, arrowtail=obox");
            return shape.parent;
        };
        const std::size_t tail = endAt(link.source, "tail");
        const std::size_t head = endAt(link.target, "head");
        if (drawing_.isStructure())
            attributes += ", dir=none";
        text_ += fmt::format("  n{} -> n{} [{}];\n", tail, head, attributes);
    }

    const Drawing& drawing_;
    std::vector<std::vector<std::size_t>> contents_;
    std::string text_;
};

} // namespace

std::string dotFile(const Drawing& drawing) {
    return DotWriter(drawing).write();
}

} // namespace fumlvm::report
