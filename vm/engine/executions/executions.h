#pragma once

#include "vm/engine/executions/execution.h"
#include "vm/engine/executions/intrusive_list.h"

namespace fumlvm {

/// An execution that lives on the run's heap, and so counts against its memory limit.
class BoxedExecution : public Box, public Execution, public ListHook<BoxedExecution> {
public:
    void release() final { unpin(); }
};

/// Owns the executions that are no frames, and ends those of any kind that nobody wants.
class Executions {
public:
    explicit Executions(Heap& heap) : heap_(heap) {}
    ~Executions() { clear(); }

    template <class T, class... Arguments>
    T& make(Arguments&&... arguments) {
        T* execution = heap_.make<T>(0, std::forward<Arguments>(arguments)...);
        execution->pin();
        boxed_.pushBack(*execution);
        return *execution;
    }

    IntrusiveList<BoxedExecution>& all() { return boxed_; }

    /// Gives up on an execution. It ends at the next abandonDismissed(), since a chain of waiting calls
    /// may be too long for recursion.
    void dismiss(Execution& execution);
    void abandonDismissed();
    void abandon(Execution& execution) {
        dismiss(execution);
        abandonDismissed();
    }

    /// Drops them all, without a word to those who wait for them.
    void clear();

private:
    Heap& heap_;
    IntrusiveList<BoxedExecution> boxed_;
    std::vector<Execution*> dismissed_;
};

} // namespace fumlvm
