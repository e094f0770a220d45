#include "tools/cli/progress.h"

#include <fmt/core.h>

#include <ostream>
#include <utility>

namespace fumlvm::cli {
namespace {

constexpr std::string_view clearLine = "\r\x1b[K";

std::string roughly(double seconds) {
    if (seconds < 120)
        return fmt::format("{:.0f} s", seconds);
    return seconds < 7200 ? fmt::format("{:.0f} min", seconds / 60) : fmt::format("{:.1f} h", seconds / 3600);
}

} // namespace

void Progress::show(std::uint64_t done) {
    show([&] {
        if (total_ == 0)
            return fmt::format("{} {}, not yet stable", done, things_);
        const double spent = std::chrono::duration<double>(Clock::now() - started_).count();
        const double share = static_cast<double>(done) / static_cast<double>(std::max(total_, done));
        return fmt::format("{} of {} {} ({:.0f} %), {}", done, total_, things_, 100 * share,
                           done == 0 ? "after " + roughly(spent)
                                     : fmt::format("about {} left", roughly(spent / share - spent)));
    });
}

void Progress::show(const std::function<std::string()>& line) {
    if (!console_.errIsTerminal || isInsideLine_ || Clock::now() < due_)
        return;
    due_ = Clock::now() + std::chrono::milliseconds(100);
    console_.err << fmt::format("{}{}", clearLine, line()) << std::flush;
    isShown_ = true;
}

void Progress::yield(bool isInsideLine) {
    clear();
    due_ = Clock::now() + patience;
    isInsideLine_ = isInsideLine;
}

void Progress::clear() {
    if (std::exchange(isShown_, false))
        console_.err << clearLine << std::flush;
}

std::streamsize SharedTerminal::xsputn(const char* characters, std::streamsize count) {
    if (count > 0)
        progress_.yield(characters[count - 1] != '\n');
    return target_.write(characters, count) ? count : 0;
}

SharedTerminal::int_type SharedTerminal::overflow(int_type character) {
    const char single = traits_type::to_char_type(character);
    if (character != traits_type::eof())
        xsputn(&single, 1);
    return traits_type::not_eof(character);
}

} // namespace fumlvm::cli
