#pragma once

#include "vm/native/registry.h"

namespace fumlvm::alf {

using ElementFilter = bool (*)(const Element&);

/// Whether a private or protected member can be named from there. Drawn models hide nothing.
bool isVisibleFrom(const Element& member, const Element& scope);

/// What each namespace owns, imports and inherits, by name.
class Namespaces {
public:
    struct Found {
        Elements elements;
        const Element* within = nullptr; ///< The namespace that has them, if one does.
    };

    Namespaces(const Model& model, const Registry& registry) : model_(model), registry_(registry) {}

    /// Without what is redefined or hidden. From outside, private imports do not count.
    Elements membersOf(const Element& space, std::string_view name, bool isFromInside = false);
    const Elements& ownMembersOf(const Element& space, std::string_view name);
    /// From the innermost namespace around `scope` that has any which suit; else from the other files.
    Found findInModel(const Element& scope, std::string_view name, ElementFilter suits);
    /// The same, or else from what every text imports by itself.
    Found find(const Element& scope, std::string_view name, ElementFilter suits);

    /// For a remedy.
    std::vector<std::string> namesIn(const Element& space);
    std::vector<std::string> namesAround(const Element& scope);

    /// The model has changed there.
    void forget(const Element& space) { tables_.erase(&space); }
    void noteMember(const Element& space, const Element& member);

private:
    struct Imported {
        const Element* element = nullptr;
        bool isPublic = false;
    };
    struct Table {
        std::unordered_map<std::string_view, Elements> owned;
        std::unordered_map<std::string_view, std::vector<Imported>> aliases;
        std::vector<Imported> packages;
        Elements generals;
    };

    const Table& tableOf(const Element& space);
    void addTwin(const Element& package, Table& table);
    void addImported(const Element& space, std::string_view name, bool isFromInside, Elements& found);
    void addInherited(const Element& space, std::string_view name, Elements& found);
    const Element* libraryPackage(std::string_view qualifiedName);
    const Elements& implicitImports();
    Elements findAnywhere(std::string_view name);

    const Model& model_;
    const Registry& registry_;
    std::unordered_map<const Element*, Table> tables_;
    Elements implicitImports_;
    std::unordered_map<std::string_view, Elements>
        drawn_; ///< Packages and classifiers, among the first `indexed_`.
    std::size_t indexed_ = 0;
    Elements none_;
};

} // namespace fumlvm::alf
