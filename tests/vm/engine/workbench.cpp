#include "tests/vm/engine/workbench.h"

#include <doctest/doctest.h>

#include <cstdlib>

namespace fumlvm::testing {
namespace {

template <class Overflows>
Native checked(Intrinsic intrinsic, Overflows overflows) {
    const auto function = [overflows](Call& call) {
        std::int64_t result = 0;
        if (overflows(call.integer(0), call.integer(1), &result))
            throw Error("overflow", "too large");
        call.result() = Value::integer(result);
    };
    return {.function = function, .onIntegers = intrinsic, .total = true};
}

Native dividing(Intrinsic intrinsic) {
    const auto function = [intrinsic](Call& call) {
        const std::int64_t x = call.integer(0);
        const std::int64_t y = call.integer(1);
        if (y == 0 || y == -1)
            return call.warn("division-by-zero", "no result");
        call.result() = Value::integer(intrinsic == Intrinsic::Divide ? x / y : x % y);
    };
    return {.function = function, .onIntegers = intrinsic};
}

Registry& withFunctions(Registry& registry) {
    const auto add = [&](std::string_view name, Native native, std::string_view signature = {}) {
        registry.addFunction({"Test",
                              name,
                              signature.empty() ? "x: Integer, y: Integer, return result" : signature,
                              {},
                              name,
                              {},
                              std::move(native)});
    };
    add("+",
        checked(Intrinsic::Add, [](auto x, auto y, auto* r) { return __builtin_add_overflow(x, y, r); }));
    add("-", checked(Intrinsic::Subtract,
                     [](auto x, auto y, auto* r) { return __builtin_sub_overflow(x, y, r); }));
    add("*", checked(Intrinsic::Multiply,
                     [](auto x, auto y, auto* r) { return __builtin_mul_overflow(x, y, r); }));
    add("div", dividing(Intrinsic::Divide));
    add("mod", dividing(Intrinsic::Remainder));
    add("<",
        {.function = [](Call& call) { call.result() = Value::boolean(call.integer(0) < call.integer(1)); },
         .onIntegers = Intrinsic::Less,
         .total = true});
    add("size", {[](Call& call) { call.result() = Value::integer(std::ssize(call[0].items())); }},
        "list[*], return result: Integer");
    return registry;
}

struct FiringLog final : Observer {
    void fires(const Element& action) override { names.push_back(action.label()); }
    Strings names;
};

Observation observe(Machine& machine, const Entry& entry, const std::vector<std::int64_t>& numbers,
                    FiringLog& log) {
    machine.restart(Random());
    std::vector<Value> inputs;
    inputs.reserve(numbers.size());
    for (const std::int64_t number : numbers)
        inputs.push_back(Value::integer(number));
    const RunResult result = machine.run(entry, inputs);
    Observation seen{result.outcome,
                     {},
                     std::exchange(log.names, {}),
                     machine.world().diagnostics,
                     machine.statistics().steps,
                     machine.world().now};
    for (const Value& output : result.outputs)
        seen.outputs.push_back(toText(output));
    return seen;
}

void requireSame(const Observation& specialised, const Observation& tokens) {
    REQUIRE(specialised.codes() == tokens.codes());
    REQUIRE(specialised.outputs == tokens.outputs);
    REQUIRE(specialised.steps == tokens.steps);
    REQUIRE(specialised.fired == tokens.fired);
    REQUIRE(specialised == tokens);
}

} // namespace

std::uint64_t randomRounds(std::uint64_t usual) {
    const char* wanted = std::getenv("FUMLVM_RANDOM_ACTIVITIES");
    return wanted ? std::strtoull(wanted, nullptr, 10) : usual;
}

Strings Observation::codes() const {
    Strings all;
    for (const Diagnostic& diagnostic : diagnostics)
        all.push_back(diagnostic.code);
    return all;
}

Workbench::Workbench()
    : model(&withFunctions(registry_).library()),
      root_(model.addRoot(model.addDocument("test.uml"), Metaclass::Model, "Test")) {}

Element& Workbench::add(Metaclass metaclass, std::string_view name, const Element* general) {
    Element& added = model.add(root_, "packagedElement", metaclass, name);
    if (general)
        model.addRef(model.add(added, "generalization", Metaclass::Generalization), "general", *general);
    return added;
}

Element& Workbench::attribute(Element& owner, std::string_view name, bool isList) {
    Element& added =
        model.add(owner, owner.is(Metaclass::Association) ? PropertyName("ownedEnd") : "ownedAttribute",
                  Metaclass::Property, name);
    if (owner.is(Metaclass::Association))
        model.addRef(owner, "memberEnd", added);
    if (isList) {
        model.addText(added, "isOrdered", "true");
        model.addText(added, "isUnique", "false");
    }
    return added;
}

Diagram Workbench::activity(std::string_view name, Element* owner) {
    return {model, owner ? model.add(*owner, "ownedBehavior", Metaclass::Activity, name)
                         : add(Metaclass::Activity, name)};
}

Element& Workbench::script(Diagram& diagram, std::string_view name, std::string_view body) {
    Element& action = diagram.node(Metaclass::OpaqueAction, name);
    model.addText(action, "body", body);
    return action;
}

Diagram::Action Workbench::accept(Diagram& diagram, const Element& event, std::size_t results) {
    const Element* subject = &event;
    if (!event.is(Metaclass::Event)) {
        Element& wrapper =
            add(event.is(Metaclass::Signal) ? Metaclass::SignalEvent : Metaclass::CallEvent, {});
        model.addRef(wrapper, event.is(Metaclass::Signal) ? PropertyName("signal") : "operation", event);
        subject = &wrapper;
    }
    const Diagram::Action action = diagram.action(
        event.is(Metaclass::Operation) ? Metaclass::AcceptCallAction : Metaclass::AcceptEventAction, "Accept",
        {}, results);
    model.addText(action.node, "isUnmarshall", "true");
    model.addRef(model.add(action.node, "trigger", Metaclass::Trigger), "event", *subject);
    return action;
}

Element& Workbench::after(std::string_view seconds) {
    Element& event = add(Metaclass::TimeEvent, {});
    model.addText(event, "isRelative", "true");
    Element& when = model.add(event, "when", Metaclass::TimeExpression);
    model.addText(model.add(when, "expr", Metaclass::LiteralReal), "value", seconds);
    return event;
}

Sources Workbench::repeat(Diagram& diagram, Source count, const Sources& carried,
                          const Diagram::Inside& body) const {
    Sources initial{count, diagram.integer(0)};
    initial.insert(initial.end(), carried.begin(), carried.end());
    const auto test = [&](Diagram& in, const Sources& v) { return Sources{apply(in, "<", {v[1], v[0]})}; };
    const auto step = [&](Diagram& in, const Sources& v) {
        Sources next = body(in, {v.begin() + 1, v.end()});
        next.insert(next.begin(), {v[0], apply(in, "+", {v[1], in.integer(1)})});
        return next;
    };
    const Sources results = diagram.loop(initial, test, step).results;
    return {results.begin() + 2, results.end()};
}

Observation Workbench::run(const Element& element, const std::vector<std::int64_t>& inputs,
                           RunOptions options) {
    Compiler compiler(model, registry_, compileOptions);
    const Entry entry = compiler.entry(element);
    const Program& program = compiler.finish();
    FiringLog log;
    options.observer = &log;
    options.specialises = false;
    Machine tokens(program, options);
    Observation expected = observe(tokens, entry, inputs, log);
    if (options.scheduler)
        return expected;

    // Without an observer the token engine takes shortcuts.
    options.observer = nullptr;
    Observation unobserved = expected;
    unobserved.fired.clear();
    Machine plain(program, options);
    requireSame(observe(plain, entry, inputs, log), unobserved);

    options.specialises = true;
    for (const std::uint32_t warmUp : {2U, 0U}) {
        // Without an observer the code is different, as it has no firings to report.
        options.warmUp = warmUp;
        options.observer = warmUp == 0 ? nullptr : &log;
        const Observation& wanted = options.observer ? expected : unobserved;
        Machine machine(program, options);
        for (int round = 0; round < 3; ++round)
            requireSame(observe(machine, entry, inputs, log), wanted);
        specialisedShare_ =
            static_cast<double>(machine.statistics().specialisedSteps) / static_cast<double>(expected.steps);
    }
    return expected;
}

} // namespace fumlvm::testing
