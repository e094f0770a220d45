#pragma once

#include "vm/model/model.h"
#include "vm/model/uml.h"

#include <functional>

namespace fumlvm {

/// Draws activities in code, for tests and benchmarks. A diagram is an activity, or the inside of a
/// structured node. A `Source` is a pin or node that values come from; passing one draws a flow.
class Diagram {
public:
    using Source = Element*;
    using Sources = std::vector<Source>;
    /// Draws the inside of a structured node from its inputs, and gives its outputs.
    using Inside = std::function<Sources(Diagram&, const Sources&)>;

    struct Input {
        PropertyName role;
        Source source = nullptr; ///< Null leaves the pin unconnected.
        Multiplicity bounds;
    };
    struct Reference {
        PropertyName property;
        const Element* target = nullptr;
    };
    struct Action {
        Element& node;
        Sources results;

        Source result() const { return results.front(); }
    };
    struct Clause {
        Inside test;
        Inside body;
    };

    static constexpr Multiplicity many{0, Multiplicity::unlimited};
    /// The bounds of a structured node's input pins, so that it waits for each of them.
    static constexpr Multiplicity some{1, Multiplicity::unlimited};

    Diagram(Model& model, Element& container) : model_(model), container_(container) {}

    Model& model() const { return model_; }
    Element& element() const { return container_; }

    Source input(std::string_view name, const Element* type = nullptr, Multiplicity bounds = {});
    /// Gives the parameter's node, into which more may flow. `source` may be null.
    Element& output(std::string_view name, Source source, const Element* type = nullptr,
                    Multiplicity bounds = {});

    Element& node(Metaclass metaclass, std::string_view name = {});
    Element& pin(Element& action, PropertyName role, Metaclass metaclass, Multiplicity bounds = {},
                 std::string_view name = {});
    Element& flow(Element& source, Element& target);
    Element& control(Element& source, Element& target);
    /// Adds a literal, or for an OpaqueExpression its body.
    Element& specify(Element& owner, PropertyName role, Metaclass metaclass, std::string_view text);

    /// `references` are properties such as {"behavior", &called}; its result pins take any number of values.
    Action action(Metaclass metaclass, std::string_view name, const std::vector<Input>& inputs,
                  std::size_t results, const std::vector<Reference>& references = {});
    Action literal(Metaclass metaclass, std::string_view text);
    Source integer(std::int64_t number);
    /// Its pins are bounded as the behavior's parameters are.
    Action call(const Element& behavior, const Sources& arguments, std::string_view name = {});
    Source fork(Source source);
    Source merge(const Sources& sources);

    Action structured(const Sources& inputs, const Inside& inside);
    /// The test gives the decider, and the body the variables' next values.
    Action loop(const Sources& initial, const Inside& test, const Inside& body);
    /// The clauses are tried in order; `shared` is passed to each test and body.
    Action conditional(const Sources& shared, const std::vector<Clause>& clauses, std::size_t results);
    /// The inside gets an element of the collection, then the constants, and gives one output.
    Action expansion(Source collection, const Sources& constants, const Inside& inside);

private:
    Element& parameterNode(std::string_view name, std::string_view direction, const Element* type,
                           Multiplicity bounds);
    void bound(Element& element, Multiplicity bounds);
    /// Draws one part of a loop or conditional node, lists its actions in `holder`, and gives its output
    /// pins.
    Sources part(Element& holder, PropertyName role, const Sources& inputs, const Inside& inside);

    Model& model_;
    Element& container_;
};

} // namespace fumlvm
