#pragma once

// How a long list is changed in place although copies of it exist. Most such copies lie in a register or on a
// pin, and are never read again. So the edit goes ahead, and leaves behind what it takes to undo it:
//
//     a before           a after `a[1] = x`
//        |                  |
//     EditedList         EditedList
//        |                  |
//     Revision  ------>  Revision  ------>  store:  | | |p|x|r| | |
//     cell 3 had q       (the latest)
//
// A list of an earlier revision that is read after all first makes a plain copy, with the edits undone. Only
// then is the price of a copy paid. The store has vacant cells on both sides, so a list grows at either end.

#include "vm/runtime/value.h"

namespace fumlvm {

class EditedList final : public ListBox {
public:
    /// Whether a list is of this class and of the latest revision. Once this has said no, it is a plain one.
    static bool isCurrent(const Value& list);

    /// As Value::splice, at an end or one for one. Any long list will do.
    static void splice(Heap& heap, Value& list, std::size_t first, std::size_t removed,
                       const Value& inserted);
    // These two take a current list.
    static Value slice(Heap& heap, const Value& list, std::size_t first, std::size_t last);
    /// Appends, if nothing has to be overwritten for that.
    static bool fillVacancies(Heap& heap, Value& list, const Value& more);

private:
    friend class ListBox;

    struct Revision final : Box {
        Pinned<ListBox> store;
        Pinned<Revision> next; ///< Null in the latest.
        std::size_t age = 0;   ///< At least the number of earlier ones that lead here.
        std::size_t cell = 0;  ///< What the next has overwritten.
        Value overwritten;
    };

    static Value viewOf(Heap& heap, Pinned<Revision> revision, std::size_t first, std::size_t length);
    static void moveToNewStore(Heap& heap, Value& list, std::uint32_t level);
    static void reframe(Heap& heap, Value& list, std::size_t first, std::size_t length);
    bool canTake(std::size_t before, std::size_t end, std::uint32_t level) const;
    void write(std::size_t cell, const Value& item);
    void undoIntoCopy();
    ListBox& store() const { return *revision_->store; }

    Pinned<Revision> revision_;
    std::size_t first_ = 0; ///< A cell of the store.
    std::size_t length_ = 0;
};

} // namespace fumlvm
