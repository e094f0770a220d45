#pragma once

#include "tools/session/launch.h"
#include "tools/session/workspace.h"

namespace fumlvm::debug {

/// What is to be debugged, as the command line says it.
struct Setup {
    /// An option that a saved test must repeat, under the same name.
    struct Setting {
        enum class Kind : std::uint8_t { Text, Number, Files, Folders };

        std::string_view key;
        Kind kind = Kind::Text;
        std::vector<std::string> values; ///< Folders are NAME=DIR.
    };

    Workspace& workspace;
    const Element& entry;
    Stimuli stimuli;
    RunOptions options;
    std::optional<std::uint64_t> schedule; ///< The seed of a random order.
    bool checksFirst = true;
    std::vector<Setting> settings;
};

/// The entry, compiled so that it can be looked into. It holds nothing of any run.
class Debuggee {
public:
    /// Throws the user's Errors.
    explicit Debuggee(Setup given);

    /// The classifier of the entry's object, or null if it has none.
    const Element* classOfSelf() const;

    const Setup setup;
    Compiler compiler;
    Launch launch;

private:
    bool mayNeedEvents();
};

} // namespace fumlvm::debug
