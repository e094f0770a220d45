#pragma once

#include "tests/tools/cli/harness.h"

namespace fumlvm::testing {

/// One thing that a reader does or looks at, in the words of driver.js.
struct Deed {
    std::string line;
    std::string expected; ///< What is seen, if it is a look.
};

/// Opens a page in headless Chromium, which is FUMLVM_CHROMIUM or else `chromium`, does these deeds, and
/// checks what is seen. An error in the page's script fails the test.
void browse(const std::string& path, const std::vector<Deed>& deeds);

/// Calls a command with the page's path as its last word, and browses that page.
void browseAfter(Words words, int status, const std::vector<Deed>& deeds);

} // namespace fumlvm::testing
