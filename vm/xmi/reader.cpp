#include "vm/xmi/reader.h"

#include "vm/support/text.h"
#include "vm/xmi/tag.h"
#include "vm/xmi/vocabulary.h"

#include <fmt/core.h>

namespace fumlvm::xmi {
namespace {

using tinyxml2::XMLElement;
using Form = Reference::Form;

/// Comments and CDATA sections divide an element's text into several nodes.
std::string textOf(const XMLElement& xml) {
    std::string text;
    for (const tinyxml2::XMLNode* node = xml.FirstChild(); node; node = node->NextSibling())
        if (node->ToText())
            text += node->Value();
    return text;
}

const XMLElement* referenceExtensionOf(const XMLElement& xml) {
    const XMLElement* extension = xml.FirstChildElement();
    return extension ? extension->FirstChildElement("referenceExtension") : nullptr;
}

bool extendsAnElement(const XMLElement& xml, const Tag& tag) {
    for (const auto& [name, value] : tag.properties)
        if (name.starts_with("base_"))
            return name != "base_Diagram";
    for (const XMLElement* child = xml.FirstChildElement(); child; child = child->NextSiblingElement())
        if (std::string_view(child->Name()).starts_with("base_"))
            return true;
    return false;
}

Feature featureIn(const Element& owner, std::string_view written) {
    const bool isTaggedValue = owner.metaclass() == Metaclass::StereotypeApplication;
    return isTaggedValue ? Feature{written} : featureOf(owner.metaclass(), written);
}

class Reader {
public:
    Reader(Source& source, Model& model, const LoadLimits& limits)
        : source_(source), model_(model), limits_(limits) {}

    void read(const XmlDocument& xml) {
        open_.push_back({&xml.root(), nullptr, tags_.scope()});
        while (!open_.empty()) {
            const Level level = open_.back();
            open_.back().next = level.next->NextSiblingElement();
            if (!open_.back().next)
                open_.pop_back();
            tags_.restore(level.scope);
            visit(*level.next, tags_.read(*level.next), level.owner);
        }
        if (edgeEndsLacking_ > 0)
            for (const Reference& reference : edgeLists_)
                source_.addReference(reference);
    }

private:
    /// The children of an XML element that are still to be read.
    struct Level {
        const XMLElement* next;
        Element* owner;
        std::size_t scope;
    };

    void descend(const XMLElement& xml, Element* owner) {
        if (const XMLElement* first = xml.FirstChildElement())
            open_.push_back({first, owner, tags_.scope()});
    }

    void visit(const XMLElement& xml, const Tag& tag, Element* owner) {
        if (owner && !tag.hasPrefix)
            visitProperty(xml, tag, *owner);
        else if (tag.space == Namespace::Uml)
            visitTyped(xml, tag, owner);
        else if (tag.space == Namespace::Xmi && tag.local == "XMI")
            descend(xml, owner);
        else if (tag.space == Namespace::Xmi && owner)
            visitExtension(xml, *owner);
        else if (tag.space == Namespace::Other && extendsAnElement(xml, tag))
            visitStereotype(xml, tag);
    }

    /// An element whose tag is its metaclass, as a root's is.
    void visitTyped(const XMLElement& xml, const Tag& tag, Element* owner) {
        if (owner && metaclassOf(tag.local) == Metaclass::Unknown)
            return visitProperty(xml, tag, *owner);
        const std::string_view type = tag.type.empty() ? tag.local : tag.type;
        if (type == "Diagram" || !tag.href.empty())
            return;
        const Metaclass metaclass = metaclassOf(type);
        const std::string_view name = nameOf(xml, tag);
        fill(owner
                 ? model_.add(*owner, PropertyName::any(roleOf(owner->metaclass(), "ownedMember", metaclass)),
                              metaclass, name)
                 : model_.addRoot(source_.document(), metaclass, name),
             xml, tag);
    }

    /// MagicDraw keeps here the properties that the version of UML it writes has no place for.
    void visitExtension(const XMLElement& xml, Element& owner) {
        if (const XMLElement* hidden = xml.FirstChildElement("modelExtension"))
            descend(*hidden, &owner);
    }

    void visitStereotype(const XMLElement& xml, const Tag& tag) {
        Element& application =
            model_.addDetached(source_.document(), Metaclass::StereotypeApplication, tag.local);
        model_.addText(application, "xmlns", tag.uri);
        if (tag.name.data())
            model_.addText(application, "name", tag.name);
        fill(application, xml, tag);
    }

    void visitProperty(const XMLElement& xml, const Tag& tag, Element& owner) {
        const Feature feature = featureIn(owner, tag.local);
        if (feature.kind == Feature::Kind::Ignored || tag.isNil)
            return;
        if (!tag.href.empty() || !tag.idref.empty())
            return visitReference(xml, tag, owner, feature);
        const bool isBare = tag.type.empty() && tag.id.empty();
        const bool isText = isBare && !tag.name.data() && tag.properties.empty() && !xml.FirstChildElement();
        const bool impliesElement = feature.implied != Metaclass::Element;
        if (isText && (!impliesElement || !trim(textOf(xml)).empty())) {
            if (tag.local != "name" || owner.metaclass() == Metaclass::StereotypeApplication)
                addValue(owner, feature, text_.emplace_back(textOf(xml)));
        } else if (!isBare || impliesElement) {
            const Metaclass metaclass = metaclassOfChild(xml, tag, feature);
            const std::string_view role = roleOf(owner.metaclass(), feature.name, metaclass);
            fill(model_.add(owner, PropertyName::any(role), metaclass, nameOf(xml, tag)), xml, tag);
        }
    }

    static Metaclass metaclassOfChild(const XMLElement& xml, const Tag& tag, const Feature& feature) {
        if (tag.type.empty())
            return feature.implied == Metaclass::Element ? Metaclass::Unknown : feature.implied;
        const XMLElement* extension = tag.type == "Pseudostate" ? xml.FirstChildElement() : nullptr;
        if (const XMLElement* marker = extension ? extension->FirstChildElement() : nullptr)
            return controlNodeOf(marker->Name());
        return metaclassOf(tag.type);
    }

    void visitReference(const XMLElement& xml, const Tag& tag, Element& owner, const Feature& feature) {
        const std::string_view target = tag.href.empty() ? tag.idref : tag.href;
        const XMLElement* referent = referenceExtensionOf(xml);
        if (feature.kind != Feature::Kind::Owned) {
            const char* path = referent ? referent->Attribute("referentPath") : nullptr;
            refer({&owner, feature.name, target, path ? path : "", Form::One});
        } else if (!tag.href.empty() || owner.is(Metaclass::StructuredActivityNode)) {
            // MagicDraw mounts another project in this way, but that is no more than an import.
            refer({&owner, feature.name, target, {}, referent ? Form::Member : Form::Fragment});
        }
    }

    std::string_view nameOf(const XMLElement& xml, const Tag& tag) {
        const XMLElement* name = tag.name.data() ? nullptr : xml.FirstChildElement("name");
        return name ? text_.emplace_back(textOf(*name)) : tag.name;
    }

    void fill(Element& element, const XMLElement& xml, const Tag& tag) {
        model_.identify(element, tag.id, xml.GetLineNum());
        if (model_.elements().size() > limits_.elements)
            throw Error("limit", fmt::format("the model has more than {} elements", limits_.elements),
                        "split it into several models", {source_.document().path, element.line()});
        if (!tag.id.empty())
            source_.addElement(element);
        if (element.is(Metaclass::ActivityEdge))
            edgeEndsLacking_ += 2;

        std::size_t values = tag.properties.size();
        for (const XMLElement* child = xml.FirstChildElement(); child; child = child->NextSiblingElement())
            ++values;
        model_.reserve(element, values);
        if (element.metaclass() == Metaclass::Unknown)
            model_.addText(element, "metaclass", tag.type.empty() ? tag.local : tag.type);
        for (const auto& [name, value] : tag.properties)
            addValue(element, featureIn(element, name), value);
        descend(xml, &element);
    }

    void addValue(Element& element, const Feature& feature, std::string_view value) {
        switch (feature.kind) {
        case Feature::Kind::Text: return addText(element, feature, value);
        case Feature::Kind::Boolean: return addBoolean(element, PropertyName::any(feature.name), value);
        case Feature::Kind::Reference: return refer({&element, feature.name, value, {}, Form::List});
        case Feature::Kind::Owned:
            if (feature.name == "node")
                refer({&element, "nodeOrder", value, {}, Form::List});
            return;
        case Feature::Kind::Ignored: return;
        }
    }

    void addText(Element& element, const Feature& feature, std::string_view value) {
        const Metaclass metaclass = element.metaclass();
        if (metaclass == Metaclass::StereotypeApplication) {
            refer({&element,
                   feature.name,
                   value,
                   {},
                   feature.name.starts_with("base_") ? Form::List : Form::Tagged});
        } else if (feature.implied == Metaclass::Element || metaclass == Metaclass::Unknown) {
            const bool isUnlimited = metaclass == Metaclass::LiteralUnlimitedNatural && value == "-1";
            model_.addText(element, PropertyName::any(feature.name), isUnlimited ? "*" : value);
        } else if (!trim(value).empty()) {
            // A guard or bound that is written as plain text becomes the value specification that UML wants.
            Element& specification = model_.add(element, PropertyName::any(feature.name), feature.implied);
            model_.identify(specification, {}, element.line());
            addText(specification, {feature.implied == Metaclass::OpaqueExpression ? "body" : "value"},
                    value);
        }
    }

    void addBoolean(Element& element, PropertyName key, std::string_view written) {
        const std::string value = toLower(trim(written));
        if (value == "true" || value == "1")
            model_.addText(element, key, "true");
        else if (value == "false" || value == "0")
            model_.addText(element, key, "false");
        else if (key == "value")
            model_.addText(element, key, written); // The compiler refuses it, if a run gets there.
        else if (!value.empty())
            throw Error("syntax", fmt::format("{} is '{}', which is not a Boolean", key.view(), written),
                        "write true or false", element.location());
    }

    void refer(const Reference& reference) {
        if (reference.key == "incoming" || reference.key == "outgoing") {
            if (reference.from->is(Metaclass::ActivityNode))
                edgeLists_.push_back(reference);
            return;
        }
        const bool isEnd = reference.key == "source" || reference.key == "target";
        if (isEnd && !reference.target.empty() && reference.from->is(Metaclass::ActivityEdge))
            --edgeEndsLacking_;
        source_.addReference(reference);
    }

    Source& source_;
    Model& model_;
    const LoadLimits& limits_;
    TagReader tags_;
    std::vector<Level> open_;
    std::deque<std::string> text_; ///< What textOf() put together.
    /// Nodes' incoming and outgoing, which only repeat the edges' source and target unless some are lacking.
    std::deque<Reference> edgeLists_;
    std::int64_t edgeEndsLacking_ = 0;
};

} // namespace

void readElements(const XmlDocument& xml, Source& source, Model& model, const LoadLimits& limits) {
    Reader(source, model, limits).read(xml);
}

Error notAModel(const XmlDocument& xml, const std::string& path) {
    const XMLElement& root = xml.root();
    const Location location{path, root.GetLineNum()};
    if (root.Attribute("xmi.version"))
        return {"not-a-model", "the file is XMI 1, which holds UML 1", "export the model as XMI 2.1 or later",
                location};
    return {"not-a-model", fmt::format("the file holds no UML model; its root is <{}>", root.Name()),
            "give the .uml file of a Papyrus project, a MagicDraw project, or an XMI export", location};
}

} // namespace fumlvm::xmi
