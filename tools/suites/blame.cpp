#include "tools/suites/blame.h"

#include "tools/session/entries.h"
#include "vm/model/uml.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm::suites {

Parting partingAtOutput(const Entry& entry, std::size_t position) {
    // A method has parameters of its own.
    const Element* method = entry.element->ref("method");
    for (const Element* edge : edgesOf(method ? *method : *entry.element)) {
        const Element* node = edge->ref("target");
        if (node && node->is(Metaclass::ActivityParameterNode) && node->ref("parameter") &&
            node->ref("parameter")->name() == entry.outputs[position]->name())
            return {node, Parting::atLastFiring};
    }
    return {};
}

const Element* foremostOf(const Actions& actions) {
    return *std::ranges::min_element(actions, {}, &Element::index);
}

std::vector<std::string> attributesIn(std::string_view condition, const Entry& entry) {
    const auto isLetter = [](unsigned char c) { return std::isalnum(c) != 0 || c == '_' || c >= 0x80; };
    const Elements attributes = entry.context ? attributesOf(classOfSelf(*entry.element)) : Elements();
    std::vector<std::string> mentioned;
    for (auto start = condition.begin();
         (start = std::find_if(start, condition.end(), isLetter)) != condition.end();) {
        const auto end = std::find_if_not(start, condition.end(), isLetter);
        const std::string_view word(std::exchange(start, end), end);
        if (std::ranges::count(attributes, word, &Element::name) > 0)
            mentioned.push_back(fmt::format("{}.{}", selfName, word));
    }
    return mentioned;
}

} // namespace fumlvm::suites
