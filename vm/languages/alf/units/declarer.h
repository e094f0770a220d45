#pragma once

#include "vm/languages/alf/units/sources.h"

namespace fumlvm::alf {

/// An element whose names have yet to be resolved. Their places are in the element's document.
struct Declared {
    Element* element = nullptr;
    const Definition* definition = nullptr;
    const Unit* unit = nullptr; ///< If it is the whole of a file.
};

/// Turns definitions into UML's elements, and reads the files of their stubs. It resolves no name.
class Declarer {
public:
    Declarer(Model& model, Sources& sources) : model_(model), sources_(sources) {}

    /// `folder` is the one that has the unit's file.
    Element& declareUnit(const Source& source, Element& root, const std::filesystem::path& folder);
    /// In the order of their declaration.
    const std::deque<Declared>& declared() const { return declared_; }

private:
    /// Where a definition is written, and what its owner's file says of it.
    struct Origin {
        const Document& document;
        const std::filesystem::path& folder; ///< Has the files of its owner's subunits.
        const Unit* unit = nullptr;
        const Definition* stub = nullptr;
    };

    void declareMember(const Definition& definition, Element& owner, const Origin& origin, bool isBehavior);
    const Source* subunitFor(const Definition& stub, const Element& owner, const Origin& origin);
    Element& add(Element& owner, PropertyName role, Metaclass metaclass, const Definition& definition,
                 const Origin& origin);
    Element& declareNamespace(const Definition& definition, Element& owner, const Origin& origin,
                              bool isBehavior);
    void declareBehaviorOf(Element& type, const Definition& definition);
    void declareFeature(const Definition& definition, Element& owner, const Origin& origin);
    void declareOperation(const Definition& definition, Element& owner, const Origin& origin);
    Element& addMethod(Element& operation, const Definition& definition, const Origin& origin);
    void declareDefaultConstructor(Element& type, const Definition& definition, const Origin& origin);
    void declareParameters(const Definition& definition, Element& behavior);
    void addSelfResult(Element& behavior, const Element& type);
    void addStereotype(Element& element, std::string_view name);
    void addBounds(Element& typed, const Definition& definition);
    void addBody(Element& opaque, const Body& body);

    Model& model_;
    Sources& sources_;
    std::deque<Declared> declared_;
    std::deque<Definition> implied_; ///< Definitions that the text only implies.
    std::set<const Source*> used_;
    std::size_t depth_ = 0;
};

} // namespace fumlvm::alf
