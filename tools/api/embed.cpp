#include "tools/api/include/fumlvm/fumlvm.hpp"
#include "tools/plugin/host.h"
#include "tools/session/checks.h"
#include "tools/session/entries.h"
#include "tools/session/launch.h"
#include "tools/session/values.h"

#include <algorithm>

namespace fumlvm::embed {
namespace {

void append(Diagnostics& all, const Diagnostics& more) {
    all.insert(all.end(), more.begin(), more.end());
}

void throwFirstError(const Diagnostics& diagnostics) {
    if (const auto error = std::ranges::find(diagnostics, Severity::Error, &Diagnostic::severity);
        error != diagnostics.end())
        throw Error(*error);
}

WorkspaceOptions workspaceOptionsOf(const ModelOptions& given) {
    WorkspaceOptions options{.plugins = given.plugins};
    for (const auto& [name, folder] : given.pathmaps)
        options.load.pathmaps[name] = folder;
    return options;
}

Plugin pluginOf(const Natives& natives) {
    const auto kept = std::make_shared<std::pair<Natives, FumlvmPlugin>>(natives, FumlvmPlugin{});
    kept->second = kept->first.table();
    return {.table = {kept, &kept->second}};
}

Value copyOf(const fumlvm::Value& value) {
    JsonWriter json;
    ValueWriter(json).write(value);
    Value copy{.text = toText(value), .json = json.take()};
    if (value.is(ValueKind::Boolean))
        copy.data = value.asBoolean();
    else if (value.is(ValueKind::Integer))
        copy.data = value.asInteger();
    else if (value.is(ValueKind::Real))
        copy.data = value.asReal();
    else if (value.is(ValueKind::String))
        copy.data = std::string(value.asString());
    else if (const UReal* number = numberIn(value))
        copy.data =
            Measurement{number->x(), number->u(), measureIn(value) ? measureIn(value)->unit.symbol() : "",
                        std::string(kindNameIn(value))};
    return copy;
}

Result::Outcome publicOutcome(Outcome outcome) {
    if (outcome == Outcome::Done)
        return Result::Outcome::Done;
    return outcome == Outcome::Fault ? Result::Outcome::Fault : Result::Outcome::Limit;
}

} // namespace

struct Model::State {
    State(const std::filesystem::path& file, const ModelOptions& options)
        : workspace(workspaceOptionsOf(options)), warnings(workspace.define(options.definitions)) {
        throwFirstError(warnings);
        append(warnings, workspace.load(file));
        append(warnings, workspace.bind(pluginOf(options.natives)));
    }

    Workspace workspace;
    Diagnostics warnings;
};

Model::Model(const std::filesystem::path& file, const ModelOptions& options)
    : state_(std::make_shared<const State>(file, options)) {}

Diagnostics Model::check() const {
    const Workspace& workspace = state_->workspace;
    Compiler compiler(workspace.model(), workspace.registry(), {.checksConstraints = true});
    Diagnostics diagnostics = state_->warnings;
    append(diagnostics, faultsOfModel(workspace, compiler));
    return diagnostics;
}

/// It compiles a program of its own, so that no other run or check can change it.
class Run::State final : Observer {
public:
    State(const Model& model, std::string_view entry, RunOptions options)
        : model_(model), options_(std::move(options)),
          compiler_(model.state_->workspace.model(), model.state_->workspace.registry()),
          launch_(compiler_, model.state_->workspace.quantities(),
                  findEntry(model.state_->workspace.model(), entry)) {
        throwFirstError(launch_.check());
        Stimuli stimuli;
        for (const auto& [name, text] : options_.inputs)
            stimuli.inputs.push_back({name, text});
        launch_.give(stimuli);
        machine_.emplace(launch_.program(), machineOptions());
        launch_.start(*machine_, launch_.prepare(*machine_));
    }

    bool step() { return !result_ && machine_->step(); }

    const Result& finish() {
        if (result_)
            return *result_;
        const RunResult ended = launch_.finish(*machine_);
        Result result{.outcome = publicOutcome(ended.outcome),
                      .time = machine_->world().now,
                      .diagnostics = machine_->world().diagnostics};
        try {
            result.outputs = copyOutputs(ended.outputs);
        } catch (const Error& error) {
            result.outcome = Result::Outcome::Limit;
            result.diagnostics.push_back(error.diagnostic());
        }
        return result_.emplace(std::move(result));
    }

private:
    /// Throws a limit Error if their texts would be too large.
    decltype(Result::outputs) copyOutputs(std::span<const fumlvm::Value> outputs) const {
        constexpr std::size_t weightOfCopy = 8;
        PrintBudget(PrintBudget::anyDepth, weightOfCopy).admit(outputs);
        const std::vector<std::string> names = distinctNames(launch_.entry().outputs);
        decltype(Result::outputs) copies;
        for (std::size_t i = 0; i < names.size(); ++i)
            std::ranges::transform(outputs[i].items(), std::back_inserter(copies[names[i]]), copyOf);
        return copies;
    }

    fumlvm::RunOptions machineOptions() {
        fumlvm::RunOptions options{.until = options_.until, .seed = options_.seed, .output = options_.output};
        options.maxSteps = options_.maxSteps.value_or(options.maxSteps);
        options.observer = options_.observer ? this : nullptr;
        return options;
    }

    void accepts(const Element& action, const fumlvm::Value& /*event*/) override { fires(action); }
    void fires(const Element& action) override {
        const Element* activity = enclosing(action, Metaclass::Behavior);
        try {
            options_.observer(
                {activity ? activity->name() : "", action.name(), action.id(), machine_->world().now});
        } catch (const std::exception& error) {
            throw Error("native-failure", std::string("the observer failed: ") + error.what());
        } catch (...) {
            throw Error("native-failure", "the observer threw something that is no std::exception");
        }
    }

    Model model_;
    RunOptions options_;
    Compiler compiler_;
    Launch launch_;
    std::optional<Machine> machine_;
    std::optional<Result> result_;
};

Run::Run(const Model& model, std::string_view entry, RunOptions options)
    : state_(std::make_unique<State>(model, entry, std::move(options))) {}

Run::~Run() = default;

bool Run::step() {
    return state_->step();
}

Result Run::finish() {
    return state_->finish();
}

} // namespace fumlvm::embed
