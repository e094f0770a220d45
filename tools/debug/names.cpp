#include "tools/debug/names.h"

#include "tools/session/entries.h"
#include "vm/model/alf.h"
#include "vm/model/uml.h"

#include <algorithm>

namespace fumlvm::debug {
namespace {

void addLocal(std::vector<Local>& locals, std::string name, const Element& element, Index cell) {
    const auto same =
        std::ranges::find_if(locals, [&](const Local& each) { return each.variable.name == name; });
    if (same != locals.end() && same->variable.element == &element)
        same->outputCell = cell;
    else if (same == locals.end() && !name.empty() && cell != noIndex)
        locals.push_back({{std::move(name), element.ref("type"), &element}, cell});
}

void addParameters(std::vector<Local>& locals, const Elements& parameters, Index firstCell) {
    for (Index i = 0; std::string & name : distinctNames(parameters)) {
        addLocal(locals, std::move(name), *parameters[i], firstCell + i);
        ++i;
    }
}

void addVariables(std::vector<Local>& locals, const Activity& activity, const Element& owner) {
    for (const auto& [variable, cell] : activity.variables)
        if (variable->owner() == &owner)
            addLocal(locals, std::string(variable->name()), *variable, cell);
}

void addLocalNames(std::vector<Local>& locals, const Routine& behavior, int line) {
    if (!behavior.code)
        return;
    for (const NamedRegister& local : behavior.code->locals)
        if (line >= local.firstLine && line <= local.lastLine)
            addLocal(locals, std::string(local.variable->name()), *local.variable, local.held);
}

} // namespace

Viewpoint viewpointOf(const CallView& frame) {
    const Type* type = typeOf(frame.context);
    return {frame.site, frame.activity,
            type && !type->classifiers().empty() ? type->classifiers().front() : nullptr};
}

const Node* nodeAt(const Activity& activity, const Element* site) {
    while (site && !site->is(Metaclass::Action))
        site = site->owner();
    const auto found = std::ranges::find_if(
        activity.nodes, [&](const Node& node) { return node.element == site && node.isAction(); });
    return found == activity.nodes.end() ? nullptr : &*found;
}

std::vector<Local> localsAt(Compiler& compiler, const Viewpoint& viewpoint) {
    std::vector<Local> locals;
    if (const Entry* entry = viewpoint.entry) {
        addParameters(locals, entry->outputs, 0);
        addParameters(locals, entry->inputs, static_cast<Index>(entry->outputs.size()));
    }
    if (const Element* behavior = viewpoint.site ? behaviorWithText(*viewpoint.site) : nullptr)
        addLocalNames(locals, compiler.behavior(*behavior), viewpoint.site->line());
    if (!viewpoint.activity)
        return locals;
    const Activity& activity = *viewpoint.activity;
    if (const Node* action = nodeAt(activity, viewpoint.site))
        for (const Index index : action->inputs)
            if (const Node& pin = activity.nodes[index]; pin.element)
                addLocal(locals, std::string(pin.element->name()), *pin.element, pin.cell);
    for (const Element* outer = viewpoint.site; outer && outer != activity.element; outer = outer->owner())
        addVariables(locals, activity, *outer);
    addVariables(locals, activity, *activity.element);
    addParameters(locals, inputsOf(*activity.element), activity.inputCells.begin);
    addParameters(locals, outputsOf(*activity.element), activity.outputCells.begin);
    return locals;
}

} // namespace fumlvm::debug
