#pragma once

#include "vm/engine/executions/task_stack.h"
#include "vm/program/activity.h"

namespace fumlvm::states {

/// A part of a run-to-completion step that is still to do. Any behavior may wait, so the step is a stack of
/// these, and no recursion. The comments say what `index` is.
struct StepTask {
    enum class Kind : std::uint8_t {
        // The execution's own.
        Call,         ///< A behavior.
        Begin,        ///< The machine starts.
        AdoptContext, ///< The object that it runs on has been made.
        SelectForMessage,
        SelectAmong,
        NoteGuard, ///< A transition, whose guard has returned.
        // A transition.
        FireSelected, ///< Unless another has exited its source.
        Fire,
        Announce,
        Reach,
        // A vertex.
        Decide,
        Approach, ///< Enters the states around it, and then the vertex.
        Enter,
        Restore,  ///< Enters a state, and the history of its regions.
        SetTimer, ///< `detail` is the event among the state's.
        Start,
        Exit,
        Leave, ///< Its regions have been exited.
        Left,  ///< Its exit behavior has run.
        // A region.
        Wait, ///< At the join or exit point that is `detail`.
        EnterRegion,
        RestoreRegion,
        ExitRegion,
    };

    Kind kind = Kind::Call;
    Index index = 0;
    Index detail = 0;
};

using StepTasks = TaskStack<StepTask>;

} // namespace fumlvm::states
