#pragma once

#include "vm/model/element.h"

#include <deque>
#include <memory_resource>
#include <unordered_map>

namespace fumlvm {

/// Owns elements and their text. The loader, the native registry and tests all build models
/// through it; once built, a model is only read, and may be shared between threads.
class Model {
public:
    /// `library` holds the elements that this model may refer to. It must outlive the model and
    /// gain no more elements.
    explicit Model(const Model* library = nullptr);

    /// The first document is the one that the user named.
    const std::deque<Document>& documents() const { return documents_; }
    /// In document order, without the library's.
    const std::deque<Element>& elements() const { return elements_; }
    const Model* library() const { return library_; }
    /// The element that publish() gave this id, or null.
    const Element* published(std::string_view id) const;

    Document& addDocument(std::string path);
    Element& addRoot(Document& document, Metaclass metaclass, std::string_view name = {});
    Element& add(Element& owner, PropertyName role, Metaclass metaclass, std::string_view name = {});
    /// An element that has a place but no owner, as an Unresolved one has.
    Element& addDetached(const Document& document, Metaclass metaclass, std::string_view name = {});
    void identify(Element& element, std::string_view id, int line = 0);
    /// Puts an element at a byte of its document's text.
    static void place(Element& element, std::size_t offset);
    /// A Place in the text of another model's element, which does not list it.
    const Element& addPlace(const Element& owner, std::size_t offset, std::string_view name = {});
    /// As addText, for a part of the document's text. It is not copied, so its address tells where it is.
    void addSource(Element& element, PropertyName key, std::string_view source);
    /// These add one more value to a property.
    void addText(Element& element, PropertyName key, std::string_view text);
    void addRef(Element& element, PropertyName key, const Element& target);
    /// Lets other models' files reach `element` by this id, whatever path they give. It may have several.
    void publish(std::string_view id, const Element& element);
    /// Makes room for this many more values, so that adding them allocates once.
    void reserve(Element& element, std::size_t values);
    /// Moves an element to another owner, which must not lie within it.
    void adopt(Element& owner, PropertyName role, Element& child);
    /// The same element for changing, or null if it belongs to the library.
    Element* edit(const Element& element);

private:
    void append(Element& element, const Element::Entry& entry);
    std::string_view keep(std::string_view text);
    PropertyName keep(PropertyName name) { return PropertyName::any(keep(name.view())); }

    const Model* library_;
    std::uint32_t nextIndex_;
    std::pmr::monotonic_buffer_resource text_;
    std::pmr::monotonic_buffer_resource entries_;
    std::deque<Document> documents_;
    std::deque<Element> elements_;
    std::unordered_map<std::string_view, const Element*> published_;
};

} // namespace fumlvm
