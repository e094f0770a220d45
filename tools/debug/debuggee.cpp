#include "tools/debug/debuggee.h"

#include "tools/session/entries.h"

#include <algorithm>

namespace fumlvm::debug {
namespace {

CompileOptions optionsForDebugging(const Setup& setup) {
    CompileOptions options = setup.workspace.compiler().options();
    options.keepsInputs = true;
    options.asksAtOpenChoices = !setup.schedule;
    return options;
}

} // namespace

Debuggee::Debuggee(Setup given)
    : setup(std::move(given)),
      compiler(setup.workspace.model(), setup.workspace.registry(), optionsForDebugging(setup)),
      launch(compiler, setup.workspace.quantities(), setup.entry) {
    if (!setup.stimuli.events.empty() || mayNeedEvents())
        launch.requireSelf();
    launch.giveInputs(setup.stimuli);
}

const Element* Debuggee::classOfSelf() const {
    return launch.entry().context ? &fumlvm::classOfSelf(setup.entry) : nullptr;
}

/// An activity that would make an object of its own gets it beforehand, so that events can be sent there.
bool Debuggee::mayNeedEvents() {
    const Program& program = launch.program();
    const Activity* activity = launch.entry().routine->activity.get();
    return activity && activity->createExecution != noIndex &&
           std::ranges::any_of(program.routines, [](const Routine& routine) {
               return routine.machine || (routine.activity && !routine.activity->accepts.empty());
           });
}

} // namespace fumlvm::debug
