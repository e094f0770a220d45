#include "tools/report/diagram/wording.h"

#include "vm/model/uml.h"
#include "vm/support/text.h"

namespace fumlvm::report {

std::string plainName(const Element& element) {
    constexpr std::size_t shortestHash = 5;
    std::string name(trim(element.name()));
    for (std::size_t at = name.find('@'); at != std::string::npos; at = name.find('@', at + 1)) {
        const std::size_t end = std::min(name.find_first_not_of("0123456789abcdef", at + 1), name.size());
        if (end - at > shortestHash)
            name.erase(at, end - at);
    }
    return name;
}

bool hasStockName(const Element& element) {
    std::string name = toLower(element.name());
    std::erase_if(name, [](char c) { return c == ' ' || c == '_' || c == '.' || isDigit(c); });
    return toLower(kindNameOf(element)).find(name) != std::string::npos;
}

std::string nameAt(const Element& element, PropertyName key) {
    const Element* target = element.ref(key);
    return target ? plainName(*target) : "";
}

std::string specificationText(const Element* value) {
    if (!value)
        return "";
    const auto literal = [&](std::string_view usual) {
        return std::string(value->text("value").value_or(usual));
    };
    switch (value->metaclass()) {
    case Metaclass::LiteralBoolean: return literal("false");
    case Metaclass::LiteralInteger:
    case Metaclass::LiteralReal:
    case Metaclass::LiteralUnlimitedNatural: return literal("0");
    case Metaclass::LiteralString: return literal("");
    case Metaclass::LiteralNull: return "null";
    case Metaclass::InstanceValue: return nameAt(*value, "instance");
    case Metaclass::Expression: return std::string(value->text("symbol").value_or(value->name()));
    default: return bodyOf(*value).empty() ? plainName(*value) : std::string(bodyOf(*value));
    }
}

std::string kindNameOf(const Element& element) {
    std::string kind;
    if (element.is(Metaclass::Pseudostate) && kindOfVertex(element)) {
        kind = element.text("kind").value_or("initial");
        kind[0] = static_cast<char>(kind[0] - 'a' + 'A');
    }
    if (element.is(Metaclass::Transition) && element.text("kind") == "internal")
        kind = "Internal";
    return kind.append(nameOf(element.metaclass()));
}

} // namespace fumlvm::report
