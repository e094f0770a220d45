#pragma once

// What fUML's primitive actions do to values. Each function here makes the native for one action in
// a model; its comment gives that native's arguments and results. None of them sees a token, so both
// of the engine's paths and the expression language share them.

#include "vm/native/native.h"

namespace fumlvm::actions {

// Values of features and variables. A position is empty where the action has no pin for it.

/// (holder) -> values
Native readFeature(const Element& property);
/// (holder, values, insertAt) -> holder
Native addFeatureValue(const Element& property, bool isReplaceAll);
/// (holder, value, removeAt) -> holder
Native removeFeatureValue(const Element& property, bool isRemoveDuplicates);
/// (held, values, insertAt) -> held
Native addVariableValue(const Element& variable, bool isReplaceAll);
/// (held, value, removeAt) -> held
Native removeVariableValue(bool isRemoveDuplicates);

// Links.

struct EndData {
    const Element* end = nullptr;
    /// isReplaceAll when a link is created, and isDestroyDuplicates when one is destroyed.
    bool affectsAll = false;
    Elements qualifiers; ///< Their values are further arguments, after those of all the ends.
};

/// (value, insertAt for each end) -> the link object, if the association is a class
Native createLink(const std::vector<EndData>& ends);
/// (value, destroyAt for each end) -> ()
Native destroyLink(const std::vector<EndData>& ends);
/// (value, nothing for each end) -> the values at the end `open`
Native readLink(const std::vector<EndData>& ends, std::size_t open);
/// (link object) -> its value for that end or qualifier
Native readLinkObject(const Element& property);
/// (object) -> ()
Native clearAssociation(const Element& association);
/// Destroys a link, with its link object.
void removeLink(World& world, Link& link);
/// The feature actions, for an association end.
Native readEnd(const Element& end);
Native addEndValue(const Element& end, bool isReplaceAll);
Native removeEndValue(const Element& end, bool isRemoveDuplicates);

// Objects and signals.

/// (values for each attribute) -> an object of those classes, or a data value or signal
Native create(Elements classifiers, const Elements& attributes = {});
/// (object) -> whether an active object was destroyed
Native destroyObject(bool isDestroyLinks, bool isDestroyOwnedObjects);
/// (object) -> ()
Native reclassify(Elements added, Elements removed, bool isReplaceAll);
/// (value) -> Boolean
Native isClassified(const Element& classifier, bool isDirect);
/// () -> instances. The singletons are made if they do not exist yet.
Native readExtent(const Element& classifier, Elements singletons);
/// (first, second) -> Boolean
Native testIdentity();
/// (target, signal, sender) -> ()
Native send();
/// (signal, sender) -> (), to every active object
Native broadcast();
/// (return information, values for each output) -> ()
Native reply();

// Glue between steps.

/// (values) -> the same
Native pass();
/// (values, value) -> Boolean
Native includes();
/// () -> the value that remember() was given in this run under that key, if any
Native recall(std::size_t key);
/// (value) -> ()
Native remember(std::size_t key);
/// () -> (), with a warning
Native warn(std::string code, std::string message, std::string remedy);

} // namespace fumlvm::actions
