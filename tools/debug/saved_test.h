#pragma once

#include "tools/debug/pass.h"

#include <filesystem>

namespace fumlvm::debug {

struct SavedTest {
    std::string text; ///< A suite with the one test.
    std::size_t steps = 0;
    Diagnostics warnings; ///< Of what a test cannot repeat.
};

/// What has been sent, answered and typed in the pass so far, as a test for a suite in that folder.
SavedTest testOf(const Debuggee& debuggee, const Pass& pass, const Journal& journal,
                 const std::filesystem::path& folder, std::string_view name);

} // namespace fumlvm::debug
