#pragma once

#include "vm/support/diagnostic.h"

#include <dlfcn.h>

#include <initializer_list>

namespace fumlvm {

/// A shared library that is opened only when it is needed, as linking to it would slow every start.
class OptionalLibrary {
public:
    /// Takes the first of `names` that opens. Throws `missing` if none does, or if a function is not there.
    OptionalLibrary(std::initializer_list<const char*> names, Diagnostic missing)
        : missing_(std::move(missing)) {
        for (const char* name : names)
            handle_ = handle_ ? handle_ : dlopen(name, RTLD_LAZY);
        if (!handle_)
            throw Error(missing_);
    }

    template <class Function>
    Function* find(const char* name) const {
        void* symbol = dlsym(handle_, name);
        if (!symbol)
            throw Error(missing_);
        return reinterpret_cast<Function*>(symbol);
    }

private:
    Diagnostic missing_;
    void* handle_ = nullptr;
};

} // namespace fumlvm
