// The fourth pass starts here: the means to add steps, and the steps of parameters and constraints.

#include "vm/actions/actions.h"
#include "vm/compile/activity/compiler.h"
#include "vm/compile/sketch.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm {
namespace {

/// A parameter node may be of another type than its parameter; then the node's is the one that flows.
const Element* flowingType(const Element& node, const Element& parameter) {
    const Element* own = node.ref("type");
    const Element* declared = parameter.ref("type");
    return own && !(declared && conformsTo(*declared, *own)) ? own : declared;
}

} // namespace

Step& ActivityCompiler::addStep(const Routine& routine, Indices arguments, std::vector<Step::Output> outputs,
                                Index context) {
    arguments.insert(arguments.begin(), context);
    outputs.resize(routine.outputs);
    Step& step = activity_->steps.emplace_back(Step{.routine = &routine,
                                                    .inputs = std::move(arguments),
                                                    .outputs = std::move(outputs),
                                                    .element = blamed_,
                                                    .node = current_});
    for (const Index cell : step.inputs)
        if (activity_->inputCells.contains(cell) && current_ != noIndex)
            activity_->keepsInput[cell - activity_->inputCells.begin] = true;
    return step;
}

Step& ActivityCompiler::addStep(Native native, Indices arguments, std::vector<Step::Output> outputs) {
    const Routine& routine = compiler_.addNative(std::move(native), arguments.size(), outputs.size());
    return addStep(routine, std::move(arguments), std::move(outputs));
}

void ActivityCompiler::addConstant(Value constant, Step::Output output) {
    activity_->steps.push_back(
        {.constant = std::move(constant), .outputs = {output}, .element = blamed_, .node = current_});
}

void ActivityCompiler::addValue(const Element& specification, Step::Output output) {
    if (const std::optional<Value> constant = compiler_.literal(specification)) {
        addConstant(*constant, output);
    } else if (specification.is(Metaclass::OpaqueExpression) && !specification.ref("behavior")) {
        Indices cells;
        const Scope scope = scopeAt(specification, cells);
        addExpression(compiler_.body(specification, scope, true), cells, output);
    } else {
        const bool needsContext = !specification.is(Metaclass::InstanceValue) && contextOf(element_);
        addStep(compiler_.value(specification), {}, {output}, needsContext ? context() : Activity::emptyCell);
    }
}

void ActivityCompiler::addExpression(const CompiledExpression& expression, const Indices& cells,
                                     Step::Output output) {
    Indices arguments;
    for (const std::size_t read : expression.reads) {
        arguments.push_back(cells[read]);
        if (activity_->inputCells.contains(cells[read]))
            activity_->keepsInput[cells[read] - activity_->inputCells.begin] = true;
    }
    std::vector<Step::Output> outputs{output};
    for (const std::size_t written : expression.writes) {
        const bool isInputPin =
            current_ != noIndex && std::ranges::any_of(node(current_).inputs, [&](Index pin) {
                return node(pin).cell == cells[written];
            });
        outputs.push_back({isInputPin ? noIndex : cells[written], true});
    }
    addStep(*expression.routine, arguments, outputs,
            expression.usesContext ? context() : Activity::emptyCell);
    // What is written to a parameter must fit its type, and an inout parameter's value also goes out.
    for (const Element* parameter : parameters_) {
        const bool isInput = inputCells_.contains(parameter);
        const Index cell = isInput ? inputCells_[parameter] : outputCells_[parameter];
        if (std::ranges::count(outputs, cell, &Step::Output::cell) == 0)
            continue;
        addConversion(parameter->ref("type"), cell);
        if (isInput && outputCells_.contains(parameter))
            addStep(actions::pass(), {cell}, {{outputCells_[parameter], true}});
    }
}

void ActivityCompiler::addConversion(const Element* type, Index cell) {
    if (const Routine* fit = cell == Activity::emptyCell ? nullptr : compiler_.conversion(type))
        addStep(*fit, {cell}, {{cell, true}});
}

Index ActivityCompiler::addSteps(Index node, const Element* blamed, AfterStep after,
                                 const std::function<void()>& add) {
    std::vector<Step>& steps = activity_->steps;
    const auto first = static_cast<Index>(steps.size());
    current_ = node;
    blamed_ = blamed;
    try {
        add();
    } catch (Error& error) {
        if (error.diagnostic().location.file.empty())
            error.diagnostic().location = blamed->location();
        if (!readsSketch())
            suggestSketch(error.diagnostic());
        steps.resize(first);
        addStep(compiler_.addProblem(error, 0, 0), {}, {});
    }
    if (steps.size() == first)
        return noIndex;
    const auto isOutput = [&](Index cell) { return activity_->outputCells.contains(cell); };
    for (Step& step : std::span(steps).subspan(first))
        step.touchesOutputs = std::ranges::any_of(step.inputs, isOutput) ||
                              std::ranges::any_of(step.outputs, isOutput, &Step::Output::cell);
    steps.back().after = after;
    return first;
}

Scope ActivityCompiler::scopeAt(const Element& text, Indices& cells) const {
    Scope scope{.element = &text, .context = context_ ? context_ : &element_, .site = blamed_};
    const auto add = [&](const Element& element, Index cell) {
        scope.variables.push_back({std::string(element.name()), element.ref("type"), &element});
        cells.push_back(cell);
    };
    if (current_ != noIndex)
        for (const Indices& pins : {node(current_).inputs, node(current_).outputs})
            for (const Index pin : pins)
                add(*node(pin).element, node(pin).cell);
    for (const Element* outer = current_ == noIndex ? &element_ : node(current_).element;
         outer != element_.owner(); outer = outer->owner())
        if (const auto found = variablesOf_.find(outer); found != variablesOf_.end())
            for (const Element* variable : found->second)
                add(*variable, variableCells_.at(variable));
    for (const Element* parameter : parameters_) {
        add(*parameter, (inputCells_.contains(parameter) ? inputCells_ : outputCells_).at(parameter));
        if (directionOf(*parameter) == Direction::Return) {
            add(*parameter, outputCells_.at(parameter));
            scope.variables.back().name = "result";
        }
    }
    return scope;
}

Index ActivityCompiler::context() {
    usesContext_ = true;
    return Activity::contextCell;
}

void ActivityCompiler::addOutputParameter(Index index) {
    const Element& element = *node(index).element;
    const Element& parameter = required(element, "parameter");
    if (!outputCells_.contains(&parameter)) {
        node(index).kind = NodeKind::Buffer;
        return addFlaw(noIndex, element,
                       Error("parameter-mismatch",
                             fmt::format("values flow into '{}', but it is no output of this activity",
                                         displayName(element)),
                             "set the parameter's direction to out, inout or return", element.location()),
                       "a parameter node is read as a buffer");
    }
    node(index).parameterCell = outputCells_[&parameter];
    node(index).firstStep = addSteps(index, &element, AfterStep::Act, [&] {
        addConversion(flowingType(element, parameter), node(index).cell);
    });
    if (multiplicityOf(parameter).lower > 0 && !node(index).isStream)
        activity_->requiredOutputs.push_back(node(index).parameterCell);
}

void ActivityCompiler::addCondition(const Element& constraint, std::string_view role) {
    const Element* specification = constraint.ref("specification");
    if (!specification || constraint.metaclass() != Metaclass::Constraint)
        return;
    const std::string_view text = specification->text("value").value_or(bodyOf(*specification));
    const std::string description = fmt::format("the {} '{}' ({})", role, constraint.label(), text);
    blamed_ = &constraint;
    Indices cells;
    Scope scope = scopeAt(*specification, cells);
    scope.isCondition = true;
    try {
        const CompiledExpression condition = compiler_.expression(text, scope);
        Indices arguments{addCell(), Activity::contextCell};
        std::vector<std::string> names;
        for (const std::size_t read : condition.reads) {
            arguments.push_back(cells[read]);
            names.push_back(scope.variables[read].name);
        }
        addExpression(condition, cells, {arguments.front(), true});
        addStep(enforce(description, std::move(names)), arguments, {}).spent = {arguments.front()};
    } catch (const Error& error) {
        addStep(actions::warn("unsupported", fmt::format("{} is not checked: {}", description, error.what()),
                              "write it as an expression"),
                {}, {});
    }
}

void ActivityCompiler::addConditions(PropertyName key) {
    const Element* operation = element_.ref("specification");
    for (const Element* holder : {operation, &element_})
        for (const Element* constraint : holder ? holder->refs(key) : Elements())
            addCondition(*constraint, key.view());
    if (key != "postcondition" || !operation || !operation->owner() || stereotypeOf(*operation, "Destroy"))
        return;
    for (const Element* ancestor : ancestorsOf(*operation->owner()))
        for (const Element* constraint : ancestor->refs("ownedRule"))
            addCondition(*constraint, "invariant");
}

void ActivityCompiler::addParameterSteps() {
    Activity& activity = *activity_;
    for (Node& input : activity.nodes) {
        if (input.kind != NodeKind::InputParameter)
            continue;
        // An output's node that nothing flows into has nothing to give either.
        const auto cell = inputCells_.find(input.element->ref("parameter"));
        input.parameterCell = cell == inputCells_.end() ? Activity::emptyCell : cell->second;
        if (cell != inputCells_.end() && !readInputs_.insert(cell->second).second)
            activity.keepsInput[cell->second - activity.inputCells.begin] = true;
    }
    activity.prologue = addSteps(noIndex, &element_, AfterStep::StartNodes, [&] {
        addRemarks(noIndex);
        for (const Element* parameter : inputsOf(element_)) {
            blamed_ = parameter;
            addConversion(parameter->ref("type"), inputCells_[parameter]);
        }
        if (compiler_.options().checksConstraints)
            addConditions("precondition");
    });
    if (compiler_.options().checksConstraints)
        activity.epilogue =
            addSteps(noIndex, &element_, AfterStep::Nothing, [&] { addConditions("postcondition"); });
    if (usesContext_) {
        activity.createExecution = addSteps(noIndex, &element_, AfterStep::Nothing, [&] {
            addStep(actions::create({&element_}), {}, {{Activity::executionCell, true}});
            addStep(actions::pass(), {Activity::executionCell}, {{Activity::contextCell, true}});
        });
        activity.destroyExecution = addSteps(noIndex, &element_, AfterStep::Nothing, [&] {
            addStep(actions::destroyObject(false, false), {Activity::executionCell}, {{}});
        });
    }
    activity.resultCells.begin = activity.cellCount;
    for (const Step& step : activity.steps)
        activity.cellCount = std::max(activity.cellCount,
                                      activity.resultCells.begin + static_cast<Index>(step.outputs.size()));
    activity.resultCells.end = activity.cellCount;
}

} // namespace fumlvm
