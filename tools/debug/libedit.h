#pragma once

#include "vm/support/optional_library.h"

#include <histedit.h>

namespace fumlvm::debug {

/// Loading libedit and the three libraries that it needs would add to the start of every command, so it is
/// opened only for a terminal.
class Libedit {
    OptionalLibrary library_{{"libedit.so.2", "libedit.so.0", "libedit.so", "libedit.dylib"},
                             {.code = "io",
                              .message = "line editing needs libedit, which is not installed",
                              .remedy = "install the package libedit2"}};

public:
#define LIBEDIT_FUNCTION(member, name) decltype(name)* const member = library_.find<decltype(name)>(#name)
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
