#pragma once

#include "vm/engine/executions/task_stack.h"
#include "vm/engine/tokens/token.h"

namespace fumlvm {

/// Where fUML's execution model would call a successor and carry on afterwards, the engine pushes
/// what it has to carry on with. The index is a node unless it says otherwise.
enum class TaskKind : std::uint32_t {
    Try,          ///< The node has an offer, and fires if it is ready.
    Refire,       ///< The same, for an action that has just fired.
    Deliver,      ///< Offers the task's tokens on the edge `index`.
    OfferCell,    ///< An object node offers what it holds.
    OfferControl, ///< An action offers control.
    Restock,      ///< A data store offers the task's tokens, which were taken, again.
    Begin,        ///< An action has its inputs.
    Perform,      ///< Steps, from the step `index` on.
    Returned,     ///< The call of the step `index` is over.
    Act,          ///< The node's steps are over.
    Finish,       ///< An action is done, but for its duration.
    Offer,        ///< An action that raised or took time offers its outputs.
    Recheck,      ///< Its offers have been made; it may fire again.
    Choose,       ///< A decision takes on its next token.
    Reduce,
    Handled, ///< The body of the handler `index` has run.
    Rearm,   ///< An accept event action has made its offers.
    Resume,  ///< The node waits no more, so the structured nodes around it may go on.
    Unpark,  ///< The same, from the node itself on.
    Restore, ///< A firing that was put aside has done what it can, and gives its place back.
    // The phases of structured nodes.
    Open,
    Close,
    Iterate,
    Setup,
    Test,
    Decide,
    Body,
    Carry,
    Select,
    NextElement,
    EndElement,
    TryClause,
    DecideClause,
    // The activity's own.
    Start,
    StartNodes,
    End,      ///< Nothing is left to do for now.
    Conclude, ///< The postconditions have been checked.
    Return,
    Anchor, ///< Specialised code may begin or end here; `index` is the place.
};

struct Task {
    TaskKind kind = TaskKind::Try;
    Index index = noIndex;
    Token* tokens = nullptr;
};

} // namespace fumlvm
