// The debugger as a process on a pseudo-terminal.

#include "tests/tools/debug/models.h"
#include "vm/support/file.h"

#include <doctest/doctest.h>
#include <fcntl.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <sys/wait.h>
#include <termios.h>
#include <unistd.h>

#include <array>
#include <chrono>
#include <csignal>
#include <utility>

namespace fumlvm::testing::debugging {
namespace {

constexpr const char* ctrlC = "\x03";
constexpr const char* ctrlD = "\x04";
constexpr const char* up = "\x1b[A";
constexpr const char* left = "\x1b[D";

/// It waits for what the program does, and never for a length of time.
class TerminalSession {
public:
    TerminalSession(const ModelFile& file, const std::string& entry) {
        REQUIRE((master_ >= 0 && grantpt(master_) == 0 && unlockpt(master_) == 0));
        const winsize size{.ws_row = 50, .ws_col = 200};
        ioctl(master_, TIOCSWINSZ, &size);
        const std::string terminal = ptsname(master_);
        const std::string model = file.path();
        const std::string home = "HOME=" + file.path("home");
        const std::array<const char*, 5> arguments{FUMLVM_PROGRAM, "debug", model.c_str(), entry.c_str()};
        const std::array<const char*, 3> environment{"TERM=vt100", home.c_str()};
        child_ = fork();
        REQUIRE(child_ >= 0);
        if (child_ > 0)
            return;
        setsid();
        const int slave = open(terminal.c_str(), O_RDWR);
        for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO})
            dup2(slave, stream);
        execve(FUMLVM_PROGRAM, const_cast<char**>(arguments.data()), const_cast<char**>(environment.data()));
        _exit(127);
    }
    TerminalSession(const TerminalSession&) = delete;
    TerminalSession& operator=(const TerminalSession&) = delete;
    ~TerminalSession() {
        if (child_ > 0) {
            kill(child_, SIGKILL);
            waitpid(child_, nullptr, 0);
        }
        close(master_);
    }

    /// Reads up to the end of that text, and gives all that it has read.
    std::string expect(const std::string& text) {
        await([&] { return contains(unread_, text); }, text);
        const std::size_t end = unread_.find(text) + text.size();
        return std::exchange(unread_, unread_.substr(end)).substr(0, end);
    }
    void awaitEditor() {
        await([&] { return isRaw() && isAsleep(); }, "the line editor");
    }
    void type(const std::string& keys) {
        awaitEditor();
        press(keys);
    }
    void press(const std::string& keys) const { REQUIRE(write(master_, keys.data(), keys.size()) > 0); }
    /// Gives what is printed before the next prompt.
    std::string enter(const std::string& keys) {
        type(keys + "\r");
        return expect("\n(fumlvm) ");
    }
    void signal(int number) const { kill(child_, number); }
    /// As the shell has it.
    int status() {
        int status = 0;
        await([&] { return waitpid(child_, &status, WNOHANG) == child_; }, "the end");
        child_ = 0;
        return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
    }
    bool isRaw() const {
        termios modes{};
        return tcgetattr(master_, &modes) == 0 && (modes.c_lflag & ICANON) == 0;
    }

private:
    bool isAsleep() const { return contains(readFile("/proc/" + std::to_string(child_) + "/stat"), ") S "); }

    template <class Test>
    void await(const Test& holds, const std::string& what) {
        const auto end = std::chrono::steady_clock::now() + std::chrono::minutes(2);
        while (!holds()) {
            if (std::chrono::steady_clock::now() > end)
                FAIL("waited in vain for ", what, ", after: ", unread_);
            pollfd ready{master_, POLLIN};
            std::array<char, 4096> bytes{};
            if (const ssize_t count = poll(&ready, 1, 1) > 0 ? read(master_, bytes.data(), bytes.size()) : 0;
                count > 0)
                unread_.append(bytes.data(), static_cast<std::size_t>(count));
        }
    }

    int master_ = posix_openpt(O_RDWR | O_NOCTTY | O_CLOEXEC);
    pid_t child_ = 0;
    std::string unread_;
};

TEST_CASE("a terminal has completion, editing and a history that lasts") {
    const ModelFile file(driven::basin());
    {
        TerminalSession session(file, "Basin");
        session.expect("(fumlvm) ");
        CHECK(contains(session.enter("br\tFu\t"), "Breakpoint 1: Life::Full"));
        CHECK(contains(session.enter("sen\tSta\t"), "at rest in state Filling"));
        CHECK(contains(session.enter("wait 10"), "[10 s] at rest"));
        CHECK(contains(session.enter(""), "[20 s] at rest"));
        CHECK(contains(session.enter("print self.le\t"), "self.level = 4 L"));
        CHECK(contains(session.enter(std::string("print 1 ± 0.5 °C") + left + left + left + "1"),
                       "(1.00 ± 0.51) °C"));
        CHECK(contains(session.enter(std::string(up) + up), "self.level = 4 L"));
        session.type("se\t");
        session.expect("send    set");
        session.expect("(fumlvm) se");
        CHECK(contains(session.enter("t nothing = 1"), "error: there is no 'nothing' to set"));
        session.type(ctrlD);
        CHECK(session.status() == 0);
        CHECK(!session.isRaw());
    }
    TerminalSession next(file, "Basin");
    next.expect("(fumlvm) ");
    CHECK(contains(next.enter(std::string(up) + up), "self.level = 0 L"));
}

TEST_CASE("Ctrl-C leads to the prompt, as often as it is pressed") {
    const ModelFile file(endless());
    for (const auto& [entry, greeting] : {std::pair("Spin", "spinning"), std::pair("Stall", "stalling")}) {
        TerminalSession session(file, entry);
        session.expect("(fumlvm) ");
        for (int round = 0; round < 2; ++round) {
            session.type("continue\r");
            session.expect(greeting);
            session.press(ctrlC);
            CHECK(
                contains(session.expect("(fumlvm) "), std::string("Interrupted.\r\n[0 s] ") + entry + "::"));
            session.enter("restart");
        }
        session.type("quit");
        session.expect("quit");
        session.type(ctrlC);
        session.expect("(fumlvm) ");
        CHECK(contains(session.enter("print 6 * 7"), "= 42"));
        session.awaitEditor();
        session.signal(SIGTERM);
        CHECK(session.status() == 128 + SIGTERM);
        CHECK(!session.isRaw());
    }
}

} // namespace
} // namespace fumlvm::testing::debugging
