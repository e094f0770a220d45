#include "vm/model/model.h"

#include <memory>

namespace fumlvm {

Model::Model(const Model* library) : library_(library), nextIndex_(library ? library->nextIndex_ : 0) {}

const Element* Model::published(std::string_view id) const {
    const auto found = published_.find(id);
    return found == published_.end() ? nullptr : found->second;
}

Document& Model::addDocument(std::string path) {
    return documents_.emplace_back(Document{std::move(path), {}});
}

Element& Model::addDetached(const Document& document, Metaclass metaclass, std::string_view name) {
    Element& element = elements_.emplace_back();
    element.metaclass_ = metaclass;
    element.index_ = nextIndex_++;
    element.name_ = keep(name);
    element.document_ = &document;
    return element;
}

Element& Model::addRoot(Document& document, Metaclass metaclass, std::string_view name) {
    Element& element = addDetached(document, metaclass, name);
    document.roots.push_back(&element);
    return element;
}

Element& Model::add(Element& owner, PropertyName role, Metaclass metaclass, std::string_view name) {
    Element& element = addDetached(owner.document(), metaclass, name);
    element.owner_ = &owner;
    element.role_ = keep(role);
    append(owner, {element.role_, {}, &element});
    return element;
}

void Model::identify(Element& element, std::string_view id, int line) {
    element.id_ = keep(id);
    element.line_ = line;
}

void Model::place(Element& element, std::size_t offset) {
    element.offset_ = static_cast<std::uint32_t>(offset);
    element.line_ = element.document().lineAt(offset);
}

const Element& Model::addPlace(const Element& owner, std::size_t offset, std::string_view name) {
    Element& element = addDetached(owner.document(), Metaclass::Place, name);
    element.owner_ = &owner;
    place(element, offset);
    return element;
}

void Model::addSource(Element& element, PropertyName key, std::string_view source) {
    append(element, {keep(key), source, nullptr});
}

void Model::addText(Element& element, PropertyName key, std::string_view text) {
    append(element, {keep(key), keep(text), nullptr});
}

void Model::addRef(Element& element, PropertyName key, const Element& target) {
    append(element, {keep(key), {}, &target});
}

void Model::publish(std::string_view id, const Element& element) {
    published_.emplace(keep(id), &element);
}

void Model::reserve(Element& element, std::size_t values) {
    const std::size_t capacity = element.size_ + values;
    if (capacity <= element.capacity_)
        return;
    Element::Entry* entries = std::pmr::polymorphic_allocator<Element::Entry>(&entries_).allocate(capacity);
    std::uninitialized_copy_n(element.entries_, element.size_, entries);
    element.entries_ = entries;
    element.capacity_ = static_cast<std::uint32_t>(capacity);
}

void Model::adopt(Element& owner, PropertyName role, Element& child) {
    child.owner_ = &owner;
    child.role_ = keep(role);
    append(owner, {child.role_, {}, &child});
}

Element* Model::edit(const Element& element) {
    const std::size_t first = nextIndex_ - elements_.size();
    return element.index_ < first ? nullptr : &elements_[element.index_ - first];
}

void Model::append(Element& element, const Element::Entry& entry) {
    if (element.size_ == element.capacity_)
        reserve(element, element.size_ + 1);
    std::construct_at(element.entries_ + element.size_++, entry);
}

std::string_view Model::keep(std::string_view text) {
    if (text.empty())
        return {};
    auto* copy = static_cast<char*>(text_.allocate(text.size(), 1));
    return {copy, text.copy(copy, text.size())};
}

} // namespace fumlvm
