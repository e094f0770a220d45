#pragma once

// How Alf text lies in a model. Its classes, operations and imports are UML's, and each activity or method is
// an opaque behavior with a body in Alf. The root's URI says which unit the model was made from, so an
// exported model is read as its text was.

#include "vm/model/model.h"

namespace fumlvm {

/// The root's URI is this, and then the qualified name of the unit.
inline constexpr std::string_view alfScheme = "alf:";

/// Whether it was written in an Alf file, and so must keep all of Alf's rules.
bool isFromAlf(const Element& element);
/// The unit that the model was made from; null for a drawn model.
const Element* mainUnitOf(const Model& model);

/// The first body that is labelled Alf and is not blank, untrimmed. Empty if there is none.
std::string_view alfBodyOf(const Element& opaque);
/// For a Statement or a Place in the body of a behavior, that behavior. Null for any other element.
const Element* behaviorWithText(const Element& site);
/// For such a site, the last Statement that begins at it or before; null if there is none.
const Element* statementAround(const Element& site);
/// An activity in a class's namespace, which has no `this`.
bool isNestedAlfActivity(const Element& behavior);

inline constexpr std::string_view assertionNames[] = {"AssertEquals", "AssertList", "AssertTrue",
                                                      "AssertFalse"};
/// Whether it has the name of one of those in it.
bool mentionsAssertion(std::string_view text);
/// Whether it is an activity from an Alf file that asserts. A run of one ends when it returns.
bool isAlfTest(const Element& behavior);

bool isConstructor(const Element& operation);
/// The class's own constructor without parameters, or null. The one with the class's name comes first.
const Element* plainConstructorOf(const Element& type);
/// Whether it is a class from an Alf file that can be made without arguments.
bool isConstructedByAlf(const Element& element);

} // namespace fumlvm
