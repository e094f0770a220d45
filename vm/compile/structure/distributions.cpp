#include "vm/compile/structure/distributions.h"

#include "vm/support/text.h"

#include <fmt/core.h>

namespace fumlvm {
namespace {

/// Eclipse leaves out a tagged value that is zero.
std::string_view tagOf(const Element& application, PropertyName key) {
    const std::string_view text = trim(application.text(key).value_or(""));
    return text.empty() ? "0" : text;
}

/// Without a mean of its own, a normal distribution lies about the default value.
std::string_view meanOf(const Element& normal, const Element& property) {
    const Element* initial = property.ref("defaultValue");
    const std::string_view stated = initial ? trim(initial->text("value").value_or(bodyOf(*initial))) : "";
    return normal.text("mean") || stated.empty() ? tagOf(normal, "mean") : stated;
}

/// Empty if the property has no distribution, or one of which nothing has been filled in.
std::string distributionText(const Element& property) {
    for (const Element* application : property.refs("stereotype")) {
        const std::string_view name = application->name();
        if (name == "Normal" && (application->text("mean") || application->text("standardDeviation")))
            return fmt::format("({}) ± ({})", meanOf(*application, property),
                               tagOf(*application, "standardDeviation"));
        if ((name == "Uniform" || name == "Interval" || name == "BasicInterval") &&
            (application->text("min") || application->text("max")))
            return fmt::format("uniform({}, {})", tagOf(*application, "min"), tagOf(*application, "max"));
    }
    return {};
}

} // namespace

const Routine* distributedValue(Compiler& compiler, const Element& property) {
    const std::string text = distributionText(property);
    if (text.empty())
        return nullptr;
    try {
        return compiler.expression(text, {.element = &property, .site = &property}).routine;
    } catch (Error& error) {
        Diagnostic& problem = error.diagnostic();
        problem.message =
            fmt::format("the distribution of '{}' cannot be read: {}", property.label(), problem.message);
        return &compiler.addProblem(error, 0, 1);
    }
}

} // namespace fumlvm
