#pragma once

#include "tools/suites/pattern.h"
#include "tools/suites/subject.h"

namespace fumlvm::suites {

/// The name by which a suite means the object that an operation or active class runs on.
inline constexpr std::string_view selfName = "self";

/// A test, compiled against its model. It holds nothing of any run.
struct CompiledTest {
    struct Output {
        std::optional<std::size_t> position; ///< Nothing for `self`.
        Pattern pattern;
    };
    struct Extent {
        const Element* classifier = nullptr;
        Pattern pattern;
    };
    struct Assertion {
        const Datum* datum = nullptr;
        CompiledExpression expression;
    };
    struct Claim {
        const suites::Claim* written = nullptr;
        Assertion assertion;
        const Routine* within = nullptr;
    };
    struct NamedActions {
        const Datum* datum = nullptr;
        Actions actions;
    };
    struct States {
        const Datum* datum = nullptr;
        std::vector<NamedActions> names; ///< Those that fit the fewest states come first.
    };
    /// What can be expected at the end, and after any step.
    struct Expectations {
        std::optional<States> states;
        std::vector<Output> outputs;
        std::vector<Assertion> assertions;
    };
    struct Step {
        std::size_t number = 0; ///< From 1.
        Location location;
        std::optional<OutsideEvent> event;
        const Routine* wait = nullptr;
        Expectations expected;
        std::vector<Claim> claims;
    };

    /// Throws an Error if the test does not fit the model. `test` must outlive it.
    CompiledTest(const Test& written, Subject& model);

    const Entry& entry() const { return launch.entry(); }

    const Test& test;
    const Subject& subject;
    Batch& batch;
    Launch launch;
    RunOptions options;
    /// What keeps it from running at all, which the test may expect.
    Diagnostics refusals;

    Stimuli stimuli;
    std::vector<Step> steps;
    std::vector<Claim> claims;
    const Routine* inSeconds = nullptr; ///< For the times of both.
    Expectations atEnd;
    std::vector<Extent> extents;
    std::optional<Pattern> time;
    std::vector<std::size_t> talliedOutputs; ///< The position of each of the test's frequencies.
    std::map<std::string, std::vector<Pattern>> absoluteTolerances;
    /// What assertions can read: the outputs, then the inputs.
    std::vector<Scope::Variable> variables;
    std::vector<NamedActions> order;
    std::vector<NamedActions> fired;
    std::vector<NamedActions> notFired;

private:
    void addInputs(Compiler& compiler);
    void addSelf(const Datum& self, Compiler& compiler);
    bool addValuesOfPart(const std::string& holder, const Datum& table, const Element& part,
                         Compiler& compiler);
    void addValues(Compiler& compiler);
    void addTolerances(Compiler& compiler);
    void addVariables();
    void addSteps(Compiler& compiler);
    Step stepOf(const ScenarioStep& written, Compiler& compiler);
    Expectations expectationsOf(const std::optional<Datum>& states, const Datum& outputs,
                                const std::vector<Datum>& assertions);
    Assertion assertionOf(const Datum& condition);
    std::vector<Claim> claimsOf(const std::vector<suites::Claim>& written);
    const Routine* durationOf(const std::optional<Datum>& amount);
    Output outputOf(const Datum& output);

    std::deque<Datum> paths_; ///< Expectations of `self.a.b`, as the nested tables that they stand for.
};

} // namespace fumlvm::suites
