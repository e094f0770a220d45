#include "vm/xmi/compiled_alf.h"

#include "vm/model/uml.h"
#include "vm/support/text.h"

#include <fmt/core.h>

namespace fumlvm::xmi {
namespace {

constexpr std::string_view collectionsId = "Alf-Library-CollectionClasses-";

/// Its methods give sequences where the classes' operations give collection objects.
std::string_view operationBehind(std::string_view method) {
    constexpr std::pair<std::string_view, std::string_view> others[] = {
        {"getContent", "toSequence"}, {"entries", "toSequence"},    {"keys", "keySequence"},
        {"values", "valueSequence"},  {"subList", "valuesBetween"}, {"subOrderedSet", "valuesBetween"}};
    if (method.find("initialization") != std::string_view::npos)
        return "initialize";
    method = method.substr(0, std::min(method.find("Impl"), method.find("method")));
    for (const auto& [name, operation] : others)
        if (method == name)
            return operation;
    return method;
}

} // namespace

bool isOfCollections(std::string_view id) {
    return id.starts_with(collectionsId);
}

const Element* collectionBehind(const Model& library, std::string_view id) {
    if (!isOfCollections(id))
        return nullptr;
    const auto member = [&](std::string_view path) {
        return library.published(fmt::format("{}{}", collectionsId, path));
    };
    const std::vector<std::string_view> path = split(id.substr(collectionsId.size()), "-");
    if (path.size() < 2)
        return nullptr;
    if (path.back() == "Entry" || path.back() == "EntryImpl")
        return member("Map-Entry");
    if (path.back() == "EntryImpl.1")
        return member("emptyEntry");
    if (path[path.size() - 2].starts_with("Entry"))
        return member(fmt::format("Map-Entry-{}", path.back()));
    if (path[0] != "Impl" || !path[1].ends_with("Impl") || path.size() > 3)
        return nullptr;
    const Element* type =
        member(path[1] == "OrderedCollectionImpl" ? "List" : path[1].substr(0, path[1].rfind("Impl")));
    if (!type || path.size() == 2)
        return type;
    for (const Element* ancestor : ancestorsOf(*type))
        if (const Element* operation =
                library.published(fmt::format("{}-{}", ancestor->id(), operationBehind(path[2]))))
            return operation;
    return nullptr;
}

} // namespace fumlvm::xmi
