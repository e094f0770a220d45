#pragma once

#include "vm/runtime/structured.h"

#include <map>
#include <memory>

namespace fumlvm {

/// The live objects of a run, indexed by type. Like fUML's locus, it keeps an object alive until
/// the model destroys it.
class Locus {
public:
    explicit Locus(Heap& heap);
    Locus(const Locus&) = delete;
    Locus& operator=(const Locus&) = delete;
    ~Locus();

    const Type& typeOf(const Element& classifier) {
        const Type*& cached = recent_[classifier.index() % recent_.size()];
        if (!cached || cached->classifiers().front() != &classifier)
            cached = &typeOf(Elements{&classifier});
        return *cached;
    }
    const Type& typeOf(const Elements& classifiers);

    /// `type` is from typeOf().
    Value create(const Type& type);
    /// Clears the object's types, features and placement. Its links are not touched.
    void destroy(Object& object);
    /// Keeps the values of the attributes that the new type still has.
    void reclassify(Object& object, const Type& type);
    /// Destroys every object and starts the serial numbers again.
    void clear();

    /// The instances of a classifier and of its specializations, oldest first; all if it is null.
    Value extent(const Element* classifier);

private:
    /// A type, with its direct instances in a linked list.
    struct Extent : Type {
        using Type::Type;
        mutable Object* newest = nullptr;
    };

    Value* newSlots(const Type& type);
    void enter(Object& object, const Type& type, Value* slots);
    void leave(Object& object);

    Heap& heap_;
    std::map<Elements, Extent> extents_;
    std::array<const Type*, 64> recent_{};
    const Type& destroyed_;
    std::uint64_t serial_ = 0;
};

} // namespace fumlvm
