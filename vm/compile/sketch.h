#pragma once

// What --sketch does with the parts of a model that are not finished. Each liberty that a run takes gives one
// note, with the code `liberty`.

#include "vm/compile/compiler.h"

namespace fumlvm {

/// () -> (), with that note
Native liberty(std::string message, std::string code = "liberty");

/// Gives a value that stands for a missing one of that type: 0 if the type is not known.
const Routine& placeholderFor(Compiler& compiler, const Element* type);
/// (values) -> the same, or if there are none, a placeholder and the note, which is blamed on `site`
const Routine& orPlaceholder(Compiler& compiler, const Element* type, const Element* site, std::string note);

/// Whether the error says that something is prose or unfinished, rather than wrong.
bool isUnfinished(const Diagnostic& error);
/// Whether this compiler passes over what has that error.
bool passesOver(const Compiler& compiler, const Diagnostic& error);

/// The error's first line, and then what is done about it.
std::string libertyText(const Diagnostic& error, std::string_view consequence);

/// Adds --sketch to the remedy, if that would pass over the error.
void suggestSketch(Diagnostic& error);

/// Makes the routine of a behavior, operation or default value give the note, and placeholders for its
/// outputs.
void standIn(Compiler& compiler, Routine& routine, std::string note);

/// The same if the routine could not be compiled, and a run can do without it. Says whether it did.
bool standInIfUnfinished(Compiler& compiler, Routine& routine, const Diagnostic& error);

} // namespace fumlvm
