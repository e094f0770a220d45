#include "tools/cli/options.h"
#include "tools/session/entries.h"
#include "vm/model/simulation_config.h"
#include "vm/model/structure.h"

#include <fmt/core.h>

#include <ostream>

namespace fumlvm::cli {
namespace {

struct Section {
    std::string_view key;
    std::string_view title;
    Elements entries;
};

std::array<Section, 8> sectionsOf(const Model& model) {
    std::array<Section, 8> sections{{{"activities", "Activities"},
                                     {"stateMachines", "State machines"},
                                     {"operations", "Operations"},
                                     {"activeClasses", "Active classes"},
                                     {"blocks", "Blocks"},
                                     {"instances", "Instances"},
                                     {"configurations", "Simulation configurations"},
                                     {"classes", "Classes"}}};
    auto& [activities, machines, operations, classes, blocks, instances, configurations, passive] = sections;
    for (const Element* entry : entriesOf(model)) {
        if (entry->is(Metaclass::Behavior))
            (entry->is(Metaclass::StateMachine) ? machines : activities).entries.push_back(entry);
        else if (!entry->is(Metaclass::Class))
            (entry->is(Metaclass::Operation) ? operations : instances).entries.push_back(entry);
        else if (isSimulationConfig(*entry))
            configurations.entries.push_back(entry);
        else if (hasRunnableBehavior(*entry))
            classes.entries.push_back(entry);
        else if (!isSystem(*entry))
            passive.entries.push_back(entry);
        if (isSystem(*entry) && !isSimulationConfig(*entry))
            blocks.entries.push_back(entry);
    }
    return sections;
}

void writeParameters(JsonWriter& json, const Elements& parameters) {
    const std::vector<std::string> names = distinctNames(parameters);
    json.beginArray();
    for (std::size_t i = 0; i < names.size(); ++i) {
        const Element& parameter = *parameters[i];
        const Element* type = parameter.ref("type");
        json.beginObject().key("name").string(names[i]);
        json.key("direction").string(parameter.text("direction").value_or("in"));
        type ? json.key("type").string(type->label()) : json.key("type").null();
        json.key("multiplicity").string(multiplicityTextOf(parameter));
        json.key("isStream").boolean(parameter.flag("isStream")).end();
    }
    json.end();
}

void writeSection(JsonWriter& json, const Section& section, const std::vector<std::string>& names) {
    json.key(section.key).beginArray();
    for (std::size_t i = 0; i < names.size(); ++i) {
        const Element& entry = *section.entries[i];
        json.beginObject().key("name").string(entry.name()).key("entry").string(names[i]);
        writeMembers(json, entry.location());
        writeParameters(json.key("signature").string(signatureOf(entry)).key("parameters"),
                        parametersOf(entry));
        json.end();
    }
    json.end();
}

std::string sectionText(const Section& section, const std::vector<std::string>& names) {
    std::string text = fmt::format("{}:\n", section.title);
    for (std::size_t i = 0; i < names.size(); ++i) {
        const Element& entry = *section.entries[i];
        text += names[i].starts_with('#')
                    ? fmt::format("  {}{}  {}\n", entry.qualifiedName(), signatureOf(entry), names[i])
                    : fmt::format("  {}{}\n", names[i], signatureOf(entry));
    }
    return text;
}

ExitStatus list(Invocation& invocation) {
    const Model& model = invocation.loadModel();
    std::string text;
    for (const Section& section : sectionsOf(model)) {
        const std::vector<std::string> names = shortestNames(model, section.entries);
        if (invocation.wantsJson())
            writeSection(invocation.json(), section, names);
        else if (!names.empty())
            text += (text.empty() ? "" : "\n") + sectionText(section, names);
    }
    if (!invocation.wantsJson())
        invocation.console().out << (text.empty()
                                         ? "The file has no activities, state machines or blocks to run.\n"
                                         : text);
    return ExitStatus::Done;
}

} // namespace

Command listCommand() {
    return {.name = "list",
            .summary = "List what a model can run.",
            .description = "Each activity, state machine, operation, active class, block, instance and "
                           "simulation configuration that can run is shown with its parameters, by "
                           "the shortest name that 'fumlvm run' takes for it.",
            .operands = {modelOperand()},
            .groups = {fileOptions()},
            .examples = {"activities/toy_car/toy_car.uml"},
            .perform = list};
}

} // namespace fumlvm::cli
