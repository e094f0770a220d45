#include "vm/compile/contexts.h"

#include "vm/compile/conditions.h"
#include "vm/languages/expression/compiler.h"

#include <algorithm>

namespace fumlvm {
namespace {

/// The classifier that has the feature which an action reads, writes or calls.
const Element* holderFor(const Element& action) {
    const Element* feature =
        action.is(Metaclass::CallOperationAction) ? action.ref("operation") : action.ref("structuralFeature");
    return feature && !feature->is(Metaclass::Unresolved) ? expression::holderOf(*feature) : nullptr;
}

bool isHomeless(const Element& behavior) {
    return (behavior.is(Metaclass::Activity) || behavior.is(Metaclass::OpaqueBehavior)) &&
           !contextOf(behavior) && !hasFeatures(behavior) && !behavior.document().path.empty();
}

/// Looks through one behavior for what makes sense only with the context.
class ContextSearch {
public:
    ContextSearch(Compiler& compiler, const Element& behavior, const Element& context)
        : compiler_(compiler), behavior_(behavior), context_(context) {
        for (const std::string_view name : {std::string_view("value"), std::string_view("result"), tokenName})
            common_.push_back({std::string(name)});
        for (const Element* parameter : effectiveParametersOf(behavior))
            common_.push_back({std::string(parameter->name()), parameter->ref("type")});
        for (const Element* ancestor : ancestorsOf(context))
            for (const PropertyName key : PropertyNames{"ownedAttribute", "ownedOperation"})
                for (const Element* feature : ancestor->refs(key))
                    hints_.push_back(feature->name());
    }

    /// Adds the behaviors that it calls to `callees`.
    bool findsNeed(Elements& callees) {
        Elements parts{&behavior_};
        for (std::size_t i = 0; i < parts.size(); ++i) { // NOLINT(modernize-loop-convert): it grows
            const Element& part = *parts[i];
            std::ranges::copy_if(part.children(), std::back_inserter(parts), [](const Element* child) {
                return !child->is(Metaclass::Classifier) && !child->is(Metaclass::Comment);
            });
            if (part.is(Metaclass::Variable))
                common_.push_back({std::string(part.name()), part.ref("type")});
            if (part.is(Metaclass::ActivityEdge))
                sources_[part.ref("target")] = part.ref("source");
            if (const Element* called =
                    part.is(Metaclass::CallBehaviorAction) ? part.ref("behavior") : nullptr)
                callees.push_back(called);
        }
        return std::ranges::any_of(
            parts, [&](const Element* part) { return worksOnContext(*part) || namesContext(*part); });
    }

private:
    bool worksOnContext(const Element& action) const {
        const PropertyName role =
            action.is(Metaclass::CallOperationAction) ? PropertyName("target") : "object";
        if (!action.is(Metaclass::Action) || !holderFor(action) || !canWorkOn(action, role, context_))
            return false;
        const Element* from = action.ref(role);
        if (!from || (from->metaclass() == Metaclass::InputPin && !sources_.contains(from) &&
                      !sources_.contains(&action)))
            return true;
        constexpr int mostForks = 16;
        for (int i = 0; i < mostForks && sources_.contains(from) && (i == 0 || from->is(Metaclass::ForkNode));
             ++i)
            from = sources_.at(from) ? sources_.at(from) : &action;
        const bool isUnconnected = from->metaclass() == Metaclass::InputPin && from->owner() == &action;
        return isUnconnected || from->owner()->is(Metaclass::ReadSelfAction);
    }

    bool namesContext(const Element& part) const {
        const bool isLabel =
            part.is(Metaclass::DecisionNode) || (part.is(Metaclass::ActivityEdge) && part.ref("source") &&
                                                 part.ref("source")->is(Metaclass::DecisionNode));
        std::string_view text = isLabel                  ? withoutBrackets(part.name())
                                : part.role() == "guard" ? guardText(part)
                                                         : bodyOf(part);
        if (isLabel && text.ends_with('?'))
            text.remove_suffix(1);
        if (std::ranges::none_of(hints_, [&](std::string_view hint) {
                return !hint.empty() && text.find(hint) != std::string_view::npos;
            }))
            return false;
        Scope scope{.element = &part,
                    .context = &behavior_,
                    .variables = common_,
                    .isBody = part.is(Metaclass::Action) || part.is(Metaclass::Behavior)};
        for (const Element* pin : part.children())
            if (pin->is(Metaclass::Pin))
                scope.variables.push_back({std::string(pin->name()), pin->ref("type")});
        // Any attribute may be named after `self.`, and is missed only when the text runs.
        const std::optional<CompiledExpression> alone = compiler_.tryExpression(text, scope);
        if (alone && alone->outline.featuresOfSelf.empty())
            return false;
        scope.context = &context_;
        return compiler_.tryExpression(text, scope).has_value();
    }

    Compiler& compiler_;
    const Element& behavior_;
    const Element& context_;
    std::vector<Scope::Variable> common_;
    std::vector<std::string_view> hints_; ///< A text that has none of these is not worth trying.
    std::unordered_map<const Element*, const Element*> sources_; ///< Of the edges, by their target.
};

} // namespace

bool canWorkOn(const Element& action, PropertyName pin, const Element& context) {
    const Element* declared = action.ref(pin) ? action.ref(pin)->ref("type") : nullptr;
    if (action.is(Metaclass::SendSignalAction) || action.is(Metaclass::SendObjectAction))
        return pin == "target" && (!declared || conformsTo(context, *declared));
    const Element* holder = action.is(Metaclass::Action) ? holderFor(action) : nullptr;
    return (pin == "object" || pin == "target") && holder && conformsTo(context, *holder);
}

const Element* typeWantedAt(const Element& pin) {
    const Element& action = *pin.owner();
    if (pin.role() == "object" || pin.role() == "target")
        return holderFor(action);
    const Element* subject = subjectOf(action);
    if (!subject || pin.role() != "argument")
        return subject && pin.role() == "value" ? subject->ref("type") : nullptr;
    const Elements pins = action.refs("argument");
    const Elements wanted = subject->is(Metaclass::Signal) ? attributesOf(*subject) : inputsOf(*subject);
    const auto position = static_cast<std::size_t>(std::ranges::find(pins, &pin) - pins.begin());
    return position < wanted.size() ? wanted[position]->ref("type") : nullptr;
}

bool needsContext(Compiler& compiler, const Element& behavior, const Element& context) {
    Elements behaviors{&behavior};
    std::set<const Element*> seen;
    while (!behaviors.empty()) {
        const Element& next = *behaviors.back();
        behaviors.pop_back();
        if (seen.insert(&next).second && isHomeless(next) &&
            ContextSearch(compiler, next, context).findsNeed(behaviors))
            return true;
    }
    return false;
}

} // namespace fumlvm
