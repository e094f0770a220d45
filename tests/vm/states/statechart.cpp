#include "tests/vm/states/statechart.h"

#include "vm/runtime/active_states.h"

namespace fumlvm::testing {
namespace {

/// Takes what follows the mark off the text.
std::string_view cutAt(std::string_view& text, std::string_view mark) {
    const std::size_t at = text.find(mark);
    const std::string_view rest = at == std::string_view::npos ? "" : trim(text.substr(at + mark.size()));
    text = trim(text.substr(0, at));
    return rest;
}

std::string namesOf(const Elements& states) {
    Strings names;
    for (const Element* state : states)
        names.emplace_back(state->name());
    return join(names, " ");
}

class Player final : public Driver, public Observer {
public:
    Player(Statecharts& charts, std::string_view events, std::function<void(Machine&)> atRest)
        : charts_(charts), events_(split(events, " ")), atRest_(std::move(atRest)) {}

    Strings log;

private:
    std::optional<double> atRest(Machine& machine) override {
        if (atRest_)
            atRest_(machine);
        for (; next_ < events_.size() && events_[next_].starts_with('@'); ++next_)
            if (const double time = parseReal(events_[next_].substr(1)).value_or(0);
                machine.world().now < time)
                return time;
        if (next_ == events_.size())
            return std::nullopt;
        std::string_view name = events_[next_++];
        const std::string_view amount = cutAt(name, "=");
        World& world = machine.world();
        const Value signal =
            DataValue::make(world.heap(), world.locus().typeOf(charts_.signal(std::string(name))));
        signal.as<DataValue>().slots()[0] = Value::integer(parseInteger(amount).value_or(0));
        log.push_back(std::string(name) + ":");
        machine.send(machine.context(), signal);
        return std::nullopt;
    }

    void entersState(const Element& state, const Value& /*object*/) override {
        log.push_back("+" + state.label());
    }
    void exitsState(const Element& state, const Value& /*object*/) override {
        log.push_back("-" + state.label());
    }
    void takes(const Element& transition, const Value& /*object*/) override {
        if (!transition.name().empty())
            log.emplace_back(transition.name());
    }
    void defers(const Occurrence& /*occurrence*/, const Value& /*target*/) override {
        log.emplace_back("defer");
    }
    void discards(const Occurrence& /*occurrence*/, const Value& /*target*/) override {
        log.emplace_back("discard");
    }

    Statecharts& charts_;
    std::vector<std::string_view> events_;
    std::function<void(Machine&)> atRest_;
    std::size_t next_ = 0;
};

} // namespace

Statecharts::Statecharts() : device(add(Metaclass::Class, "Device")) {
    for (const std::string_view name : {"x", "y"})
        Diagram(model, device)
            .specify(attribute(device, name), "defaultValue", Metaclass::LiteralInteger, "0");
}

Element& Statecharts::signal(const std::string& name) {
    if (!elements.contains(name))
        attribute(*(elements[name] = &add(Metaclass::Signal, name)), "amount");
    return *elements[name];
}

Element& Statecharts::waiter(const std::string& name, const std::vector<const Element*>& events,
                             std::string_view body) {
    Diagram diagram = activity(name, &device);
    Element* last = &diagram.node(Metaclass::InitialNode);
    for (const Element* event : events) {
        Element& next = accept(diagram, *event).node;
        diagram.control(*std::exchange(last, &next), next);
    }
    diagram.control(*last, script(diagram, "body", body));
    return *(elements[name] = &diagram.element());
}

// Drawing.

Element& Statecharts::draw(std::string_view text, std::string_view name, Element* owner) {
    Element& holder = owner ? *owner : device;
    Element& machine =
        *(elements[std::string(name)] = &model.add(holder, "ownedBehavior", Metaclass::StateMachine, name));
    if (!holder.ref("classifierBehavior") && name == "Life")
        model.addRef(holder, "classifierBehavior", machine);
    for (const std::string_view line : split(text, "\n"))
        for (const std::string_view part : split(line, ";;"))
            drawLine(part, machine);
    return machine;
}

void Statecharts::drawLine(std::string_view line, Element& machine) {
    const std::string_view behavior = cutAt(line, " / ");
    std::string_view guard = cutAt(line, " [");
    guard.remove_suffix(guard.empty() ? 0 : 1);
    const std::string_view triggers = cutAt(line, " : ");
    const std::vector<std::string_view> words = split(line, " ");
    const std::string_view verb = words.size() > 1 ? words[1] : "";
    if (verb == "entry" || verb == "exit" || verb == "do")
        addBehavior(vertex(words[0]), PropertyName::any(verb == "do" ? "doActivity" : verb), behavior);
    else if (verb == "defer")
        addTrigger(vertex(words[0]), "deferrableTrigger", words[2]);
    else if (verb == "invariant")
        addCondition(vertex(words[0]), "stateInvariant", guard);
    else if (verb == "is")
        model.addRef(vertex(words[0]), "submachine", vertex(words[2]));
    else if (words.size() == 1 || line.find("->") != std::string_view::npos ||
             line.find("=>") != std::string_view::npos)
        drawTransition(words, triggers, guard, behavior);
    else
        declare(words, machine);
}

Element& Statecharts::regionOf(Element& owner, std::size_t number) {
    while (owner.refs("region").size() < number)
        model.add(owner, "region", Metaclass::Region);
    return *model.edit(*owner.refs("region")[number - 1]);
}

void Statecharts::declare(const std::vector<std::string_view>& words, Element& machine) {
    const bool isNested = words.size() > 3 && words[words.size() - 2] == "in";
    std::string_view place = isNested ? words.back() : "";
    const auto number = static_cast<std::size_t>(parseInteger(cutAt(place, "#")).value_or(1));
    Element& owner = place.empty() ? machine : vertex(place);
    const std::string_view kind = words[0];
    const Metaclass metaclass = kind == "state"   ? Metaclass::State
                                : kind == "final" ? Metaclass::FinalState
                                                  : Metaclass::Pseudostate;
    for (const std::string_view name : std::span(words).subspan(1, words.size() - (isNested ? 3 : 1))) {
        Element& added = kind.ends_with("Point")
                             ? model.add(owner, "connectionPoint", metaclass, name)
                             : model.add(regionOf(owner, number), "subvertex", metaclass, name);
        model.addText(added, "kind", kind);
        elements[std::string(name)] = &added;
    }
}

Element& Statecharts::vertex(std::string_view name) {
    const std::string key(name);
    if (const std::string_view point = cutAt(name, "."); !point.empty() && !elements.contains(key)) {
        Element& reference = *(
            elements[key] = &model.add(vertex(name), "connection", Metaclass::ConnectionPointReference, key));
        model.addRef(reference, vertex(point).text("kind") == "exitPoint" ? PropertyName("exit") : "entry",
                     vertex(point));
    }
    return *elements.at(key);
}

void Statecharts::drawTransition(const std::vector<std::string_view>& all, std::string_view triggers,
                                 std::string_view guard, std::string_view effect) {
    const std::string_view name = all[0].ends_with(':') ? all[0].substr(0, all[0].size() - 1) : "";
    const std::span<const std::string_view> words = std::span(all).subspan(name.empty() ? 0 : 1);
    Element& target = vertex(words.back());
    Element& source = words[0] == "->"
                          ? model.add(*model.edit(*target.owner()), "subvertex", Metaclass::Pseudostate)
                          : vertex(words[0]);
    const Element* region = enclosing(source, Metaclass::Region);
    Element& transition = model.add(*model.edit(region ? *region : *enclosing(target, Metaclass::Region)),
                                    "transition", Metaclass::Transition, name);
    elements[std::string(name)] = &transition;
    model.addRef(transition, "source", source);
    model.addRef(transition, "target", target);
    model.addText(transition, "kind",
                  words.size() == 1  ? "internal"
                  : words[1] == "=>" ? "local"
                                     : "external");
    for (const std::string_view trigger : split(triggers, ","))
        addTrigger(transition, "trigger", trigger);
    if (!guard.empty())
        addCondition(transition, "guard", guard);
    if (!effect.empty())
        addBehavior(transition, "effect", effect);
}

void Statecharts::addTrigger(Element& owner, PropertyName role, std::string_view text) {
    const bool hasBrackets = text.ends_with(')');
    text.remove_suffix(hasBrackets ? 1 : 0);
    const std::string_view inside = cutAt(text, "(");
    const Metaclass metaclass = text == "any"     ? Metaclass::AnyReceiveEvent
                                : text == "when"  ? Metaclass::ChangeEvent
                                : !inside.empty() ? Metaclass::TimeEvent
                                : hasBrackets     ? Metaclass::CallEvent
                                                  : Metaclass::SignalEvent;
    Element& event = add(metaclass, {});
    model.addRef(model.add(owner, role, Metaclass::Trigger), "event", event);
    if (metaclass == Metaclass::SignalEvent)
        model.addRef(event, "signal", signal(std::string(text)));
    else if (metaclass == Metaclass::CallEvent)
        model.addRef(event, "operation", vertex(text));
    else if (!inside.empty())
        Diagram(model, event)
            .specify(event, text == "when" ? PropertyName("changeExpression") : "when",
                     Metaclass::OpaqueExpression, inside);
    model.addText(event, "isRelative", text == "after" ? "true" : "false");
}

void Statecharts::addCondition(Element& owner, PropertyName role, std::string_view text) {
    Element& constraint = model.add(owner, role, Metaclass::Constraint);
    Element& specification =
        Diagram(model, owner).specify(constraint, "specification", Metaclass::OpaqueExpression, text);
    if (text.starts_with('@'))
        model.addRef(specification, "behavior", vertex(text.substr(1)));
}

void Statecharts::addBehavior(Element& owner, PropertyName role, std::string_view text) {
    if (text.starts_with('@'))
        model.addRef(owner, role, vertex(text.substr(1)));
    else
        model.addText(model.add(owner, role, Metaclass::OpaqueBehavior), "body", text);
}

// Running.

Statecharts::Play Statecharts::play(std::string_view events, RunOptions options,
                                    const std::function<void(Machine&)>& atRest) {
    for (std::string_view name : split(events, " ")) {
        cutAt(name, "=");
        signal(std::string(name));
    }
    Compiler compiler(model, registry(), compileOptions);
    const Entry start = compiler.entry(*entry);
    Player player(*this, events, atRest);
    options.observer = options.observer ? options.observer : &player;
    Machine machine(compiler.finish(), options);
    machine.start(start, {}, &player);
    const RunResult result = machine.finish();
    const std::span<Value> slots = result.context.as<Object>().slots();
    return {join(player.log, " "),
            namesOf(statesOf(result.context)),
            slots.empty() ? "" : toText(slots[0]),
            slots.empty() ? "" : toText(slots[1]),
            machine.world().now,
            machine.world().diagnostics,
            machine.world().heap().used()};
}

} // namespace fumlvm::testing
