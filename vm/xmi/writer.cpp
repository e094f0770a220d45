#include "vm/xmi/writer.h"

#include "vm/model/uml.h"
#include "vm/xmi/xml_printer.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <unordered_map>
#include <unordered_set>
#include <utility>

namespace fumlvm {
namespace {

constexpr std::string_view standardProfile = "http://www.eclipse.org/uml2/5.0.0/UML/Profile/Standard";

/// One property's values, other than the elements that it owns.
struct PropertyValues {
    std::string_view key;
    std::vector<std::string_view> texts;
    Elements targets;
};

std::string_view typeNameOf(const Element& element) {
    return element.is(Metaclass::Unknown) ? element.text("metaclass").value_or("Element")
                                          : nameOf(element.metaclass());
}

std::string_view profileOf(const Element& application) {
    return application.text("xmlns").value_or(standardProfile);
}

bool isActivityGroup(const Element& element) {
    return element.is(Metaclass::StructuredActivityNode) || element.is(Metaclass::ActivityPartition) ||
           element.is(Metaclass::InterruptibleActivityRegion);
}

/// Eclipse has one place for each kind of thing in an activity, where other tools have several.
std::string_view tagOf(const Element& child) {
    const Element& owner = *child.owner();
    if (owner.is(Metaclass::Activity) && isActivityGroup(child))
        return child.is(Metaclass::StructuredActivityNode) ? "structuredNode" : "group";
    if (child.is(Metaclass::ActivityNode) && !child.is(Metaclass::Pin) && owner.is(Metaclass::SequenceNode))
        return "executableNode";
    return child.role() == "structuredNode" || child.role() == "group" ? "node" : child.role().view();
}

/// Ours, or derived again when the file is written.
bool isDerivedKey(std::string_view key) {
    constexpr std::string_view derived[] = {"stereotype", "spellings", "metaclass", "xmlns",
                                            "nodeOrder",  "incoming",  "outgoing"};
    return std::ranges::count(derived, key) > 0;
}

/// Statements are only places in their behavior's text.
Elements writtenChildrenOf(const Element& element) {
    Elements children = element.children();
    std::erase_if(children, [](const Element* child) { return child->is(Metaclass::Statement); });
    return children;
}

class Writer {
public:
    Writer(const Elements& roots, const HrefOf& hrefOf) : roots_(roots), hrefOf_(hrefOf) {}

    std::string write() {
        survey();
        const bool isWrapped = roots_.size() != 1 || !applications_.empty();
        if (isWrapped) {
            xml_.open("xmi:XMI");
            writeNamespaces();
        }
        for (const Element* root : roots_) {
            xml_.open(fmt::format("uml:{}", typeNameOf(*root)));
            if (!isWrapped)
                writeNamespaces();
            writeProperties(*root, propertiesOf(*root));
            writeOwned(*root);
            if (root->is(Metaclass::Package) && prefixes_.contains(standardProfile))
                applyStandardProfile();
            xml_.close();
        }
        for (const auto& [application, extended] : applications_)
            writeApplication(*application, *extended);
        if (isWrapped)
            xml_.close();
        return xml_.document();
    }

private:
    /// Finds all that will be written, and gives each an id.
    void survey() {
        Elements all;
        std::unordered_set<const Element*> applied;
        for (Elements pending(roots_.rbegin(), roots_.rend()); !pending.empty();) {
            const Element& element = *all.emplace_back(pending.back());
            pending.pop_back();
            const Elements children = writtenChildrenOf(element);
            pending.insert(pending.end(), children.rbegin(), children.rend());
            for (const Element* application : element.refs("stereotype"))
                if (applied.insert(application).second)
                    applications_.emplace_back(application, &element);
            if (element.is(Metaclass::ActivityEdge)) {
                incoming_[element.ref("target")].push_back(&element);
                outgoing_[element.ref("source")].push_back(&element);
            }
        }
        for (const auto& [application, extended] : applications_) {
            all.push_back(application);
            const std::string_view uri = profileOf(*application);
            prefixes_.try_emplace(
                uri, uri == standardProfile ? "standard" : fmt::format("profile{}", prefixes_.size() + 1));
        }
        assignIds(all);
    }

    void assignIds(const Elements& all) {
        std::unordered_set<std::string> taken;
        for (const Element* element : all) {
            const std::string id(element->id());
            if (!id.empty() && id.find_first_of(" \t\r\n#") == std::string::npos && taken.insert(id).second)
                ids_.emplace(element, id);
        }
        std::size_t number = 0;
        for (const Element* element : all)
            while (!ids_.contains(element))
                if (const std::string id = fmt::format("_{}", ++number); !taken.contains(id))
                    ids_.emplace(element, id);
    }

    void writeNamespaces() {
        xml_.attribute("xmi:version", "20131001");
        xml_.attribute("xmlns:xmi", "http://www.omg.org/spec/XMI/20131001");
        if (prefixes_.contains(standardProfile))
            xml_.attribute("xmlns:ecore", "http://www.eclipse.org/emf/2002/Ecore");
        xml_.attribute("xmlns:uml", "http://www.eclipse.org/uml2/5.0.0/UML");
        for (const auto& [uri, prefix] : prefixes_)
            xml_.attribute("xmlns:" + prefix, uri);
    }

    void writeOwned(const Element& root) {
        Elements pending; // Null stands for an end tag.
        const auto addChildren = [&](const Element& owner) {
            const Elements children = writtenChildrenOf(owner);
            pending.insert(pending.end(), children.rbegin(), children.rend());
        };
        for (addChildren(root); !pending.empty();) {
            const Element* element = std::exchange(pending.back(), nullptr);
            if (element) {
                xml_.open(tagOf(*element));
                xml_.attribute("xmi:type", fmt::format("uml:{}", typeNameOf(*element)));
                writeProperties(*element, propertiesOf(*element));
                addChildren(*element);
            } else {
                pending.pop_back();
                xml_.close();
            }
        }
    }

    void applyStandardProfile() {
        xml_.open("profileApplication");
        xml_.open("eAnnotations");
        xml_.attribute("source", "http://www.eclipse.org/uml2/2.0.0/UML");
        writeHref("references", "ecore:EPackage", fmt::format("{}#/", standardProfile));
        xml_.close();
        writeHref("appliedProfile", "uml:Profile", "pathmap://UML_PROFILES/Standard.profile.uml#_0");
        xml_.close();
    }

    void writeApplication(const Element& application, const Element& extended) {
        std::vector<PropertyValues> properties = propertiesOf(application);
        const bool isFeature = extended.is(Metaclass::Operation) || extended.is(Metaclass::Reception);
        const std::string base =
            fmt::format("base_{}", isFeature ? "BehavioralFeature" : typeNameOf(extended));
        if (std::ranges::none_of(
                properties, [](const PropertyValues& values) { return values.key.starts_with("base_"); }))
            properties.push_back({base, {}, {&extended}});
        xml_.open(fmt::format("{}:{}", prefixes_.at(profileOf(application)), application.name()));
        writeProperties(application, properties);
        xml_.close();
    }

    std::vector<PropertyValues> propertiesOf(const Element& element) {
        std::vector<PropertyValues> properties;
        for (const auto& [key, text, target] : element.entries()) {
            const bool isChild = target && target->owner() == &element && target->role() == key;
            // A node that was moved into its activity is still listed by its package.
            if (isChild || isDerivedKey(key.view()) || key == "packagedElement")
                continue;
            auto values = std::ranges::find(properties, key.view(), &PropertyValues::key);
            if (values == properties.end())
                values = properties.insert(values, {key.view()});
            if (target)
                values->targets.push_back(target);
            else
                values->texts.push_back(text);
        }
        if (element.is(Metaclass::ActivityNode)) {
            properties.push_back({"incoming", {}, incoming_[&element]});
            properties.push_back({"outgoing", {}, outgoing_[&element]});
        } else if (element.is(Metaclass::Activity)) {
            Elements groups = element.children();
            std::erase_if(groups, [](const Element* child) { return !isActivityGroup(*child); });
            properties.push_back({"node", {}, nodesOf(element)});
            properties.push_back({"group", {}, groups});
            std::erase_if(groups,
                          [](const Element* child) { return !child->is(Metaclass::ActivityPartition); });
            properties.push_back({"partition", {}, groups});
        }
        return properties;
    }

    bool fitsAttribute(const PropertyValues& values) const {
        if (values.texts.empty())
            return !values.targets.empty() && std::ranges::all_of(values.targets, [&](const Element* target) {
                return ids_.contains(target);
            });
        return values.texts.size() == 1 && values.targets.empty() && values.key != "body" &&
               values.key != "language";
    }

    void writeProperties(const Element& element, const std::vector<PropertyValues>& properties) {
        xml_.attribute("xmi:id", ids_.at(&element));
        if (!element.name().empty() && !element.is(Metaclass::StereotypeApplication))
            xml_.attribute("name", element.name());
        for (const PropertyValues& values : properties)
            if (fitsAttribute(values))
                xml_.attribute(values.key, values.texts.empty() ? idsOf(values.targets)
                                                                : std::string(values.texts.front()));
        for (const PropertyValues& values : properties)
            if (!fitsAttribute(values))
                writeAsChildren(values);
    }

    void writeAsChildren(const PropertyValues& values) {
        for (const std::string_view text : values.texts)
            xml_.textElement(values.key, text);
        for (const Element* target : values.targets) {
            const bool isUml =
                !target->is(Metaclass::Unresolved) && !target->is(Metaclass::StereotypeApplication);
            writeHref(values.key, isUml ? fmt::format("uml:{}", typeNameOf(*target)) : "", hrefTo(*target));
        }
    }

    void writeHref(std::string_view tag, std::string_view type, std::string_view href) {
        xml_.open(tag);
        if (!type.empty())
            xml_.attribute("xmi:type", type);
        xml_.attribute("href", href);
        xml_.close();
    }

    std::string idsOf(const Elements& targets) const {
        std::string ids;
        for (const Element* target : targets)
            ids.append(ids.empty() ? "" : " ").append(ids_.at(target));
        return ids;
    }

    std::string hrefTo(const Element& target) const {
        if (const auto own = ids_.find(&target); own != ids_.end())
            return "#" + own->second;
        if (const std::optional<std::string_view> href = target.text("href");
            href && target.is(Metaclass::Unresolved))
            return fmt::format("{}{}", href->find('#') == std::string_view::npos ? "#" : "", *href);
        const std::string& path = target.document().path;
        if (path.empty() && target.is(Metaclass::PrimitiveType) && target.owner() &&
            target.owner()->name() == "PrimitiveTypes" && target.id() == target.name())
            return fmt::format("pathmap://UML_LIBRARIES/UMLPrimitiveTypes.library.uml#{}", target.name());
        if (std::string href = hrefOf_ ? hrefOf_(target) : ""; !href.empty())
            return href;
        // Papyrus has the built-in ids in its copy of the fUML library.
        return fmt::format("{}#{}",
                           path.empty() ? "pathmap://PAPYRUS_fUML_LIBRARY/fUML_Library.uml"
                                        : path.substr(path.rfind('/') + 1),
                           target.id());
    }

    const Elements& roots_;
    const HrefOf& hrefOf_;
    std::unordered_map<const Element*, std::string> ids_;
    std::unordered_map<const Element*, Elements> incoming_;
    std::unordered_map<const Element*, Elements> outgoing_;
    std::vector<std::pair<const Element*, const Element*>> applications_; ///< Each with what it extends.
    std::map<std::string_view, std::string> prefixes_;                    ///< By their profiles' URIs.
    xmi::XmlPrinter xml_;
};

} // namespace

std::string writeXmi(const Elements& roots, const HrefOf& hrefOf) {
    return Writer(roots, hrefOf).write();
}

} // namespace fumlvm
