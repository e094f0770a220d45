#pragma once

#include "tools/suites/coverage.h"
#include "tools/suites/snapshot.h"
#include "tools/suites/subject.h"

namespace fumlvm::suites {

struct CompiledTest;

/// Does the rerun of a failed test, in a worker, and gives a recording of it. `among` says how many are made.
using Recorder = std::function<std::string(const CompiledTest&, const Result&, std::size_t among)>;

struct RunnerOptions {
    static constexpr std::size_t mostRecordings = 50;

    Settings settings;
    std::vector<std::string> filters; ///< A test is run if its name matches one, or if there are none.
    std::size_t jobs = 1;
    bool updatesSnapshots = false;
    bool measuresCoverage = false;
    const std::atomic<bool>* interrupted = nullptr;
    Recorder recorder; ///< For the first failed tests, if any is given.
};

struct Recorded {
    std::string recording;
    const Model* model = nullptr;
    std::size_t coverage = 0; ///< The position of that model's.
};

/// What came of the tests. Its coverage refers to the runner's models.
struct Report {
    std::vector<Result> results; ///< In the order of the files, however they were run.
    /// What the loader said, and the errors of files that cannot be used.
    Diagnostics diagnostics;
    std::vector<Coverage> coverage;
    std::map<std::size_t, Recorded> recordings; ///< By the position of the result.
    std::vector<std::filesystem::path> updatedSnapshots;
    double seconds = 0;

    std::size_t count(Verdict verdict) const;
};

/// Finds, compiles and runs tests. A file that cannot be used keeps no other from running.
class Runner {
public:
    /// Reads the suites and models that `paths` lead to. Throws an io Error if one leads nowhere.
    Runner(const std::vector<std::string>& paths, RunnerOptions options);

    /// Those that the filters let through.
    const std::vector<Test>& tests() const { return tests_; }
    /// The errors of the suites that cannot be used.
    const Diagnostics& problems() const { return problems_; }
    /// Throws an io Error if a file that is to be written is a suite or part of a model.
    void refuseToOverwrite(const std::filesystem::path& path);

    /// `finished` hears of each test as it ends, and `heartbeat` is called several times a second.
    Report run(const std::function<void(const Result&)>& finished = {},
               const std::function<void()>& heartbeat = {});

private:
    /// The snapshots of a suite, and the tests that have them, whether those are run or not.
    struct Album {
        Snapshots recorded;
        std::set<std::string> wanted;
    };

    void read(const std::filesystem::path& file);
    std::size_t positionOf(const Test& test) const { return static_cast<std::size_t>(&test - tests_.data()); }
    void recordFailures(const std::deque<CompiledTest>& compiledTests, Report& report) const;
    const std::string* snapshotOf(const Test& test) const;
    void updateSnapshots(Report& report) const;

    RunnerOptions options_;
    std::vector<std::filesystem::path> files_;
    Subjects subjects_;
    std::vector<Test> tests_;
    std::map<std::string, Album> albums_; ///< By the path of the suite.
    Diagnostics problems_;
};

} // namespace fumlvm::suites
