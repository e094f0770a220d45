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

    /// A slot of the object with that serial number, or its type. Slots far apart may share a bit.
    struct Watchpoint {
        std::uint64_t serial = 0;
        std::uint64_t bit = 0;

        auto operator<=>(const Watchpoint&) const = default;
    };
    /// The next write to the slot is reported in written(). With Type::absent, the next change of type is.
    static Watchpoint watch(Object& object, std::uint32_t slot) {
        object.watchedSlots |= bitOf(slot);
        return {object.serial(), bitOf(slot)};
    }
    /// `slot` is one of the object's.
    void noteWrite(Object& object, const Value& slot) {
        if (object.watchedSlots != 0) [[unlikely]]
            report(object, bitOf(static_cast<std::uint32_t>(&slot - object.slots().data())));
    }
    /// Whoever watches empties this.
    std::vector<Watchpoint>& written() { return written_; }

private:
    /// A type, with its direct instances in a linked list.
    struct Extent : Type {
        using Type::Type;
        mutable Object* newest = nullptr;
    };

    static std::uint64_t bitOf(std::uint32_t slot) {
        return std::uint64_t{1} << (slot == Type::absent ? 0 : 1 + slot % 63);
    }
    void report(Object& object, std::uint64_t bit);
    Value* newSlots(const Type& type);
    void enter(Object& object, const Type& type, Value* slots);
    void leave(Object& object);

    Heap& heap_;
    std::map<Elements, Extent> extents_;
    std::array<const Type*, 64> recent_{};
    const Type& destroyed_;
    std::uint64_t serial_ = 0;
    std::vector<Watchpoint> written_;
};

} // namespace fumlvm
