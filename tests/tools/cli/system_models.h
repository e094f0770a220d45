#pragma once

// Blocks, ports and constraints as XMI. A feature's id is its owner's name, a dot, and its own.

#include "tests/tools/cli/driven_models.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <map>

namespace fumlvm::testing::sysml {

inline std::string stereotype(const std::string& name, const std::string& id, const std::string& tags = {}) {
    return fmt::format("<S:{} xmlns:S='http://www.omg.org/spec/SysML' base_Element='{}' {}/>", name, id,
                       tags);
}

/// A ValueType for each of these units, whose id is the unit.
inline std::string units(std::string_view symbols) {
    std::string text;
    for (const std::string_view symbol : split(symbols, " "))
        text += element("packagedElement", "DataType", std::string(symbol)) +
                stereotype("ValueType", std::string(symbol), fmt::format("unit='{}'", symbol));
    return text;
}

inline std::string bounds(int lower, const std::string& upper) {
    return fmt::format("lower='{}' upper='{}'", lower, upper);
}

inline std::string part(const std::string& id, const std::string& type, const std::string& more = {}) {
    return element("ownedAttribute", "Property", id, "aggregation='composite' " + more, typed(type));
}

inline std::string port(const std::string& id, const std::string& type, const std::string& more = {}) {
    return element("ownedAttribute", "Port", id, "aggregation='composite' " + more, typed(type));
}

/// Each end is the ids of the properties that lead to its role, with blanks between them.
inline std::string connector(const std::string& a, const std::string& b, const std::string& firstBounds = {},
                             const std::string& secondBounds = {}) {
    const auto end = [&](const std::string& path, const std::string& other, const std::string& more) {
        std::string id = path + "~" + other;
        std::erase(id, ' ');
        const std::size_t last = path.rfind(' ');
        return fmt::format("<end xmi:id='{}' role='{}' {}/>", id, path.substr(last + 1), more) +
               (last == std::string::npos
                    ? ""
                    : stereotype("NestedConnectorEnd", id, "propertyPath='" + path.substr(0, last) + "'"));
    };
    return "<ownedConnector>" + end(a, b, firstBounds) + end(b, a, secondBounds) + "</ownedConnector>";
}

inline std::string rule(std::string text, const std::string& name = {}) {
    for (std::size_t at = 0; (at = text.find_first_of("<&", at)) != std::string::npos; ++at)
        text.replace(at, 1, text[at] == '<' ? "&lt;" : "&amp;");
    return "<ownedRule name='" + name + "'>" + driven::opaque("specification", "OpaqueExpression", text) +
           "</ownedRule>";
}

inline std::string block(const std::string& id, const std::string& members, const std::string& more = {},
                         const std::string& kind = "Block") {
    return element("packagedElement", "Class", id, more, members) + stereotype(kind, id);
}

/// Attributes of `owner`, from "mass:kg=3; ratio:Real; open". A type that ends in * takes any number.
inline std::string values(const std::string& owner, std::string_view list) {
    std::string text;
    for (const std::string_view item : split(list, ";")) {
        const std::size_t equals = std::min(item.find('='), item.size());
        const std::vector<std::string_view> head = split(item.substr(0, equals), ":");
        std::string type(head.size() > 1 ? head[1] : "");
        const bool isMany = std::erase(type, '*') > 0;
        text += driven::attribute(fmt::format("{}.{}", owner, head[0]), type,
                                  std::string(item.substr(std::min(equals + 1, item.size()))),
                                  isMany ? bounds(0, "*") : "");
    }
    return text;
}

inline std::string constraint(const std::string& id, const std::string& text, std::string_view parameters) {
    return block(id, values(id, parameters) + rule(text), "", "ConstraintBlock");
}

/// A constraint property of `owner`, with bindings from "a=Car.mass, b=Car.wheel Wheel.mass".
inline std::string uses(const std::string& owner, const std::string& type, std::string_view bindings,
                        const std::string& name = "law") {
    std::string text = part(owner + "." + name, type);
    for (const std::string_view binding : split(bindings, ",")) {
        const std::vector<std::string_view> ends = split(binding, "=");
        text += connector(fmt::format("{}.{} {}.{}", owner, name, type, ends[0]), std::string(ends[1]));
    }
    return text;
}

/// A block whose machine does `effect` at each of the signals that are its keys.
inline std::string reactive(const std::string& id, const std::string& members,
                            const std::map<std::string, std::string>& effects) {
    std::string life = driven::state(id + ".On");
    for (const auto& [signal, effect] : effects)
        life += driven::transition(id + ".On", "", signal + "!", effect);
    return block(id, members + driven::stateMachine("ownedBehavior", id + ".Life", id + ".On", life),
                 "classifierBehavior='" + id + ".Life'");
}

/// The estimates of a system's values, to 9 digits and with their units: "3 kg, 0.5, none".
inline std::string valuesIn(const Reply& reply, std::string_view paths) {
    std::vector<std::string> texts;
    for (const std::string_view path : split(paths, " ")) {
        const std::string at = fmt::format("/values/{}/0", path);
        const std::string unit = reply.at(at + "/unit");
        const std::string text = reply.at(reply.at(at + "/x") == "absent" ? at : at + "/x");
        const std::optional<double> number = parseReal(text);
        texts.push_back((number             ? fmt::format("{:.9g}", *number)
                         : text == "absent" ? "none"
                                            : text) +
                        (unit == "absent" ? "" : " " + unit.substr(1, unit.size() - 2)));
    }
    return join(texts, ", ");
}

/// "warning underdetermined, error no-solution", without the notes.
inline std::string codesIn(const Reply& reply) {
    std::vector<std::string> codes;
    for (std::size_t i = 0; i < reply.count("/diagnostics"); ++i) {
        std::string code = reply.at(fmt::format("/diagnostics/{}/severity", i)) + " " +
                           reply.at(fmt::format("/diagnostics/{}/code", i));
        std::erase(code, '"');
        if (!code.starts_with("note"))
            codes.push_back(code);
    }
    return join(codes, ", ");
}

} // namespace fumlvm::testing::sysml
