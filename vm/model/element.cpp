#include "vm/model/element.h"

#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm {

void Document::setText(std::string source) {
    text = std::move(source);
    lineStarts = {0};
    for (std::size_t end = text.find('\n'); end != std::string::npos; end = text.find('\n', end + 1))
        lineStarts.push_back(static_cast<std::uint32_t>(end + 1));
}

int Document::lineAt(std::size_t offset) const {
    return static_cast<int>(std::ranges::upper_bound(lineStarts, offset) - lineStarts.begin());
}

Location Document::locate(std::size_t offset) const {
    const int line = lineAt(offset);
    const std::size_t start = lineStarts[line - 1];
    return {.file = path,
            .line = line,
            .column = static_cast<int>(widthOf(std::string_view(text).substr(start, offset - start)) + 1),
            .excerpt = excerptAt(text, offset)};
}

std::optional<std::string_view> Element::text(PropertyName key) const {
    for (const Entry& entry : entries())
        if (!entry.element && entry.key == key)
            return entry.text;
    return std::nullopt;
}

std::vector<std::string_view> Element::texts(PropertyName key) const {
    std::vector<std::string_view> found;
    for (const Entry& entry : entries())
        if (!entry.element && entry.key == key)
            found.push_back(entry.text);
    return found;
}

bool Element::flag(PropertyName key, bool otherwise) const {
    const std::optional<std::string_view> value = text(key);
    return value ? *value == "true" : otherwise;
}

const Element* Element::ref(PropertyName key) const {
    for (const Entry& entry : entries())
        if (entry.element && entry.key == key)
            return entry.element;
    return nullptr;
}

Elements Element::refs(PropertyName key) const {
    Elements found;
    for (const Entry& entry : entries())
        if (entry.element && entry.key == key)
            found.push_back(entry.element);
    return found;
}

Elements Element::children() const {
    Elements found;
    // A child may be listed again by reference. The entry that owns it shares its role's very characters.
    for (const Entry& entry : entries())
        if (entry.element && entry.element->role_.view().data() == entry.key.view().data() &&
            entry.element->owner_ == this)
            found.push_back(entry.element);
    return found;
}

std::string Element::label() const {
    if (!name_.empty())
        return std::string(name_);
    // Looking for a text takes as long as there are children, and a region may have thousands.
    const std::string_view type = nameOf(metaclass_);
    return fmt::format("<{}>", metaclass_ == Metaclass::Unknown ? text("metaclass").value_or(type) : type);
}

std::string Element::qualifiedName() const {
    std::string qualified = label();
    for (const Element* outer = owner_; outer; outer = outer->owner_)
        if (!outer->name_.empty() || outer->owner_)
            qualified.insert(0, outer->label() + "::");
    return qualified;
}

Location Element::location() const {
    if (document_->lineStarts.empty())
        return {document_->path, line_, qualifiedName(), std::string(id_)};
    Location location = document_->locate(offset_);
    const bool isInBody = metaclass_ == Metaclass::Statement || metaclass_ == Metaclass::Place;
    location.element = (isInBody ? owner_ : this)->qualifiedName();
    return location;
}

} // namespace fumlvm
