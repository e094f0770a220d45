#pragma once

#include <initializer_list>
#include <string_view>

namespace fumlvm {

/// The name of a property of an element. It is written as a string literal, which must be in
/// properties.def: `edge.ref("sorce")` does not compile, where it would otherwise be null for ever.
class PropertyName {
public:
    constexpr PropertyName() = default;
    consteval PropertyName(const char* literal) : name_(literal) {
        if (!isListed(name_))
            thisNameIsNotInPropertiesDef();
    }
    /// For a name that comes from a file or a profile, such as that of a tagged value.
    static constexpr PropertyName any(std::string_view name) {
        PropertyName property;
        property.name_ = name;
        return property;
    }

    constexpr std::string_view view() const { return name_; }
    /// Most names that differ do so in their length or first letter, which spares a call.
    constexpr bool operator==(const PropertyName& other) const {
        return name_.size() == other.name_.size() &&
               (name_.empty() || (name_[0] == other.name_[0] && name_ == other.name_));
    }
    constexpr auto operator<=>(const PropertyName&) const = default;

private:
    static constexpr std::string_view listed_[] = {
#define PROPERTY(name) #name,
#include "vm/model/properties.def"
#undef PROPERTY
    };

    static consteval bool isListed(std::string_view name) {
        for (const std::string_view& known : listed_)
            if (known.size() == name.size() && known == name)
                return true;
        return false;
    }
    /// It is no constant expression, so the compiler names it.
    static void thisNameIsNotInPropertiesDef();

    std::string_view name_;
};

using PropertyNames = std::initializer_list<PropertyName>;

} // namespace fumlvm
