#include "vm/compile/sketch_completion.h"

#include "vm/model/circularity.h"
#include "vm/model/uml.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_set>

namespace fumlvm {
namespace {

class SketchCompletion {
public:
    explicit SketchCompletion(Model& model) : model_(model) {
        for (const Element& element : model.elements()) {
            drawn_.push_back(&element);
            if (element.is(Metaclass::Signal))
                signals_.emplace(element.name(), &element);
            if (element.is(Metaclass::Transition) || element.is(Metaclass::ActivityEdge)) {
                sources_.insert(element.ref("source"));
                targets_.insert(element.ref("target"));
            }
        }
    }

    void complete() {
        for (const Element* element : drawn_) {
            const Element* source = element->is(Metaclass::Transition) ? element->ref("source") : nullptr;
            // An accept event action that control comes to passes it on instead.
            if ((source && source->metaclass() == Metaclass::State && !element->ref("redefinedTransition")) ||
                (element->metaclass() == Metaclass::AcceptEventAction && !targets_.contains(element)))
                addEvents(*element);
            if (element->is(Metaclass::Region) && !element->ref("extendedRegion"))
                addStart(*element);
        }
    }

private:
    /// It lies on its owner's line.
    Element& add(const Element& owner, PropertyName role, Metaclass metaclass, std::string_view name = {}) {
        Element& added = model_.add(*model_.edit(owner), role, metaclass, name);
        model_.identify(added, {}, owner.line());
        return added;
    }

    void addEvents(const Element& waiter) {
        if (!waiter.ref("trigger") && !trim(waiter.name()).empty())
            add(waiter, "trigger", Metaclass::Trigger);
        for (const Element* trigger : waiter.refs("trigger")) {
            const Element* event = trigger->ref("event");
            const bool isBlank = !event || (event->is(Metaclass::SignalEvent) && !event->ref("signal"));
            for (const Element* named : {event, trigger, &waiter})
                if (isBlank && named && !trim(named->name()).empty() && model_.edit(*trigger)) {
                    addEvent(*trigger, trim(named->name()));
                    break;
                }
        }
    }

    void addEvent(const Element& trigger, std::string_view name) {
        const Element*& signal = signals_[name];
        if (!signal)
            signal = &add(trigger, "nestedClassifier", Metaclass::Signal, name);
        const Element& event =
            trigger.ref("event") ? *trigger.ref("event") : add(trigger, "event", Metaclass::SignalEvent);
        model_.addRef(*model_.edit(event), "signal", *signal);
        model_.addText(*model_.edit(trigger), "liberty",
                       fmt::format("'{0}' has only a name, so it waits for --send '{0}'", name));
    }

    bool hasStart(const Element& region) const {
        return std::ranges::any_of(region.refs("subvertex"), [&](const Element* vertex) {
            return kindOfVertex(*vertex) == VertexKind::Initial && sources_.contains(vertex);
        });
    }

    /// Without an initial pseudostate, only the first region of a machine that has no other way in needs one.
    bool needsStart(const Element& region) const {
        const Element& machine = *region.owner();
        const Elements regions = machine.refs("region");
        const auto isDrawn = [](const Element* each) { return each->ref("subvertex") != nullptr; };
        const auto first = std::ranges::find_if(regions, isDrawn);
        return machine.is(Metaclass::StateMachine) && first != regions.end() && *first == &region &&
               !machine.ref("connectionPoint") && !machine.ref("extendedStateMachine") &&
               std::ranges::none_of(regions, [&](const Element* each) {
                   return hasStart(*each) || each->ref("extendedRegion");
               });
    }

    void addStart(const Element& region) {
        Elements states = region.refs("subvertex");
        const auto found = std::ranges::find(states, std::optional(VertexKind::Initial),
                                             [](const Element* vertex) { return kindOfVertex(*vertex); });
        const Element* initial = found == states.end() ? nullptr : *found;
        std::erase_if(states, [](const Element* vertex) { return vertex->metaclass() != Metaclass::State; });
        if (states.empty() || !region.owner() || hasStart(region) || (!initial && !needsStart(region)))
            return;
        // Best is a state from which transitions only leave.
        const Element& first = **std::ranges::min_element(states, {}, [&](const Element* state) {
            return std::pair(!sources_.contains(state), targets_.contains(state));
        });
        Element& transition = add(region, "transition", Metaclass::Transition);
        model_.addRef(transition, "source",
                      initial ? *initial : add(region, "subvertex", Metaclass::Pseudostate));
        model_.addRef(transition, "target", first);
        model_.addText(
            transition, "liberty",
            fmt::format("no initial transition is drawn, so '{}' is entered first", first.label()));
    }

    Model& model_;
    Elements drawn_;
    std::unordered_map<std::string_view, const Element*> signals_;
    std::unordered_set<const Element*> sources_;
    std::unordered_set<const Element*> targets_;
};

} // namespace

void completeSketch(Model& model, Diagnostics& notes) {
    SketchCompletion(model).complete();
    Elements classifiers;
    for (const Element& element : model.elements())
        if (element.is(Metaclass::Classifier))
            classifiers.push_back(&element);
    for (const Diagnostic& cycle : circularitiesAmong(classifiers))
        notes.push_back(
            {Severity::Note, "liberty", "a cycle is passed over: " + cycle.message, {}, cycle.location});
}

} // namespace fumlvm
