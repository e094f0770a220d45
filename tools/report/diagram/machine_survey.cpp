#include "tools/report/diagram/machine_labels.h"
#include "tools/report/diagram/survey.h"
#include "vm/model/uml.h"

#include <deque>
#include <unordered_map>

namespace fumlvm::report {
namespace {

using machine::Lineage;

Form formOfVertex(const Lineage& vertex) {
    switch (kindOfVertex(vertex.front()).value_or(VertexKind::Junction)) {
    case VertexKind::State: break;
    case VertexKind::Final: return Form::Final;
    case VertexKind::Initial: return Form::Initial;
    case VertexKind::ShallowHistory: return Form::ShallowHistory;
    case VertexKind::DeepHistory: return Form::DeepHistory;
    case VertexKind::Junction: return Form::Junction;
    case VertexKind::Choice: return Form::Diamond;
    case VertexKind::Fork:
    case VertexKind::Join: return Form::Bar;
    case VertexKind::EntryPoint: return Form::EntryPoint;
    case VertexKind::ExitPoint: return Form::ExitPoint;
    case VertexKind::Terminate: return Form::Terminate;
    }
    if (vertex.nearest("submachine"))
        return Form::Submachine;
    // Tools leave an empty region in a state that once had substates.
    const bool hasContents = std::ranges::any_of(vertex.members("region"), [](const Lineage& region) {
        return region.nearest("subvertex") != nullptr;
    });
    return hasContents || vertex.nearest("connectionPoint") ? Form::Composite : Form::State;
}

/// Walks a state machine, and adds what it finds to a drawing. It takes whatever is there, however
/// ill-formed.
class MachineSurvey {
public:
    MachineSurvey(const Element& machine, Drawing& drawing) : machine_(machine), drawing_(drawing) {}

    void run() {
        add(Lineage(machine_), Form::Frame, 0);
        // Breadth first, as states may nest to any depth.
        for (std::size_t shape = 0; shape < lineages_.size(); ++shape)
            if (drawing_.shapes[shape].form == Form::Frame || drawing_.shapes[shape].isState())
                addInside(shape);
        for (const auto& [transition, region] : transitions_)
            addTransition(transition, region);
    }

private:
    bool isInherited(const Element& element) const {
        return &element != &machine_ && enclosing(element, Metaclass::StateMachine) != &machine_;
    }

    std::size_t add(const Lineage& lineage, Form form, std::size_t parent, Border border = Border::None) {
        Shape shape{&lineage.front(), form, parent, border, nameCaptionOf(lineage)};
        shape.isInherited = isInherited(lineage.front());
        if (shape.isState())
            shape.rows = rowsOfState(lineage);
        if (const Element* submachine = lineage.nearest("submachine");
            submachine && submachine->is(Metaclass::StateMachine))
            shape.opens.push_back(submachine);
        for (const Row& row : shape.rows)
            std::ranges::copy(row.particulars.opens, std::back_inserter(shape.opens));
        for (const Element* same : lineage.elements())
            shapes_.emplace(same, lineages_.size());
        lineages_.push_back(lineage);
        drawing_.shapes.push_back(std::move(shape));
        return lineages_.size() - 1;
    }

    void addInside(std::size_t state) {
        const Lineage& lineage = lineages_[state];
        for (const PropertyName key : PropertyNames{"connectionPoint", "connection"})
            for (const Lineage& point : lineage.members(key))
                addPoint(point, state);
        const std::vector<Lineage> regions = lineage.members("region");
        for (const Lineage& region : regions) {
            if (shapes_.contains(&region.front()))
                continue;
            const bool isDrawn = drawing_.shapes[state].isContainer();
            const std::size_t shape = isDrawn ? addRegion(region, state) : drawing_.shapes[state].parent;
            if (isDrawn && regions.size() == 1)
                drawing_.shapes[shape].caption = {};
            for (Lineage& transition : region.members("transition"))
                transitions_.emplace_back(std::move(transition), shape);
        }
    }

    std::size_t addRegion(const Lineage& region, std::size_t state) {
        const std::size_t shape = add(region, Form::Region, state);
        for (const Lineage& vertex : region.members("subvertex")) {
            // Some tools keep a state's entry and exit points in one of its regions.
            if (const Form form = formOfVertex(vertex); form == Form::EntryPoint || form == Form::ExitPoint)
                addPoint(vertex, state);
            else if (!shapes_.contains(&vertex.front()))
                add(vertex, form, shape);
        }
        return shape;
    }

    void addPoint(const Lineage& point, std::size_t state) {
        const bool isExit = kindOfVertex(point.front()) == VertexKind::ExitPoint;
        if (!shapes_.contains(&point.front()))
            add(point, isExit ? Form::ExitPoint : Form::EntryPoint, state,
                isExit ? Border::Bottom : Border::Top);
    }

    std::size_t endAt(const Element* vertex, std::size_t region) {
        if (const auto found = shapes_.find(vertex); found != shapes_.end())
            if (const Form form = drawing_.shapes[found->second].form;
                form != Form::Frame && form != Form::Region)
                return found->second;
        drawing_.shapes.push_back({.form = Form::Missing,
                                   .parent = region,
                                   .caption = {{}, wrapped(vertex ? vertex->name() : "", 1)}});
        return drawing_.shapes.size() - 1;
    }

    void addTransition(const Lineage& transition, std::size_t region) {
        const Element& element = transition.front();
        const std::string_view kind = element.text("kind").value_or("external");
        const std::size_t source = endAt(transition.nearest("source"), region);
        const Element* target = transition.nearest("target");
        const auto found = shapes_.find(target);
        const bool isInternal = kind == "internal" && drawing_.shapes[source].isState() &&
                                (!target || (found != shapes_.end() && found->second == source));
        Row row = rowOfTransition(transition, isInternal);
        row.particulars.isInherited = isInherited(element);
        if (isInternal)
            drawing_.shapes[source].rows.push_back(std::move(row));
        else
            drawing_.links.push_back({.element = &element,
                                      .source = source,
                                      .target = endAt(target, region),
                                      .caption = std::move(row.caption),
                                      .particulars = std::move(row.particulars),
                                      .isLocal = kind == "local"});
    }

    const Element& machine_;
    Drawing& drawing_;
    std::deque<Lineage> lineages_; ///< Of each shape but the missing ones, which come last.
    std::unordered_map<const Element*, std::size_t> shapes_;
    std::vector<std::pair<Lineage, std::size_t>> transitions_; ///< Each with the shape of its region.
};

} // namespace

void surveyMachine(const Element& machine, Drawing& drawing) {
    MachineSurvey(machine, drawing).run();
}

} // namespace fumlvm::report
