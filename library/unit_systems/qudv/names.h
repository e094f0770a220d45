#pragma once

// What SysML's libraries call things, and which built-in things those are.

#include "library/units/kind.h"
#include "vm/model/element.h"

namespace fumlvm::systems {

/// An element's name. For one in an absent library, it is the name that the reference carries, or
/// else the end of its id.
std::string nameIn(const Element& element);

/// Whether it names a built-in unit that a model may redefine without a warning, such as month.
bool givesWay(std::string_view word);

/// Whether it is the short symbol of a built-in unit that few models mean, such as U or R. A unit of the
/// user's with that symbol is their own.
bool isRareSymbol(std::string_view word);

/// For "metre per second squared", "KilogramPerCubicMeter", "gallon (US)" or "km/h".
std::optional<Unit> builtInUnitNamed(std::string_view name);
/// For "plane angle" or "lengthQK". Unnamed if there is none.
Kind builtInKindNamed(std::string_view name);
/// The same for a kind of ISO 80000, which may specialise a built-in one, as "radius" does.
Kind isoKindNamed(std::string_view name);
/// For "kilo" or "mebi".
std::optional<Factor> builtInPrefixNamed(std::string_view name);

/// A symbol without the HTML or MathML that MagicDraw puts around it; empty if that is not simple.
std::string plainSymbol(std::string_view symbol);

} // namespace fumlvm::systems
