#include "tools/report/diagram/subprocess.h"

#include "vm/support/diagnostic.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstdio>
#include <memory>
#include <system_error>
#include <thread>

namespace fumlvm::report {
namespace {

struct CloseFile {
    void operator()(std::FILE* file) const { std::fclose(file); }
};
using TemporaryFile = std::unique_ptr<std::FILE, CloseFile>;

/// Unlike a pipe, a file never makes one side wait for the other.
TemporaryFile temporaryFile(std::string_view contents) {
    TemporaryFile file(std::tmpfile());
    if (!file || std::fwrite(contents.data(), 1, contents.size(), file.get()) != contents.size() ||
        std::fseek(file.get(), 0, SEEK_SET) != 0)
        throw Error("io", "cannot write a temporary file");
    return file;
}

std::string contentsOf(std::FILE* file) {
    std::string contents;
    std::array<char, 1U << 14U> buffer{};
    ssize_t count = 0;
    while ((count = pread(fileno(file), buffer.data(), buffer.size(), static_cast<off_t>(contents.size()))) >
           0)
        contents.append(buffer.data(), static_cast<std::size_t>(count));
    return contents;
}

pid_t spawn(std::vector<std::string>& command, std::FILE* input, std::FILE* output) {
    std::vector<char*> arguments(command.size() + 1);
    for (std::size_t i = 0; i < command.size(); ++i)
        arguments[i] = command[i].data();
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, fileno(input), STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&actions, fileno(output), STDOUT_FILENO);
    posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, "/dev/null", O_WRONLY, 0);
    pid_t child = 0;
    const int failure = posix_spawnp(&child, arguments.front(), &actions, nullptr, arguments.data(), environ);
    posix_spawn_file_actions_destroy(&actions);
    if (failure != 0)
        throw Error("missing-tool", fmt::format("cannot start '{}': {}", command.front(),
                                                std::generic_category().message(failure)));
    return child;
}

} // namespace

std::string outputOf(std::vector<std::string> command, std::string_view input,
                     std::chrono::seconds patience) {
    const TemporaryFile in = temporaryFile(input);
    const TemporaryFile out = temporaryFile("");
    const pid_t child = spawn(command, in.get(), out.get());
    const auto deadline = std::chrono::steady_clock::now() + patience;
    while (waitpid(child, nullptr, WNOHANG) == 0) {
        if (std::chrono::steady_clock::now() > deadline) {
            kill(child, SIGKILL);
            waitpid(child, nullptr, 0);
            throw Error("limit",
                        fmt::format("'{}' did not finish in {} s", command.front(), patience.count()));
        }
        std::this_thread::sleep_for(std::chrono::milliseconds(2));
    }
    return contentsOf(out.get());
}

} // namespace fumlvm::report
