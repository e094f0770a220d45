#pragma once

#include "vm/model/metaclass.h"
#include "vm/model/property.h"
#include "vm/support/diagnostic.h"

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace fumlvm {

class Element;
using Elements = std::vector<const Element*>;

/// One file of a model, or the built-in library.
struct Document {
    std::string path; ///< As the user would name it; empty for the built-in library.
    Elements roots;
    /// Only of a file in a textual language, whose elements each have a place in it.
    std::string text;
    std::vector<std::uint32_t> lineStarts;

    void setText(std::string source);
    int lineAt(std::size_t offset) const;
    Location locate(std::size_t offset) const;
};

/// A UML element as it was loaded. Its properties go by their names in the standard, so
/// `edge.ref("source")` and `action.refs("argument")` read as the metamodel does, and owned and
/// referenced elements are reached alike. vm/model/uml.h has the derived properties.
///
/// Five metaclasses are not UML's:
/// - Unknown is any element that the machine has no use for; text("metaclass") names its type.
/// - Unresolved stands for the target of a reference that was not found. text("href") is the
///   reference, and name() whatever the file says the target is called.
/// - StereotypeApplication has the stereotype's name, and its tagged values as properties. The
///   element that it extends refers to it as "stereotype".
/// - Statement is one of a body in an Alf file. It fires as an action does, and is named by its first line.
/// - Place is any other point in such a text, which a fault can be blamed on.
class Element {
public:
    /// One value of one property: text, or an element.
    struct Entry {
        PropertyName key;
        std::string_view text;
        const Element* element = nullptr;
    };

    Metaclass metaclass() const { return metaclass_; }
    bool is(Metaclass general) const { return specializes(metaclass_, general); }
    std::string_view name() const { return name_; }
    std::string_view id() const { return id_; }
    const Element* owner() const { return owner_; }
    /// The owner's property that holds this element, such as "ownedParameter".
    PropertyName role() const { return role_; }
    const Document& document() const { return *document_; }
    int line() const { return line_; }
    /// In the document's text, if that has one.
    std::uint32_t offset() const { return offset_; }
    /// Counts up in document order, and is unique across a model and its library.
    std::uint32_t index() const { return index_; }

    std::optional<std::string_view> text(PropertyName key) const;
    std::vector<std::string_view> texts(PropertyName key) const;
    bool flag(PropertyName key, bool otherwise = false) const;
    /// The first element of a property, or null.
    const Element* ref(PropertyName key) const;
    Elements refs(PropertyName key) const;
    /// The owned elements, in document order.
    Elements children() const;
    std::span<const Entry> entries() const { return {entries_, size_}; }

    /// The name, or for a nameless element its metaclass in angle brackets.
    std::string label() const;
    std::string qualifiedName() const;
    Location location() const;

private:
    friend class Model;

    Metaclass metaclass_ = Metaclass::Unknown;
    int line_ = 0;
    std::uint32_t index_ = 0;
    std::uint32_t offset_ = 0;
    std::string_view name_;
    std::string_view id_;
    PropertyName role_;
    const Element* owner_ = nullptr;
    const Document* document_ = nullptr;
    Entry* entries_ = nullptr; ///< In the model's memory, so that a large model is not a million allocations.
    std::uint32_t size_ = 0;
    std::uint32_t capacity_ = 0;
};

} // namespace fumlvm
