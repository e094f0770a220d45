#include "vm/model/diagram.h"

namespace fumlvm {

void Diagram::bound(Element& element, Multiplicity bounds) {
    if (bounds.lower == 1 && bounds.upper == 1)
        return;
    specify(element, "lowerValue", Metaclass::LiteralInteger, std::to_string(bounds.lower));
    specify(element, "upperValue", Metaclass::LiteralUnlimitedNatural,
            bounds.upper == Multiplicity::unlimited ? "*" : std::to_string(bounds.upper));
}

Element& Diagram::specify(Element& owner, PropertyName role, Metaclass metaclass, std::string_view text) {
    Element& specification = model_.add(owner, role, metaclass);
    model_.addText(specification, metaclass == Metaclass::OpaqueExpression ? PropertyName("body") : "value",
                   text);
    return specification;
}

Element& Diagram::parameterNode(std::string_view name, std::string_view direction, const Element* type,
                                Multiplicity bounds) {
    Element& parameter = model_.add(container_, "ownedParameter", Metaclass::Parameter, name);
    model_.addText(parameter, "direction", direction);
    if (type)
        model_.addRef(parameter, "type", *type);
    bound(parameter, bounds);
    Element& result = node(Metaclass::ActivityParameterNode, name);
    model_.addRef(result, "parameter", parameter);
    return result;
}

Diagram::Source Diagram::input(std::string_view name, const Element* type, Multiplicity bounds) {
    return &parameterNode(name, "in", type, bounds);
}

Element& Diagram::output(std::string_view name, Source source, const Element* type, Multiplicity bounds) {
    Element& target = parameterNode(name, "out", type, bounds);
    if (source)
        flow(*source, target);
    return target;
}

Element& Diagram::node(Metaclass metaclass, std::string_view name) {
    const bool isGroup =
        specializes(metaclass, Metaclass::StructuredActivityNode) && container_.is(Metaclass::Activity);
    return model_.add(container_, isGroup ? PropertyName("structuredNode") : "node", metaclass, name);
}

Element& Diagram::pin(Element& action, PropertyName role, Metaclass metaclass, Multiplicity bounds,
                      std::string_view name) {
    Element& added = model_.add(action, role, metaclass, name.empty() ? role.view() : name);
    bound(added, bounds);
    return added;
}

Element& Diagram::flow(Element& source, Element& target) {
    Element& edge = model_.add(container_, "edge", Metaclass::ObjectFlow);
    model_.addRef(edge, "source", source);
    model_.addRef(edge, "target", target);
    return edge;
}

Element& Diagram::control(Element& source, Element& target) {
    Element& edge = model_.add(container_, "edge", Metaclass::ControlFlow);
    model_.addRef(edge, "source", source);
    model_.addRef(edge, "target", target);
    return edge;
}

Diagram::Action Diagram::action(Metaclass metaclass, std::string_view name, const std::vector<Input>& inputs,
                                std::size_t results, const std::vector<Reference>& references) {
    Action added{node(metaclass, name), {}};
    for (const auto& [key, target] : references)
        model_.addRef(added.node, key, *target);
    for (const auto& [role, source, bounds] : inputs) {
        Element& target = pin(added.node, role, Metaclass::InputPin, bounds);
        if (source)
            flow(*source, target);
    }
    const PropertyName role =
        metaclass == Metaclass::StructuredActivityNode ? PropertyName("structuredNodeOutput") : "result";
    for (std::size_t i = 0; i < results; ++i)
        added.results.push_back(&pin(added.node, role, Metaclass::OutputPin, many));
    return added;
}

Diagram::Action Diagram::literal(Metaclass metaclass, std::string_view text) {
    const Action added = action(Metaclass::ValueSpecificationAction, text, {}, 1);
    specify(added.node, "value", metaclass, text);
    return added;
}

Diagram::Source Diagram::integer(std::int64_t number) {
    return literal(Metaclass::LiteralInteger, std::to_string(number)).result();
}

Diagram::Action Diagram::call(const Element& behavior, const Sources& arguments, std::string_view name) {
    const Elements parameters = inputsOf(behavior);
    std::vector<Input> inputs;
    inputs.reserve(arguments.size());
    for (std::size_t i = 0; i < arguments.size(); ++i)
        inputs.push_back({"argument", arguments[i],
                          i < parameters.size() ? multiplicityOf(*parameters[i]) : Multiplicity()});
    return action(Metaclass::CallBehaviorAction, name.empty() ? behavior.name() : name, inputs,
                  outputsOf(behavior).size(), {{"behavior", &behavior}});
}

Diagram::Source Diagram::fork(Source source) {
    Element& added = node(Metaclass::ForkNode);
    flow(*source, added);
    return &added;
}

Diagram::Source Diagram::merge(const Sources& sources) {
    Element& added = node(Metaclass::MergeNode);
    for (const Source source : sources)
        flow(*source, added);
    return &added;
}

Diagram::Action Diagram::structured(const Sources& inputs, const Inside& inside) {
    Action added = action(Metaclass::StructuredActivityNode, "Block", {}, 0);
    Diagram inner(model_, added.node);
    Sources pins;
    for (const Source source : inputs) {
        pins.push_back(&pin(added.node, "structuredNodeInput", Metaclass::InputPin, some));
        flow(*source, *pins.back());
    }
    for (const Source source : inside(inner, pins)) {
        added.results.push_back(&pin(added.node, "structuredNodeOutput", Metaclass::OutputPin, many));
        inner.flow(*source, *added.results.back());
    }
    return added;
}

Diagram::Sources Diagram::part(Element& holder, PropertyName role, const Sources& inputs,
                               const Inside& inside) {
    const std::size_t before = container_.children().size();
    Sources outputs = inside(*this, inputs);
    // Only a pin can be read, so what comes straight from a node passes through a structured node.
    for (Source& output : outputs)
        if (!output->is(Metaclass::OutputPin))
            output = structured({output}, [](Diagram&, const Sources& same) { return same; }).result();
    const Elements children = container_.children();
    for (std::size_t i = before; i < children.size(); ++i)
        if (children[i]->is(Metaclass::Action))
            model_.addRef(holder, role, *children[i]);
    return outputs;
}

Diagram::Action Diagram::loop(const Sources& initial, const Inside& test, const Inside& body) {
    std::vector<Input> inputs;
    for (const Source source : initial)
        inputs.push_back({"loopVariableInput", source, some});
    const Action added = action(Metaclass::LoopNode, "Loop", inputs, initial.size());
    model_.addText(added.node, "isTestedFirst", "true");
    Diagram inner(model_, added.node);
    Sources variables;
    for (std::size_t i = 0; i < initial.size(); ++i)
        variables.push_back(inner.fork(&pin(added.node, "loopVariable", Metaclass::OutputPin, many)));
    model_.addRef(added.node, "decider", *inner.part(added.node, "test", variables, test).front());
    for (const Source output : inner.part(added.node, "bodyPart", variables, body))
        model_.addRef(added.node, "bodyOutput", *output);
    return added;
}

Diagram::Action Diagram::conditional(const Sources& shared, const std::vector<Clause>& clauses,
                                     std::size_t results) {
    // The shared values enter through a structured node, so that no unused offer outlasts a firing.
    return structured(shared, [&](Diagram& outer, Sources inputs) {
        const Action added = outer.action(Metaclass::ConditionalNode, "If", {}, results);
        Diagram inner(model_, added.node);
        for (Source& input : inputs)
            input = inner.fork(input);
        Element* previous = nullptr;
        for (const Clause& drawn : clauses) {
            Element& clause = model_.add(added.node, "clause", Metaclass::Clause);
            model_.addRef(clause, "decider", *inner.part(clause, "test", inputs, drawn.test).front());
            for (const Source output : inner.part(clause, "body", inputs, drawn.body))
                model_.addRef(clause, "bodyOutput", *output);
            if (previous) {
                model_.addRef(clause, "predecessorClause", *previous);
                model_.addRef(*previous, "successorClause", clause);
            }
            previous = &clause;
        }
        return added.results;
    });
}

Diagram::Action Diagram::expansion(Source collection, const Sources& constants, const Inside& inside) {
    Element& each = node(Metaclass::ExpansionNode, "each");
    Element& collected = node(Metaclass::ExpansionNode, "collected");
    Element& region = node(Metaclass::ExpansionRegion, "Each");
    model_.addRef(each, "regionAsInput", region);
    model_.addRef(region, "inputElement", each);
    model_.addRef(collected, "regionAsOutput", region);
    model_.addRef(region, "outputElement", collected);
    flow(*collection, each);
    Diagram inner(model_, region);
    Sources inputs{inner.fork(&each)};
    for (const Source source : constants) {
        Element& constant = pin(region, "structuredNodeInput", Metaclass::InputPin);
        flow(*source, constant);
        inputs.push_back(inner.fork(&constant));
    }
    inner.flow(*inside(inner, inputs).front(), collected);
    return {region, {&collected}};
}

} // namespace fumlvm
