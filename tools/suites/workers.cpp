#include "tools/suites/workers.h"

#include "vm/support/diagnostic.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <csignal>
#include <cstring>
#include <list>
#include <utility>

namespace fumlvm::suites {
namespace {

using Work = std::function<std::string(std::size_t)>;

/// Repeats a partial send or receive. False if the other end has gone.
template <class Byte, class Transfer>
bool transferAll(Byte* bytes, std::size_t size, Transfer transfer) {
    while (size > 0) {
        const ssize_t done = transfer(bytes, size);
        if (done < 0 && errno == EINTR)
            continue;
        if (done <= 0)
            return false;
        bytes += done;
        size -= static_cast<std::size_t>(done);
    }
    return true;
}

bool sendAll(int socket, const void* bytes, std::size_t size) {
    return transferAll(static_cast<const char*>(bytes), size, [&](const char* rest, std::size_t count) {
        return send(socket, rest, count, MSG_NOSIGNAL);
    });
}

bool receiveAll(int socket, void* bytes, std::size_t size) {
    return transferAll(static_cast<char*>(bytes), size,
                       [&](char* rest, std::size_t count) { return recv(socket, rest, count, 0); });
}

/// Cuts a new process off from what is its parent's: a plug-in's printf must not get into a report.
void detach() {
    for (const int number : {SIGALRM, SIGSEGV, SIGBUS, SIGILL, SIGFPE, SIGABRT})
        std::signal(number, SIG_DFL);
    // These may come to a whole group of processes. The parent deals with them, and no worker outlives it.
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    for (const int number : {SIGINT, SIGTERM, SIGHUP})
        std::signal(number, SIG_IGN);
    sigset_t none;
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, nullptr);
    dup2(STDERR_FILENO, STDOUT_FILENO);
    dup2(open("/dev/null", O_RDONLY), STDIN_FILENO);
}

/// An exception must not unwind into the copy of the parent's callers, so it ends the process.
[[noreturn]] void serve(int socket, const Work& work) noexcept { // NOLINT(bugprone-exception-escape)
    detach();
    for (std::size_t job = 0; receiveAll(socket, &job, sizeof job);) {
        std::string answer = work(job);
        setDeadline(0);
        std::fflush(stdout);
        const std::size_t size = answer.size();
        answer.insert(0, reinterpret_cast<const char*>(&size), sizeof size);
        if (!sendAll(socket, answer.data(), answer.size()))
            break;
    }
    _exit(0);
}

Error cannotStartWorker() {
    return {"limit", fmt::format("cannot start a process for the tests: {}", std::strerror(errno)),
            "use fewer --jobs"};
}

class Worker {
public:
    Worker(const Work& work, const std::list<Worker>& others) {
        std::array<int, 2> ends{};
        if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0)
            throw cannotStartWorker();
        std::fflush(nullptr); // Or the copy would write what is buffered again.
        process_ = fork();
        if (process_ == 0) {
            for (const Worker& other : others)
                close(other.socket_);
            close(ends[0]);
            serve(ends[1], work);
        }
        close(ends[1]);
        socket_ = ends[0];
        if (process_ < 0) {
            close(socket_);
            throw cannotStartWorker();
        }
    }
    Worker(const Worker&) = delete;
    Worker& operator=(const Worker&) = delete;
    ~Worker() {
        stop();
        close(socket_);
    }

    int socket() const { return socket_; }
    std::size_t job() const { return job_; }

    /// If the process has died, reply() will say so.
    void begin(std::size_t job) {
        job_ = job;
        sendAll(socket_, &job_, sizeof job_);
    }

    Reply reply() {
        Reply reply;
        if (std::size_t size = 0; receiveAll(socket_, &size, sizeof size) && size < longestAnswer) {
            reply.text.resize(size);
            if (receiveAll(socket_, reply.text.data(), size))
                return reply;
        }
        const int status = stop();
        if (!WIFSIGNALED(status))
            return {Reply::Ending::Crashed, fmt::format("exit status {}", WEXITSTATUS(status))};
        return {WTERMSIG(status) == SIGALRM ? Reply::Ending::TimedOut : Reply::Ending::Crashed,
                strsignal(WTERMSIG(status))};
    }

private:
    static constexpr std::size_t longestAnswer = std::size_t{1} << 32U;

    /// Gives the status with which the process ended.
    int stop() {
        int status = 0;
        if (const pid_t process = std::exchange(process_, 0); process > 0) {
            kill(process, SIGKILL);
            while (waitpid(process, &status, 0) < 0 && errno == EINTR) {
            }
        }
        return status;
    }

    pid_t process_ = 0;
    int socket_ = -1;
    std::size_t job_ = 0;
};

/// Waits a moment for any of the workers, and says of each whether it has replied or died.
std::vector<pollfd> awaitReplies(const std::list<Worker>& workers) {
    constexpr int milliseconds = 200;
    std::vector<pollfd> sockets;
    sockets.reserve(workers.size());
    for (const Worker& worker : workers)
        sockets.push_back({worker.socket(), POLLIN, 0});
    poll(sockets.data(), sockets.size(), milliseconds);
    return sockets;
}

} // namespace

void setDeadline(double seconds) {
    constexpr double longest = 1e8;
    const auto microseconds = static_cast<std::int64_t>(std::ceil(std::min(seconds, longest) * 1e6));
    const itimerval timer{.it_value = {microseconds / 1'000'000, microseconds % 1'000'000}};
    setitimer(ITIMER_REAL, &timer, nullptr);
}

void runInWorkers(std::size_t count, std::size_t processes, const Work& work,
                  const std::function<void(std::size_t, Reply)>& receive,
                  const std::atomic<bool>* interrupted, const std::function<void()>& heartbeat) {
    std::list<Worker> workers;
    std::size_t next = 0;
    while ((next < count || !workers.empty()) && !(interrupted && *interrupted)) {
        while (next < count && workers.size() < processes)
            workers.emplace_back(work, workers).begin(next++);
        auto following = workers.begin();
        for (const pollfd& socket : awaitReplies(workers)) {
            const auto worker = following++;
            if (socket.revents == 0)
                continue;
            const std::size_t job = worker->job();
            Reply reply = worker->reply();
            if (reply.ending == Reply::Ending::Answered && next < count)
                worker->begin(next++);
            else
                workers.erase(worker);
            receive(job, std::move(reply));
        }
        if (heartbeat)
            heartbeat();
    }
}

} // namespace fumlvm::suites
