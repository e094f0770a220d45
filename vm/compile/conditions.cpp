#include "vm/compile/conditions.h"

#include "vm/model/uml.h"
#include "vm/support/text.h"

#include <fmt/core.h>

namespace fumlvm {

std::string_view withoutBrackets(std::string_view text) {
    text = trim(text);
    return text.starts_with('[') && text.ends_with(']') ? trim(text.substr(1, text.size() - 2)) : text;
}

const Element* specificationOf(const Element& guard) {
    return guard.is(Metaclass::Constraint) ? guard.ref("specification") : &guard;
}

std::string_view guardText(const Element& guard) {
    return withoutBrackets(guard.text("value").value_or(bodyOf(guard)));
}

std::string withSubject(std::string_view guard) {
    return fmt::format("{}{}", guard.find_first_of("<>=") == 0 || guard.starts_with("!=") ? "value " : "",
                       guard);
}

bool isTrivialGuard(const Element* guard) {
    if (!guard || guard->is(Metaclass::LiteralNull))
        return true;
    if (guard->is(Metaclass::LiteralBoolean))
        return guard->flag("value");
    const bool isText = guard->is(Metaclass::OpaqueExpression) || guard->is(Metaclass::LiteralString);
    const std::string_view text = trim(guard->text("value").value_or(bodyOf(*guard)));
    return isText && !guard->ref("behavior") && (text.empty() || text == "true");
}

bool isElse(const Element* guard) {
    return guard && toLower(guard->text("symbol").value_or(guardText(*guard))) == "else";
}

Native enforce(std::string description, std::vector<std::string> names) {
    return {[description = std::move(description), names = std::move(names)](Call& call) {
        if (call.boolean(0))
            return;
        std::vector<std::string> values;
        if (const Type* type = typeOf(call[1]))
            for (std::size_t i = 0; i < type->attributes().size(); ++i)
                if (description.find(type->attributes()[i]->label()) != std::string::npos)
                    values.push_back(type->attributes()[i]->label() + " = " +
                                     toText(call[1].as<StructuredValue>().slots()[i]));
        for (std::size_t i = 0; i < names.size(); ++i)
            values.push_back(names[i] + " = " + toText(call[i + 2]));
        throw Error("constraint-violated", fmt::format("{} does not hold{}{}", description,
                                                       values.empty() ? "" : ", with ", join(values, ", ")));
    }};
}

} // namespace fumlvm
