#include "tools/cli/command_line.h"

#include <malloc.h>
#include <sys/mman.h>
#include <unistd.h>

#include <csignal>
#include <cstdint>
#include <cstdlib>
#include <ctime>
#include <iostream>

namespace {

// A signal handler can reach only what is global.
// NOLINTBEGIN(cppcoreguidelines-avoid-non-const-global-variables)
std::atomic<bool> interrupted;
std::atomic<std::time_t> interruptedAt;
std::atomic<int> terminatedBy;
// NOLINTEND(cppcoreguidelines-avoid-non-const-global-variables)

/// The first Ctrl-C asks the run to stop. A later one kills, unless it comes at once: timeout(1)
/// sends its signal twice.
void interrupt(int signal) {
    const std::time_t now = std::time(nullptr);
    if (!interrupted.exchange(true)) {
        interruptedAt = now;
    } else if (now - interruptedAt > 1) {
        std::signal(signal, SIG_DFL);
        std::raise(signal);
    }
}

/// Work that does not notice the request to stop ends as the signal would have ended it.
void giveUpWaiting(int /*alarm*/) {
    std::signal(terminatedBy, SIG_DFL);
    std::raise(terminatedBy);
}

void handle(int signal, void (*handler)(int)) {
    // Without SA_RESTART, the signal also ends a wait for the model's standard input.
    struct sigaction action{};
    action.sa_handler = handler;
    sigaction(signal, &action, nullptr);
}

/// A batch system or a closed terminal asks as Ctrl-C does, but may not ask again.
void terminate(int signal) {
    constexpr unsigned graceSeconds = 20;
    if (terminatedBy.exchange(signal) == 0) {
        handle(SIGALRM, giveUpWaiting);
        alarm(graceSeconds);
    }
    interrupt(signal);
}

/// A third of a short run's time would go into faults on fresh 4 kB pages, so the first megabytes of
/// the heap are put on huge ones. Where the system has none, this changes nothing.
void preferHugePages() {
#if defined(__GLIBC__) && defined(MADV_HUGEPAGE) && !defined(__SANITIZE_ADDRESS__) &&                        \
    !defined(__SANITIZE_THREAD__)
    constexpr std::size_t hugePage = std::size_t{2} << 20U;
    constexpr int reserve = 16 << 20;
    mallopt(M_MMAP_THRESHOLD, reserve);
    mallopt(M_TRIM_THRESHOLD, 4 * reserve);
    void* block = std::aligned_alloc(hugePage, 4 * hugePage);
    if (!block)
        return;
    madvise(block, 4 * hugePage, MADV_HUGEPAGE);
    // The gap that aligning left would be used first, so it is taken out of circulation.
    const std::size_t gap = mallinfo2().fordblks - mallinfo2().keepcost;
    constexpr std::size_t spare = 4096;
    [[maybe_unused]] void* volatile filler = gap > spare ? std::malloc(gap - spare) : nullptr;
    std::free(block);
#endif
}

} // namespace

int main(int argc, char** argv) {
    preferHugePages();

    handle(SIGINT, interrupt);
    for (const int signal : {SIGTERM, SIGHUP})
        if (std::signal(signal, SIG_IGN) != SIG_IGN) // What nohup has turned off stays off.
            handle(signal, terminate);

    return fumlvm::cli::runCommandLine({argv + 1, argv + argc},
                                       {std::cin, std::cout, std::cerr, &interrupted, std::exit,
                                        isatty(STDOUT_FILENO) == 1, isatty(STDERR_FILENO) == 1});
}
