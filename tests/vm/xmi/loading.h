#pragma once

#include "tests/support/scratch_folder.h"
#include "vm/model/uml.h"
#include "vm/native/registry.h"
#include "vm/xmi/loader.h"

namespace fumlvm::testing {

inline constexpr std::string_view eclipseNamespaces =
    R"( xmlns:xmi="http://www.omg.org/spec/XMI/20131001" xmlns:uml="http://www.eclipse.org/uml2/5.0.0/UML")";

/// A model called M around `content`, whose first line is line 2.
inline std::string modelOf(std::string_view content) {
    return "<uml:Model" + std::string(eclipseNamespaces) + " xmi:id=\"m\" name=\"M\">\n" +
           std::string(content) + "\n</uml:Model>";
}

inline std::string activityOf(std::string_view content) {
    return modelOf(R"(<packagedElement xmi:type="uml:Activity" xmi:id="A" name="A">)" + std::string(content) +
                   "</packagedElement>");
}

/// Loads against a library of the primitive types and one function, Lib::Twice.
struct Loading {
    Registry registry;
    const Element& twice =
        registry.addFunction({"Lib", "Twice", "x: Integer, return result: Integer", "Lib-Twice"});
    LoadOptions options;
    LoadedModel loaded;

    void load(std::string_view text) {
        loaded = loadModelText(text, "absent-folder/m.uml", registry.library(), options);
    }
    void loadFile(const std::filesystem::path& path) {
        loaded = loadModel(path, registry.library(), options);
    }
    Diagnostic refusal(std::string_view text) {
        return refusalOf([&] { load(text); });
    }

    const Element& at(std::string_view id) const {
        for (const Element& element : loaded.model->elements())
            if (element.id() == id)
                return element;
        throw std::logic_error("no element has the id " + std::string(id));
    }

    /// The ids of a property's elements, separated by blanks.
    std::string ids(std::string_view id, std::string_view key) const {
        return idsOf(at(id).refs(PropertyName::any(key)));
    }

    static std::string idsOf(const Elements& elements) {
        std::string text;
        for (const Element* element : elements)
            text.append(text.empty() ? "" : " ").append(element->id());
        return text;
    }
};

} // namespace fumlvm::testing
