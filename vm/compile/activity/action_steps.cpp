// The steps of each kind of action. To add an action, write its native in vm/actions and name its
// pins here.

#include "vm/actions/actions.h"
#include "vm/assembly/invocations.h"
#include "vm/compile/activity/compiler.h"
#include "vm/compile/contexts.h"
#include "vm/compile/sketch.h"
#include "vm/compile/structure/compiler.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm {
namespace {

Elements resolved(const Element& action, PropertyName key) {
    Elements elements = action.refs(key);
    for (const Element* element : elements)
        if (element->is(Metaclass::Unresolved))
            throw missingReference(action, key.view(), element);
    return elements;
}

Error unsupported(const Element& element) {
    return {
        "unsupported",
        fmt::format("{} is not supported", element.text("metaclass").value_or(nameOf(element.metaclass()))),
        "use the actions of fUML instead"};
}

/// Whether the action could do anything sensible with one.
bool canTakePlaceholder(const Element& pin) {
    const Element& action = *pin.owner();
    const bool takesAnything =
        action.is(Metaclass::OpaqueAction) || action.is(Metaclass::StructuredActivityNode) ||
        pin.is(Metaclass::ExpansionNode) || pin.role() == "argument" || pin.role() == "value";
    return takesAnything || typeWantedAt(pin) || (pin.ref("type") && !action.is(Metaclass::ReplyAction));
}

} // namespace

Index ActivityCompiler::in(const Element& action, PropertyName pin) {
    if (!action.ref(pin) && canWorkOn(action, pin, context_ ? *context_ : element_))
        return context();
    const Index cell = node(nodeOf(required(action, pin), action)).cell;
    if (cell == noIndex)
        throw missingReference(action, std::string(pin.view()) + " pin", nullptr);
    return cell;
}

Index ActivityCompiler::optionalIn(const Element& action, PropertyName pin) {
    return action.ref(pin) ? in(action, pin) : Activity::emptyCell;
}

Indices ActivityCompiler::cellsOf(const Element& action, PropertyName pins) const {
    Indices cells = nodesOf(action, pins);
    for (Index& index : cells)
        index = node(index).cell == noIndex ? Activity::emptyCell : node(index).cell;
    return cells;
}

Step::Output ActivityCompiler::out(const Element* pin) const {
    return {pin ? node(nodeOf(*pin, *blamed_)).cell : noIndex};
}

void ActivityCompiler::addActionSteps(Index index) {
    const Element& action = *node(index).element;
    node(index).firstStep = addSteps(index, &action, AfterStep::Act, [&] {
        addRemarks(index);
        if (node(index).isGroup()) {
            attempt("a pin stays empty", [&] { addPinSteps(); });
            for (const Element* variable : action.refs("variable"))
                addConstant({}, {variableCells_.at(variable), true});
            return;
        }
        // The loose end of an edge has only its remark.
        if (remarks_.contains(index) && action.is(Metaclass::ActivityEdge))
            return;
        if (!attempt(readsSketch() ? fmt::format("'{}' only passes control on", displayName(action)) : "",
                     [&] {
                         addPinSteps();
                         addBehaviorOf(action);
                     }))
            addStandIn();
        if (node(index).kind == NodeKind::Reduce || node(index).kind == NodeKind::Accept)
            return;
        for (const Index pin : node(index).inputs)
            activity_->steps.back().spent.push_back(node(pin).cell);
        for (const Index pin : node(index).outputs)
            addConversion(node(pin).element->ref("type"), node(pin).cell);
    });
    if (node(index).kind == NodeKind::Reduce && node(index).table != noIndex)
        addReducer(index);
    if (node(index).kind == NodeKind::Accept && node(index).table != noIndex)
        addChangeSteps(index);
    addDuration(index);
}

void ActivityCompiler::addPinSteps() {
    const Element& action = *node(current_).element;
    for (const Index pin : node(current_).inputs) {
        const Element& element = *node(pin).element;
        const Index cell = node(pin).cell;
        if (element.is(Metaclass::ActionInputPin))
            addFromAction(pin);
        else if (element.is(Metaclass::ValuePin) && !isSketch(action))
            addValue(required(element, "value"), {cell, true});
        else if (outlines_[pin].supply == Supply::Context)
            addStep(actions::pass(), {context()}, {{cell, true}});
        else if (outlines_[pin].supply == Supply::Placeholder && !canTakePlaceholder(element))
            throw Error("missing-reference", fmt::format("nothing can feed its pin '{}'", element.label()));
        else if (outlines_[pin].supply == Supply::Placeholder)
            addPlaceholder(pin, typeWantedAt(element));
        addConversion(element.ref("type"), cell);
    }
}

/// The pin's action is performed as a part of the one that it serves.
void ActivityCompiler::addFromAction(Index pin) {
    const Element& action = required(*node(pin).element, "fromAction");
    const auto found = nodes_.find(&action);
    if (found == nodes_.end() || node(found->second).owner != current_ ||
        node(found->second).outputs.size() != 1)
        throw Error("unsupported",
                    fmt::format("'{}' cannot give the value of an action input pin", displayName(action)),
                    "use an action with one output pin that does not wait, or draw an object flow",
                    action.location());
    const Index outer = std::exchange(current_, found->second);
    const std::size_t first = activity_->steps.size();
    try {
        addPinSteps();
        addBehaviorOf(action);
    } catch (const Error&) {
        current_ = outer;
        throw;
    }
    const Index result = node(node(current_).outputs.front()).cell;
    Step& handOver = addStep(actions::pass(), {result}, {{node(pin).cell, true}});
    handOver.spent = {result};
    for (const Index input : node(current_).inputs)
        handOver.spent.push_back(node(input).cell);
    current_ = outer;
    for (Step& step : std::span(activity_->steps).subspan(first))
        step.node = outer;
}

void ActivityCompiler::addBehaviorOf(const Element& action) {
    if (isSketch(action)) {
        std::string message =
            fmt::format("'{}' is only a sketch: it does nothing but pass control on", displayName(action));
        if (!readsSketch()) {
            addStep(actions::warn("sketch", std::move(message), "give it a body or a behavior"), {}, {});
            return;
        }
        addStep(liberty(std::move(message), "sketch"), {}, {});
        return addStandIn();
    }
    switch (action.metaclass()) {
    case Metaclass::ValueSpecificationAction:
        return addValue(required(action, "value"), out(action.ref("result")));
    case Metaclass::OpaqueAction: return addOpaqueAction(action);
    case Metaclass::CallBehaviorAction: return addBehaviorCall(action);
    case Metaclass::CallOperationAction: {
        const Element& operation = required(action, "operation");
        if (!action.ref("onPort"))
            return addCall(action, operation, compiler_.operation(operation), in(action, "target"));
        const Element& port = required(action, "onPort");
        const bool leaves = compiler_.structure().index().leavesThrough(operation, port);
        const Index receivers = addCell();
        addStep(assembly::receiversOnPort(port, operation, leaves),
                {action.ref("target") ? in(action, "target") : context(), Activity::contextCell},
                {{receivers, true}});
        addCall(action, operation, compiler_.structure().delegation(operation), receivers);
        return activity_->steps.back().spent.push_back(receivers);
    }
    case Metaclass::ReduceAction: return addReduction(action);
    case Metaclass::AcceptEventAction:
    case Metaclass::AcceptCallAction: return addAccept(action);
    case Metaclass::ReadVariableAction:
    case Metaclass::AddVariableValueAction:
    case Metaclass::RemoveVariableValueAction:
    case Metaclass::ClearVariableAction: return addVariableAction(action);
    default:
        if (!addObjectAction(action) && !addFeatureAction(action) && !addLinkAction(action) &&
            !addEventAction(action))
            throw unsupported(action);
    }
}

void ActivityCompiler::addBehaviorCall(const Element& action) {
    const Element& behavior = required(action, "behavior");
    if (const Routine* borrower = compiler_.borrowing(behavior, context_ ? *context_ : element_))
        return addCall(action, behavior, *borrower, context());
    // A state machine needs an object whose events it takes, and one without features has no use for its own.
    const bool sharesContext =
        contextOf(behavior) || (behavior.is(Metaclass::StateMachine) && !hasFeatures(behavior));
    addCall(action, behavior, compiler_.called(behavior), sharesContext ? context() : Activity::emptyCell);
}

bool ActivityCompiler::addObjectAction(const Element& action) {
    const Step::Output result = out(action.ref("result"));
    switch (action.metaclass()) {
    case Metaclass::CreateObjectAction:
        addStep(compiler_.constructor({&required(action, "classifier")}, {}), {}, {result});
        break;
    case Metaclass::DestroyObjectAction:
        node(current_).outcomeCell = addCell();
        addStep(actions::destroyObject(action.flag("isDestroyLinks"), action.flag("isDestroyOwnedObjects")),
                {in(action, "target")}, {{node(current_).outcomeCell, true}});
        break;
    case Metaclass::RaiseExceptionAction:
        node(current_).outcomeCell = addCell();
        addStep(actions::pass(), {in(action, "exception")}, {{node(current_).outcomeCell, true}});
        break;
    case Metaclass::ReadSelfAction: addStep(actions::pass(), {context()}, {result}); break;
    case Metaclass::TestIdentityAction:
        addStep(actions::testIdentity(), {in(action, "first"), in(action, "second")}, {result});
        break;
    case Metaclass::ReadExtentAction:
        addStep(actions::readExtent(required(action, "classifier"), compiler_.registry().singletons()), {},
                {result});
        break;
    case Metaclass::ReadIsClassifiedObjectAction:
        addStep(actions::isClassified(required(action, "classifier"), action.flag("isDirect")),
                {in(action, "object")}, {result});
        break;
    case Metaclass::ReclassifyObjectAction:
        for (const Element* classifier : resolved(action, "newClassifier"))
            compiler_.instantiates(*classifier);
        addStep(actions::reclassify(action.refs("newClassifier"), resolved(action, "oldClassifier"),
                                    action.flag("isReplaceAll")),
                {in(action, "object")}, {});
        break;
    default: return false;
    }
    return true;
}

bool ActivityCompiler::addFeatureAction(const Element& action) {
    const auto feature = [&]() -> const Element& { return required(action, "structuralFeature"); };
    const auto edit = [&](Native native, Index values, PropertyName position) {
        const bool mayRemove =
            !action.is(Metaclass::AddStructuralFeatureValueAction) || action.flag("isReplaceAll");
        addStep(compiler_.structure().followEdits(feature(), std::move(native), mayRemove),
                {in(action, "object"), values, optionalIn(action, position)}, {out(action.ref("result"))});
    };
    switch (action.metaclass()) {
    case Metaclass::ReadStructuralFeatureAction:
        addStep(compiler_.reader(feature()), {}, {out(action.ref("result"))}, in(action, "object"));
        break;
    case Metaclass::AddStructuralFeatureValueAction:
        addConversion(feature().ref("type"), in(action, "value"));
        edit(actions::addFeatureValue(feature(), action.flag("isReplaceAll")), in(action, "value"),
             "insertAt");
        break;
    case Metaclass::RemoveStructuralFeatureValueAction:
        edit(actions::removeFeatureValue(feature(), action.flag("isRemoveDuplicates")),
             optionalIn(action, "value"), "removeAt");
        break;
    case Metaclass::ClearStructuralFeatureAction:
        edit(actions::addFeatureValue(feature(), true), Activity::emptyCell, "insertAt");
        break;
    case Metaclass::UnmarshallAction: {
        const Elements attributes = attributesOf(required(action, "unmarshallType"));
        const Elements results = action.refs("result");
        addStep(actions::pass(), {Activity::emptyCell}, {{}});
        for (std::size_t i = 0; i < std::min(attributes.size(), results.size()); ++i)
            addStep(compiler_.reader(*attributes[i]), {}, {out(results[i])}, in(action, "object"));
        break;
    }
    default: return false;
    }
    return true;
}

bool ActivityCompiler::addLinkAction(const Element& action) {
    switch (action.metaclass()) {
    case Metaclass::ClearAssociationAction:
        addStep(actions::clearAssociation(required(action, "association")), {in(action, "object")}, {});
        break;
    case Metaclass::ReadLinkObjectEndAction:
    case Metaclass::ReadLinkObjectEndQualifierAction:
        addStep(actions::readLinkObject(required(action, action.is(Metaclass::ReadLinkObjectEndAction)
                                                             ? PropertyName("end")
                                                             : "qualifier")),
                {in(action, "object")}, {out(action.ref("result"))});
        break;
    case Metaclass::CreateLinkAction:
    case Metaclass::CreateLinkObjectAction:
    case Metaclass::ReadLinkAction:
    case Metaclass::DestroyLinkAction: addLinkEnds(action); break;
    default: return false;
    }
    return true;
}

void ActivityCompiler::addLinkEnds(const Element& action) {
    const bool reads = action.is(Metaclass::ReadLinkAction);
    const bool creates = !reads && !action.is(Metaclass::DestroyLinkAction);
    std::vector<actions::EndData> ends;
    Indices arguments;
    Indices qualifiers;
    std::optional<std::size_t> open;
    for (const Element* data : action.refs("endData")) {
        if (reads && !open && !data->ref("value"))
            open = ends.size();
        arguments.push_back(open == ends.size() ? Activity::emptyCell : in(*data, "value"));
        arguments.push_back(optionalIn(*data, creates ? PropertyName("insertAt") : "destroyAt"));
        ends.push_back({&required(*data, "end"),
                        data->flag(creates ? PropertyName("isReplaceAll") : "isDestroyDuplicates")});
        for (const Element* given : data->refs("qualifier")) {
            ends.back().qualifiers.push_back(&required(*given, "qualifier"));
            qualifiers.push_back(in(*given, "value"));
            addConversion(ends.back().qualifiers.back()->ref("type"), qualifiers.back());
        }
    }
    if (reads && !open)
        throw missingReference(action, "open end, one without a value", nullptr);
    arguments.insert(arguments.end(), qualifiers.begin(), qualifiers.end());
    if (reads || creates)
        addStep(reads ? actions::readLink(ends, *open) : actions::createLink(ends), arguments,
                {out(action.ref("result"))});
    else
        addStep(actions::destroyLink(ends), arguments, {});
}

void ActivityCompiler::addVariableAction(const Element& action) {
    const Element& variable = required(action, "variable");
    if (!variableCells_.contains(&variable))
        throw missingReference(action, "variable of this activity", nullptr);
    const Index cell = variableCells_[&variable];
    if (action.is(Metaclass::ReadVariableAction)) {
        addStep(actions::pass(), {cell}, {out(action.ref("result"))});
    } else if (action.is(Metaclass::AddVariableValueAction)) {
        addConversion(variable.ref("type"), in(action, "value"));
        addStep(actions::addVariableValue(variable, action.flag("isReplaceAll")),
                {cell, in(action, "value"), optionalIn(action, "insertAt")}, {{cell, true}});
    } else if (action.is(Metaclass::RemoveVariableValueAction)) {
        addStep(actions::removeVariableValue(action.flag("isRemoveDuplicates")),
                {cell, optionalIn(action, "value"), optionalIn(action, "removeAt")}, {{cell, true}});
    } else {
        addConstant({}, {cell, true});
    }
}

void ActivityCompiler::addCall(const Element& action, const Element& called, const Routine& routine,
                               Index context) {
    const Elements inputs = inputsOf(called);
    const Elements outputs = outputsOf(called);
    const Indices argumentPins = pinsOf(action, "argument", NodeKind::InputPin);
    const Indices resultPins = pinsOf(action, "result", NodeKind::OutputPin);
    const auto stream = [&](Index pin, const Element& parameter, std::size_t position) {
        node(pin).isStream = parameter.flag("isStream");
        node(pin).position = static_cast<Index>(position);
        node(current_).isStream = node(current_).isStream || node(pin).isStream;
        return node(pin).cell;
    };
    Indices arguments;
    for (std::size_t i = 0; i < inputs.size(); ++i) {
        if (i < argumentPins.size()) {
            arguments.push_back(stream(argumentPins[i], *inputs[i], i));
        } else if (const Element* fallback = Compiler::derivationOf(*inputs[i])) {
            arguments.push_back(addCell());
            addStep(compiler_.value(*fallback), {}, {{arguments.back(), true}});
        } else if (multiplicityOf(*inputs[i]).lower == 0) {
            arguments.push_back(Activity::emptyCell);
        } else if (readsSketch()) {
            arguments.push_back(addCell());
            addStep(liberty(fmt::format("'{}' has no pin for the parameter '{}', so that gets a placeholder",
                                        displayName(action), inputs[i]->label())),
                    {}, {})
                .element = inputs[i];
            addStep(placeholderFor(compiler_, inputs[i]->ref("type")), {}, {{arguments.back(), true}});
        } else {
            throw Error("parameter-mismatch",
                        fmt::format("'{}' has no argument pin for the parameter '{}' of '{}'",
                                    displayName(action), inputs[i]->label(), called.label()),
                        "add a pin for each input parameter, in their order");
        }
    }
    std::vector<Step::Output> results;
    for (std::size_t i = 0; i < std::min(outputs.size(), resultPins.size()); ++i)
        results.push_back({stream(resultPins[i], *outputs[i], i)});
    addStep(routine, arguments, results, context);
    for (std::size_t i = 0; readsSketch() && i < resultPins.size(); ++i)
        if (i >= outputs.size() ||
            (compiler_.index().mayStayEmpty(*outputs[i]) && !node(resultPins[i]).isStream))
            addPlaceholder(resultPins[i], i < outputs.size() ? outputs[i]->ref("type") : nullptr);
}

void ActivityCompiler::addOpaqueAction(const Element& action) {
    Indices cells;
    Scope scope = scopeAt(action, cells);
    scope.isBody = true;
    if (const Indices& inputs = node(current_).inputs; inputs.size() == 1) {
        scope.variables.push_back({std::string(tokenName), node(inputs.front()).element->ref("type")});
        cells.push_back(node(inputs.front()).cell);
    }
    // A body that assigns to no output pin gives its value to the only one.
    const Indices& pins = node(current_).outputs;
    scope.resultType = pins.size() == 1 ? node(pins.front()).element->ref("type") : nullptr;
    const CompiledExpression body = compiler_.body(action, scope, false);
    const bool givesValue = pins.size() == 1 && std::ranges::none_of(body.writes, [&](std::size_t written) {
                                return cells[written] == node(pins.front()).cell;
                            });
    addExpression(body, cells, {givesValue ? node(pins.front()).cell : noIndex});
    for (const Index pin : readsSketch() && !givesValue ? pins : Indices())
        if (std::ranges::none_of(body.writes,
                                 [&](std::size_t written) { return cells[written] == node(pin).cell; }))
            addPlaceholder(pin, nullptr);
}

void ActivityCompiler::addReduction(const Element& action) {
    const Routine& reducer = compiler_.called(required(action, "reducer"));
    if (reducer.inputs != 2 || reducer.outputs == 0)
        throw Error("parameter-mismatch", fmt::format("'{}' cannot reduce", reducer.element->label()),
                    "a reducer has two inputs and one output");
    activity_->reductions.push_back({.collection = in(action, "collection"),
                                     .cursor = addCell(),
                                     .accumulator = addCell(),
                                     .item = addCell(),
                                     .result = in(action, "result")});
    node(current_).table = static_cast<Index>(activity_->reductions.size() - 1);
}

void ActivityCompiler::addReducer(Index index) {
    const Element& action = *node(index).element;
    const Element& reducer = *action.ref("reducer");
    Reduction& reduction = activity_->reductions[node(index).table];
    reduction.step = addSteps(index, &action, AfterStep::Reduce, [&] {
        addStep(compiler_.called(reducer), {reduction.accumulator, reduction.item},
                {{reduction.accumulator, true}}, Activity::contextCell)
            .spent = {reduction.accumulator, reduction.item};
    });
}

} // namespace fumlvm
