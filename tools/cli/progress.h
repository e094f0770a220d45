#pragma once

#include "tools/cli/command_line.h"

#include <chrono>
#include <functional>
#include <ostream>

namespace fumlvm::cli {

/// A line on the terminal that tells how far long work has come. It shows nothing if standard error is no
/// terminal, or if the work is over within half a second.
class Progress {
public:
    /// `total` is zero if it is not known.
    Progress(const Console& console, std::string_view things, std::uint64_t total)
        : console_(console), things_(things), total_(total) {}
    Progress(const Progress&) = delete;
    Progress& operator=(const Progress&) = delete;
    ~Progress() { clear(); }

    void show(std::uint64_t done);
    /// For work that is not counted in things. `line` is asked for only when it is time to show one.
    void show(const std::function<std::string()>& line);
    /// Leaves the terminal to other text for a while, or until that text has ended its line.
    void yield(bool isInsideLine);
    /// Makes way for other text.
    void clear();

private:
    using Clock = std::chrono::steady_clock;
    static constexpr std::chrono::milliseconds patience{500};

    const Console& console_;
    std::string_view things_;
    std::uint64_t total_;
    Clock::time_point started_ = Clock::now();
    Clock::time_point due_ = started_ + patience;
    bool isShown_ = false;
    bool isInsideLine_ = false;
};

/// Standard output for a model that shares the terminal with a line of progress.
class SharedTerminal final : private std::streambuf {
public:
    SharedTerminal(std::ostream& target, Progress& progress) : target_(target), progress_(progress) {}

    std::ostream& stream() { return stream_; }

private:
    std::streamsize xsputn(const char* characters, std::streamsize count) override;
    int_type overflow(int_type character) override;
    int sync() override { return target_.flush() ? 0 : -1; }

    std::ostream& target_;
    Progress& progress_;
    std::ostream stream_{this};
};

} // namespace fumlvm::cli
