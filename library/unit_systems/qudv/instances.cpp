#include "library/unit_systems/qudv/instances.h"

#include "library/unit_systems/qudv/names.h"
#include "vm/model/uml.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace fumlvm::systems {
namespace {

struct ConceptName {
    std::string_view name;
    Concept concerned;
    bool isCommon = false; ///< Anybody's class may have this name.
};

constexpr ConceptName conceptNames[] = {
    {"SimpleUnit", Concept::SimpleUnit},
    {"DerivedUnit", Concept::DerivedUnit},
    {"PrefixedUnit", Concept::PrefixedUnit},
    {"LinearConversionUnit", Concept::LinearConversionUnit},
    {"AffineConversionUnit", Concept::AffineConversionUnit},
    {"GeneralConversionUnit", Concept::GeneralConversionUnit},
    {"SimpleQuantityKind", Concept::QuantityKind},
    {"SpecializedQuantityKind", Concept::QuantityKind},
    {"DerivedQuantityKind", Concept::DerivedQuantityKind},
    {"SystemOfUnits", Concept::SystemOfUnits},
    {"SystemOfQuantities", Concept::SystemOfQuantities},
    {"Unit", Concept::SimpleUnit, true},
    {"QuantityKind", Concept::QuantityKind, true},
    {"Prefix", Concept::Prefix, true},
};

bool isFromSysml(const Element& element) {
    const std::string origin =
        fmt::format("{} {} {} {}", element.qualifiedName(), element.text("href").value_or(""),
                    element.text("referentPath").value_or(""), element.text("xmlns").value_or(""));
    return origin.find("QUDV") != std::string::npos ||
           origin.find("UnitAndQuantityKind") != std::string::npos ||
           (!element.is(Metaclass::Classifier) && toLower(origin).find("sysml") != std::string::npos);
}

Concept conceptOfClassifier(const Element& classifier) {
    for (const Element* ancestor : ancestorsOf(classifier)) {
        const auto* known = std::ranges::find(conceptNames, nameIn(*ancestor), &ConceptName::name);
        if (known != std::end(conceptNames) && (!known->isCommon || isFromSysml(*ancestor)))
            return known->concerned;
    }
    return Concept::None;
}

Concept conceptOfStereotype(const Element& application) {
    const std::string_view name = application.name();
    if (name != "Unit" && name != "QuantityKind" && name != "Dimension")
        return Concept::None;
    return !isFromSysml(application) ? Concept::None
           : name == "Unit"          ? Concept::SimpleUnit
                                     : Concept::QuantityKind;
}

bool isAssociation(const Element& classifier) {
    return classifier.is(Metaclass::Association) ||
           (classifier.is(Metaclass::Unresolved) && nameIn(classifier).starts_with("A_"));
}

std::string featureOf(const Element& slot) {
    const Element* feature = slot.ref("definingFeature");
    return feature ? nameIn(*feature) : "";
}

const Element* instanceIn(const Element* value) {
    return value && value->is(Metaclass::InstanceValue) ? value->ref("instance") : value;
}

Error lacking(std::string_view property) {
    return {"inconsistent-units", fmt::format("it has no {}, which QUDV requires", property),
            fmt::format("give it a slot or a link for {}", property)};
}

} // namespace

const Element& extendedBy(const Element& element) {
    if (element.is(Metaclass::StereotypeApplication))
        for (const Element::Entry& entry : element.entries())
            if (entry.element && entry.key.view().starts_with("base_"))
                return *entry.element;
    return element; // NOLINT(bugprone-return-const-ref-from-parameter): elements live in their model
}

Factor Quotient::factor() const {
    if (!(value() > 0))
        throw Error("inconsistent-units", fmt::format("its factor is {}, which is not positive", value()),
                    "give a number above zero");
    return Factor(std::abs(numerator)) / Factor(std::abs(denominator));
}

Exponent Quotient::exponent() const {
    if (const std::optional<Exponent> fraction = Exponent::near(value()))
        return *fraction;
    throw Error("inconsistent-units", fmt::format("the exponent {} is no small fraction", value()),
                "give it as a Rational");
}

Instances::Instances(const Model& model) {
    std::unordered_map<const Element*, Concept> ofClassifiers;
    Elements others;
    for (const Element& element : model.elements()) {
        if (element.metaclass() == Metaclass::StereotypeApplication) {
            // A QUDV classifier, if it has one too, says more.
            if (const Concept concerned = conceptOfStereotype(element); concerned != Concept::None)
                concepts_.try_emplace(&extendedBy(element), concerned);
        } else if (element.metaclass() == Metaclass::InstanceSpecification) {
            for (const Element* classifier : element.refs("classifier")) {
                const auto [known, isNew] = ofClassifiers.try_emplace(classifier);
                if (isNew)
                    known->second = conceptOfClassifier(*classifier);
                if (known->second == Concept::None)
                    others.push_back(&element);
                else
                    concepts_[&element] = std::max(concepts_[&element], known->second);
            }
        }
    }
    for (const auto& [instance, concerned] : concepts_)
        all_.push_back(instance);
    std::ranges::sort(all_, {}, &Element::index);
    if (!all_.empty())
        readLinks(others);
}

void Instances::readLinks(const Elements& links) {
    for (const Element* link : links) {
        const Elements slots = link->refs("slot");
        if (slots.size() != 2 || !isAssociation(*link->ref("classifier")))
            continue;
        const Element* first = instanceIn(slots[0]->ref("value"));
        const Element* second = instanceIn(slots[1]->ref("value"));
        if (first && second) {
            linked_[first].emplace_back(featureOf(*slots[1]), second);
            linked_[second].emplace_back(featureOf(*slots[0]), first);
        }
    }
}

Concept Instances::conceptOf(const Element& instance) const {
    const auto found = concepts_.find(&instance);
    return found == concepts_.end() ? Concept::None : found->second;
}

Elements Instances::values(const Element& instance, std::string_view property) const {
    Elements found;
    for (const Element::Entry& entry : instance.entries()) {
        if (entry.element && entry.key == "slot" && featureOf(*entry.element) == property)
            std::ranges::copy(entry.element->refs("value"), std::back_inserter(found));
        else if (entry.element && entry.key == "stereotype")
            std::ranges::copy(entry.element->refs(PropertyName::any(property)), std::back_inserter(found));
    }
    if (const auto links = linked_.find(&instance); links != linked_.end())
        for (const auto& [end, other] : links->second)
            if (end == property)
                found.push_back(other);
    std::erase_if(found, [](const Element* value) { return value->is(Metaclass::LiteralNull); });
    return found;
}

Elements Instances::refs(const Element& instance, std::string_view property) const {
    Elements found;
    // A factor may stand twice in one slot, but a link that repeats a slot adds nothing.
    for (const Element* value : values(instance, property))
        if (const Element* target = instanceIn(value);
            target && !target->is(Metaclass::ValueSpecification) &&
            (target != value || std::ranges::count(found, &extendedBy(*target)) == 0))
            found.push_back(&extendedBy(*target));
    return found;
}

const Element& Instances::required(const Element& instance, std::string_view property) const {
    const Elements found = refs(instance, property);
    if (found.empty())
        throw lacking(property);
    if (found.size() > 1)
        throw Error("inconsistent-units", fmt::format("it has more than one {}", property),
                    "remove all but one");
    return *found.front();
}

std::string_view Instances::text(const Element& instance, std::string_view property) const {
    for (const Element* value : values(instance, property))
        return value->is(Metaclass::OpaqueExpression) ? bodyOf(*value)
                                                      : trim(value->text("value").value_or(""));
    for (const Element* application : instance.refs("stereotype"))
        if (const std::optional<std::string_view> tagged = application->text(PropertyName::any(property)))
            return trim(*tagged);
    return {};
}

bool Instances::flag(const Element& instance, std::string_view property) const {
    return text(instance, property) == "true";
}

std::string Instances::name(const Element& instance) const {
    // In the QUDV of SysML 1.2, the name is a slot.
    const std::string_view stated = text(instance, "name");
    return stated.empty() ? nameIn(instance) : std::string(stated);
}

Quotient Instances::number(const Element& instance, std::string_view property) {
    const Elements found = values(instance, property);
    if (found.empty())
        throw lacking(property);
    return numberIn(*found.front(), 0);
}

Quotient Instances::numberIn(std::string_view text, bool mayHaveComma) {
    // MagicDraw's libraries write "SysML::Libraries::PrimitiveTypes::Integer(10^3)".
    const std::string_view head = text.substr(0, text.find('('));
    const std::string_view type = head.substr(head.rfind(':') + 1);
    if ((type == "Integer" || type == "Real" || type == "Rational") && text.ends_with(')'))
        text = text.substr(head.size() + 1, text.size() - head.size() - 2);
    const std::vector<std::string_view> parts = split(text, mayHaveComma || type == "Rational" ? "," : "/");
    const bool isFraction = parts.size() == 2 && (text.find('/') == std::string_view::npos ||
                                                  (parseReal(parts[0]) && parseReal(parts[1])));
    if (isFraction)
        return {calculator_.constant(parts[0]), calculator_.constant(parts[1])};
    return {calculator_.constant(text)};
}

Quotient Instances::numberIn(const Element& value, int depth) {
    if (const auto known = numbers_.find(&value); known != numbers_.end())
        return known->second;
    if (constexpr int deepest = 32; depth > deepest)
        throw Error("inconsistent-units", fmt::format("the number '{}' is defined by itself", value.label()));
    Quotient number;
    if (const Element* inner =
            value.ref(value.is(Metaclass::InstanceValue) ? PropertyName("instance") : "specification")) {
        number = numberIn(*inner, depth + 1);
    } else if (const Elements above = values(value, "numerator"); !above.empty()) {
        const Elements below = values(value, "denominator");
        number = {numberIn(*above[0], depth + 1).value(),
                  below.empty() ? 1 : numberIn(*below[0], depth + 1).value()};
    } else if (value.is(Metaclass::OpaqueExpression)) {
        number = numberIn(bodyOf(value), false);
    } else if (value.is(Metaclass::ValueSpecification)) {
        number = numberIn(value.text("value").value_or("0"), false);
    } else {
        // ISO 80000 names its numbers by their values: "60", and "1,60" for a sixtieth.
        number = numberIn(nameIn(value), value.is(Metaclass::Unresolved));
    }
    if (number.denominator == 0)
        throw Error("inconsistent-units",
                    fmt::format("the Rational '{}' has the denominator 0", value.label()),
                    "give it one that is not zero");
    return numbers_[&value] = number;
}

} // namespace fumlvm::systems
