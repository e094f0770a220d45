#pragma once

#include "tools/session/launch.h"
#include "tools/suites/names.h"
#include "tools/suites/suite.h"

#include <list>
#include <unordered_set>

namespace fumlvm::suites {

/// The actions, states or transitions that one name in a suite stands for.
using Actions = std::unordered_set<const Element*>;

/// One program, which some of a model's tests share. A new machine takes time in proportion to its program,
/// so with one program for all, the time of n tests would grow as n².
struct Batch {
    static constexpr std::size_t mostTests = 32;

    Batch(const Workspace& workspace, const CompileOptions& options);

    Compiler compiler;
    std::shared_ptr<const Invariants> invariants; ///< If constraints are evaluated.
    const Program* program = nullptr;             ///< After Subject::finish.
    std::size_t tests = 0;
};

/// A model under test, loaded once for all tests that have the same modes.
class Subject {
public:
    /// Throws the loader's Error, or the first in the definitions of units.
    Subject(const std::filesystem::path& model, const Settings& settings);

    Workspace& workspace() { return workspace_; }
    const Workspace& workspace() const { return workspace_; }
    const Diagnostics& warnings() const { return warnings_; }

    /// As findEntry finds it.
    const Element& entry(const std::string& name, bool isSentEvents);
    /// What the check before a run finds.
    const Diagnostics& mistakesIn(const Launch& launch);
    /// Those that answerTo the name. These throw an unknown-name Error.
    Actions actions(std::string_view name) const;
    Actions states(std::string_view name) const;

    /// The batch into which one more test is to be compiled. Throws if its choices do not fit the model.
    Batch& nextBatch(const CompileOptions& options);
    /// Ends the compiling of tests.
    void finish();

private:
    Workspace workspace_;
    Diagnostics warnings_;
    std::list<Batch> batches_;
    std::map<std::pair<std::string, bool>, const Element*> entries_;
    std::map<const Element*, Diagnostics> mistakes_;
    Elements actions_;
    Elements states_;
    Elements transitions_;
};

/// The subjects of all suites.
class Subjects {
public:
    /// Throws the loader's Error, as often as it is asked.
    Subject& of(const std::filesystem::path& model, const Settings& settings);

    std::list<Subject>& all() { return subjects_; }
    /// The loader's warnings and errors, each once.
    const Diagnostics& diagnostics() const { return diagnostics_; }

private:
    struct Known {
        std::filesystem::path model;
        Settings settings;
        Subject* subject = nullptr;
        Diagnostic problem; ///< Why there is none.
    };

    Known load(const std::filesystem::path& model, const Settings& settings);

    std::list<Subject> subjects_;
    std::vector<Known> known_;
    Diagnostics diagnostics_;
};

} // namespace fumlvm::suites
