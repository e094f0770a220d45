#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace fumlvm::debug {

/// The commands of earlier sessions, in `fumlvm/history` below XDG_STATE_HOME. The debugger does as well
/// without, so a file that cannot be read or written is no error.
class HistoryFile {
public:
    static constexpr std::size_t mostLines = 1000;

    HistoryFile();

    /// Oldest first.
    std::vector<std::string> read() const;
    /// After those that other sessions have added meanwhile.
    void add(const std::string& line) const;

private:
    std::filesystem::path path_; ///< Empty if the user has no home.
};

} // namespace fumlvm::debug
