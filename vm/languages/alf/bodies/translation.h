#pragma once

// A body is typed and turned into register code in one pass. The functions that do it are grouped by the
// construct that they know, and share a Translation. A mistake is thrown, and the statement that has it is
// given up.

#include "vm/languages/alf/bodies/emitter.h"
#include "vm/languages/alf/bodies/locals.h"
#include "vm/languages/alf/units/resolver.h"
#include "vm/model/alf.h"

namespace fumlvm::alf {

struct Translation {
    /// `holder` has the text. `context` is the class of `this`, or null.
    Translation(Library& of, const Element& holder, std::string_view source, const Element* context,
                std::size_t inputs)
        : library(of), text(source), code(of, holder, source, inputs), names(of.namespaces, holder),
          self(boundTypeOf(context)), isDrawn(!isFromAlf(holder)) {}

    Library& library;
    Compiler& compiler = library.compiler;
    std::string_view text;
    Emitter code;
    Resolver names;
    Locals locals;
    const BoundType self; ///< Without a classifier if there is no `this`.
    /// The text is in a drawn model, whose declared types may not be true.
    const bool isDrawn;
    /// It is a whole behavior, so its code is never copied into a trace.
    bool isBehavior = false;
    bool usesSelf = false;
    int firstIndex = 1;
    /// Within a sequence expansion, the names that had a value before it cannot be assigned.
    std::optional<std::set<Locals::Id>> ownOfExpansion;
    /// While the statements are translated with which a constructor may call others, the classes of those.
    Elements* constructed = nullptr;
    Mistakes mistakes;
    std::vector<NamedRegister> debugged;
};

/// Tells a debugger, if there is one, where a name is kept. `lines` are those within which it is there.
void showToDebugger(Translation& t, Locals::Id id, NamedRegister lines = {});
/// Does some work, and notes the mistake that ends it, if any. Tells whether there was none.
bool attempt(Translation& t, Offset offset, const std::function<void()>& work);

} // namespace fumlvm::alf
