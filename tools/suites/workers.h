#pragma once

// Jobs in processes of their own, so that one that crashes or hangs takes no other with it.

#include <atomic>
#include <functional>
#include <string>

namespace fumlvm::suites {

/// How a job ended.
struct Reply {
    enum class Ending { Answered, TimedOut, Crashed };

    Ending ending = Ending::Answered;
    std::string text; ///< The job's answer, or what ended its process.
};

/// Does jobs 0 to `count` - 1 in up to `processes` copies of this process, which must have one thread.
/// `work` is called in a copy, where all addresses mean the same, and `receive` here, as each job ends.
/// Once `interrupted` is true, the remaining jobs are dropped. `heartbeat` is called several times a second.
void runInWorkers(std::size_t count, std::size_t processes,
                  const std::function<std::string(std::size_t)>& work,
                  const std::function<void(std::size_t, Reply)>& receive,
                  const std::atomic<bool>* interrupted, const std::function<void()>& heartbeat = {});

/// For a job: unless it answers or calls this again within that time, it has timed out. Zero is for ever.
void setDeadline(double seconds);

} // namespace fumlvm::suites
