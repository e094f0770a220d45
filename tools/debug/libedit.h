#pragma once

#include "vm/support/diagnostic.h"

#include <dlfcn.h>
#include <histedit.h>

namespace fumlvm::debug {

/// Loading libedit and the three libraries that it needs would add to the start of every command, so it is
/// opened only for a terminal.
class Libedit {
    static Error missing() {
        return {"io", "line editing needs libedit, which is not installed", "install the package libedit2"};
    }

    static void* open() {
        for (const char* name : {"libedit.so.2", "libedit.so.0", "libedit.so", "libedit.dylib"})
            if (void* handle = dlopen(name, RTLD_LAZY))
                return handle;
        throw missing();
    }

    template <class Function>
    Function* find(const char* name) const {
        void* symbol = dlsym(handle_, name);
        if (!symbol)
            throw missing();
        return reinterpret_cast<Function*>(symbol);
    }

    void* handle_ = open();

public:
#define LIBEDIT_FUNCTION(member, name) decltype(name)* const member = find<decltype(name)>(#name)
    LIBEDIT_FUNCTION(begin, el_init);
    LIBEDIT_FUNCTION(end, el_end);
    LIBEDIT_FUNCTION(set, el_set);
    LIBEDIT_FUNCTION(setWide, el_wset);
    LIBEDIT_FUNCTION(get, el_get);
    LIBEDIT_FUNCTION(source, el_source);
    LIBEDIT_FUNCTION(read, el_gets);
    LIBEDIT_FUNCTION(line, el_line);
    LIBEDIT_FUNCTION(insert, el_insertstr);
    LIBEDIT_FUNCTION(beginHistory, history_init);
    LIBEDIT_FUNCTION(endHistory, history_end);
    LIBEDIT_FUNCTION(editHistory, history);
#undef LIBEDIT_FUNCTION
};

} // namespace fumlvm::debug
