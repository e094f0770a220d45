#include "tools/debug/history_file.h"

#include "vm/support/diagnostic.h"
#include "vm/support/file.h"
#include "vm/support/text.h"

#include <cstdlib>

namespace fumlvm::debug {

HistoryFile::HistoryFile() {
    const char* state = std::getenv("XDG_STATE_HOME");
    const char* home = std::getenv("HOME");
    if (state && *state == '/')
        path_ = std::filesystem::path(state) / "fumlvm/history";
    else if (home && *home == '/')
        path_ = std::filesystem::path(home) / ".local/state/fumlvm/history";
}

std::vector<std::string> HistoryFile::read() const try {
    constexpr std::uint64_t mostBytes = std::uint64_t{16} << 20U;
    const std::string text = readFile(path_, mostBytes);
    const std::vector<std::string_view> lines = split(text, "\n");
    return {lines.end() - static_cast<std::ptrdiff_t>(std::min(lines.size(), mostLines)), lines.end()};
} catch (const Error&) {
    return {};
}

void HistoryFile::add(const std::string& line) const {
    std::vector<std::string> lines = read();
    if (path_.empty() || (!lines.empty() && lines.back() == trim(line)))
        return;
    if (lines.size() == mostLines)
        lines.erase(lines.begin());
    lines.push_back(line);
    std::error_code ignored;
    std::filesystem::create_directories(path_.parent_path(), ignored);
    try {
        writeFile(path_, join(lines, "\n") + "\n");
    } catch (const Error&) { // NOLINT(bugprone-empty-catch): see the class
    }
}

} // namespace fumlvm::debug
