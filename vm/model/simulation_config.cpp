#include "vm/model/simulation_config.h"

#include "vm/model/uml.h"
#include "vm/support/text.h"

#include <fmt/core.h>

namespace fumlvm {
namespace {

constexpr std::pair<std::string_view, double> timeUnits[] = {
    {"nanosecond", 1e-9}, {"microsecond", 1e-6}, {"millisecond", 1e-3}, {"second", 1},
    {"minute", 60},       {"hour", 3600},        {"day", 86'400},       {"week", 604'800},
    {"month", 2'629'800}, {"year", 31'557'600}};

/// A literal is written by its name, or else as a reference.
std::string_view wordOf(const Element& application, PropertyName key) {
    const Element* literal = application.ref(key);
    return literal ? literal->name() : trim(application.text(key).value_or(""));
}

double secondsIn(std::string_view unit, const Element& config) {
    for (const auto& [name, seconds] : timeUnits)
        if (unit == name)
            return seconds;
    throw Error("unknown-unit", fmt::format("the time unit '{}' of '{}' is not known", unit, config.label()),
                "choose one from nanosecond to year", config.location());
}

std::optional<double> timeIn(const Element& application, PropertyName key, const Element& config) {
    const std::string_view text = wordOf(application, key);
    const std::optional<double> time = parseReal(text);
    if (!time && !text.empty())
        throw Error(
            "syntax",
            fmt::format("the {} of '{}' is '{}', which is no number", key.view(), config.label(), text),
            "give it as a number in the configuration's time unit", config.location());
    return time;
}

} // namespace

bool isSimulationConfig(const Element& element) {
    return element.is(Metaclass::Class) && stereotypeOf(element, "SimulationConfig");
}

SimulationConfig simulationConfigOf(const Element& element) {
    const Element& application = *stereotypeOf(element, "SimulationConfig");
    SimulationConfig config{application.ref("executionTarget")};
    if (!config.target || config.target->is(Metaclass::Unresolved) || isSimulationConfig(*config.target))
        throw missingReference(element, "executionTarget",
                               config.target && config.target->is(Metaclass::Unresolved) ? config.target
                                                                                         : nullptr);
    if (const std::string_view unit = wordOf(application, "timeUnit"); !unit.empty())
        config.timeUnit = secondsIn(unit, element);
    if (const std::optional<double> end = timeIn(application, "endTime", element))
        config.duration =
            std::max(0.0, *end - timeIn(application, "startTime", element).value_or(0)) * config.timeUnit;
    config.durations = wordOf(application, "durationSimulationMode");
    return config;
}

} // namespace fumlvm
