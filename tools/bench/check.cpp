// The time that it takes to compile and check activities of growing size. Arguments are numbers of nodes.

#include "vm/analysis/check.h"

#include "library/foundation/foundation.h"
#include "library/quantities/natives/measurement.h"
#include "vm/model/diagram.h"

#include <fmt/core.h>

#include <ctime>

namespace {

using namespace fumlvm;
using Source = Diagram::Source;

/// A model in which each stage turns a length into another, by way of a velocity or not.
class Stages {
public:
    Stages()
        : model_(&withLibraries(registry_).library()),
          root_(model_.addRoot(model_.addDocument("bench.uml"), Metaclass::Model)) {}

    /// Library calls and forks: 4 nodes.
    Source calls(Diagram& diagram, Source length, Source time) {
        const Source forked = diagram.fork(length);
        const Source back = call(diagram, "*", {call(diagram, "/", {forked, time}), time});
        return call(diagram, "+", {forked, back});
    }

    /// An opaque action: 1 node.
    Source expressions(Diagram& diagram, Source length, Source time) {
        const Diagram::Action action =
            diagram.action(Metaclass::OpaqueAction, "Move",
                           {{PropertyName::any("x"), length}, {PropertyName::any("t"), time}}, 1);
        model_.addText(action.node, "body", "x + 3 m/s * t");
        return action.result();
    }

    /// A call of a generic activity of its own: 7 nodes.
    Source activities(Diagram& diagram, Source length, Source time) {
        Diagram helper = activity();
        const Source x = helper.input("x");
        const Source t = helper.fork(helper.input("t"));
        helper.output("y", call(helper, "*", {call(helper, "/", {x, t}), t}));
        return diagram.call(helper.element(), {length, time}).result();
    }

    /// The stages lie on one cycle, and a mistake follows the last.
    void draw(Source (Stages::*stage)(Diagram&, Source, Source), std::size_t count) {
        Diagram main = activity();
        const Source time = main.fork(main.input("time", registry_.type("Time")));
        const Source start = main.merge({main.input("length", registry_.type("Length"))});
        Source length = start;
        for (std::size_t i = 0; i < count; ++i)
            length = (this->*stage)(main, length, time);
        Element& decision = main.node(Metaclass::DecisionNode);
        main.flow(*length, decision);
        main.specify(main.flow(decision, *start), "guard", Metaclass::OpaqueExpression, "value < 1 km");
        main.output("wrong", call(main, "+", {&decision, time}));
    }

    double secondsToCheck() const {
        const std::clock_t start = std::clock();
        Compiler compiler(model_, registry_);
        const Diagnostics diagnostics = checkModel(compiler);
        if (diagnostics.size() != 1 || diagnostics.front().code != "dimension-mismatch")
            throw Error("bad-input", "the check did not find just the one mistake");
        return static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
    }

private:
    static Registry& withLibraries(Registry& registry) {
        registerFoundation(registry);
        registerQuantities(registry);
        return registry;
    }

    Diagram activity() { return {model_, model_.add(root_, "packagedElement", Metaclass::Activity)}; }

    Source call(Diagram& diagram, std::string_view spelling, const Diagram::Sources& arguments) const {
        for (const NativeBehavior* function : registry_.spelt(spelling))
            if (function->element->name().starts_with("Quantity"))
                return diagram.call(*function->element, arguments).result();
        throw Error("missing-reference", "the library lacks a function");
    }

    Registry registry_;
    Model model_;
    Element& root_;
};

struct Workload {
    std::string_view name;
    Source (Stages::*stage)(Diagram&, Source, Source);
    std::size_t nodes;
};

} // namespace

int main(int argc, char** argv) try {
    using Arguments = std::vector<std::string>;
    fmt::print("{:<12} {:>8} {:>8} {:>12}\n", "model", "nodes", "CPU s", "µs per node");
    for (const Workload& workload :
         {Workload{"calls", &Stages::calls, 4}, Workload{"expressions", &Stages::expressions, 1},
          Workload{"activities", &Stages::activities, 7}})
        for (const std::string& argument :
             argc > 1 ? Arguments(argv + 1, argv + argc) : Arguments{"10000", "100000", "200000"}) {
            const std::size_t nodes = std::stoul(argument);
            Stages stages;
            stages.draw(workload.stage, nodes / workload.nodes);
            const double seconds = stages.secondsToCheck();
            fmt::print("{:<12} {:>8} {:>8.3f} {:>12.1f}\n", workload.name, nodes, seconds,
                       1e6 * seconds / static_cast<double>(nodes));
        }
} catch (const std::exception& error) {
    std::fprintf(stderr, "bench_check: %s\n", error.what());
    return 1;
}
