#include "tools/report/replay/recording.h"

#include "tools/report/charts/message_log.h"
#include "tools/report/charts/timeline.h"
#include "tools/report/diagram/drawing.h"
#include "tools/report/replay/facts.h"
#include "tools/report/replay/machine_runs.h"
#include "tools/report/replay/step_log.h"
#include "tools/report/replay/streams.h"
#include "tools/session/entries.h"
#include "tools/session/status.h"
#include "tools/session/values.h"
#include "vm/model/alf.h"

#include <fmt/core.h>

#include <sstream>

namespace fumlvm::report {
namespace {

/// Looking at a step costs time for each token and object. This many take a few seconds.
constexpr std::uint64_t mostEffort = 30'000'000;

// How a window's bytes are shared.
std::size_t bytesOfTake(const Window& window) {
    return window.bytes / 13 * 5;
}
std::size_t bytesOfTimeline(const Window& window) {
    return window.bytes / 13 * 2;
}
std::size_t mostMessages(const Window& window) {
    constexpr std::size_t bytesOfMessage = 200;
    return window.bytes / 13 / bytesOfMessage;
}

} // namespace

/// One run, of which the steps from `first` to `last` are recorded, as far as the limits allow.
class Take final : public FiringCounter {
public:
    enum class Keeps : std::uint8_t { Beginning, End };

    Take(const Scene& scene, const Window& window, std::istream* input, std::uint64_t first,
         std::uint64_t last, Keeps keeps)
        : streams(input), messages(scene.launch.entry().element->label(), mostMessages(window)),
          registry_(scene.registry), landmark_(scene.landmark), mostBytes_(bytesOfTake(window)),
          first_(first), last_(last), keeps_(keeps), scheduler_(scene.schedule.value_or(0)),
          outermost_{.activity = scene.launch.entry().element} {
        RunOptions options = scene.options;
        options.observer = this;
        options.scheduler = scene.schedule ? &scheduler_ : nullptr;
        options.input = &streams.in;
        options.output = &streams.out;
        machine = std::make_unique<Machine>(scene.launch.program(), options);
        scene.setUp(*machine);
        timeline.emplace(scene.launch, *machine);
        const std::vector<Value> values = scene.launch.prepare(*machine);
        for (const Value& value : values)
            inputs.push_back(value.empty() ? "no value" : briefText(value));
        timeline->begin(values);
        result = scene.launch.run(*machine, values);
        timeline->end(steps + 1, result);
        flush();
    }

    /// The state in which the run ended, as one more step.
    Snapshot ending() {
        // What goes wrong outside any activity is a machine's doing.
        const Element* entered = behaviorBehind(*outermost_.activity);
        if (calls_.empty() && lastStatement_.activity &&
            (!lastMachine_ || (entered && entered->is(Metaclass::OpaqueBehavior))))
            calls_.push_back(lastStatement_);
        if (calls_.empty() && lastMachine_ && result.outcome != Outcome::Done)
            return snapshot(steps + 1, "end", *lastMachine_);
        if (calls_.empty() && entered && entered->is(Metaclass::StateMachine))
            return snapshot(steps + 1, "end", *entered);
        if (calls_.empty())
            calls_.push_back(outermost_);
        const Call& call = calls_.back();
        return snapshot(steps + 1, "end",
                        result.outcome != Outcome::Done && call.node ? *call.node : *call.activity);
    }

    Streams streams;
    std::unique_ptr<Machine> machine;
    std::vector<std::string> inputs;
    WatchedResult result;
    StepLog log;
    std::optional<Timeline> timeline;
    MessageLog messages;
    std::uint64_t landmarkStep = 0; ///< Zero for the end.
    std::uint64_t steps = 0;
    std::uint64_t firings = 0;
    std::uint64_t transitions = 0;
    std::uint64_t lastRecorded = 0;
    std::uint64_t lastEffort = 0;

private:
    static constexpr std::size_t mostCalls = 24;

    struct Call {
        const Element* activity = nullptr;
        std::uint64_t execution = 0;
        const Element* node = nullptr; ///< The last that fired in it.
    };

    bool wantsTokens() const override { return true; }
    void fires(const Element& action) override {
        FiringCounter::fires(action);
        action.is(Metaclass::Statement) ? reach(action) : fired("fire", action);
    }
    void passes(const Element& node) override {
        FiringCounter::passes(node);
        fired("pass", node);
    }
    void accepts(const Element& action, const Value& event) override {
        FiringCounter::accepts(action, event);
        machineRuns_.accept(event);
        fired("accept", action);
    }
    void waits(const Element& action) override { step("wait", action); }

    /// An execution keeps its number when it is resumed.
    void switchesTo(const void* execution, bool isResumed) override {
        std::uint64_t& number = numbers_[execution];
        if (!isResumed || number == 0)
            number = ++executions_;
        entering_ = number;
    }

    void enters(const Element& activity) override {
        calls_.push_back({&activity, entering_});
        if (outermost_.execution == 0 &&
            (&activity == outermost_.activity || &activity == behaviorBehind(*outermost_.activity)))
            outermost_ = calls_.back();
        step("enter", activity);
    }

    void leaves(const Element& activity) override {
        step("leave", activity);
        if (!calls_.empty())
            calls_.pop_back();
    }

    void offers(const Element& edge, const Value& value) override {
        constexpr std::size_t mostOffers = 64;
        FiringCounter::offers(edge, value);
        if (pending_ && pending_->effects.size() < mostOffers)
            pending_->effects.push_back(offerFact(edge, value));
    }

    void dispatches(const Element& stateMachine, const Element* cause, const Occurrence& occurrence,
                    const Value& object) override {
        machineRuns_.dispatch(stateMachine, cause, occurrence, object, ++executions_);
        lastMachine_ = &stateMachine;
    }

    void entersState(const Element& state, const Value& object) override {
        FiringCounter::entersState(state, object);
        MachineRuns::Run& run = machineRuns_.runOf(state, object);
        run.active.push_back(&state);
        step("entry", state, run.turn);
        timeline->enter(steps, state, object);
        noteFiring(state);
    }

    void exitsState(const Element& state, const Value& object) override {
        MachineRuns::Run& run = machineRuns_.runOf(state, object);
        if (const auto found = std::find(run.active.rbegin(), run.active.rend(), &state);
            found != run.active.rend())
            run.active.erase(std::next(found).base());
        step("exit", state, run.turn);
        timeline->exit(steps, state, object);
    }

    void takes(const Element& transition, const Value& object) override {
        FiringCounter::takes(transition, object);
        ++transitions;
        step("take", transition, machineRuns_.runOf(transition, object).turn);
        noteFiring(transition);
    }

    void delivers(const Occurrence& occurrence, const Value& target) override {
        messages.add(steps + 1, machine->world().now, occurrence, target);
    }

    void defers(const Occurrence& occurrence, const Value& target) override {
        messages.noteFate(occurrence, target, "deferred");
        if (const MachineRuns::Run* run = machineRuns_.decline(occurrence, target, true, ++executions_))
            step("defer", *run->machine, run->turn);
    }

    void discards(const Occurrence& occurrence, const Value& target) override {
        messages.noteFate(occurrence, target, "discarded");
        if (const MachineRuns::Run* run = machineRuns_.decline(occurrence, target, false, ++executions_))
            step("discard", *run->machine, run->turn);
    }

    void fired(std::string_view event, const Element& node) {
        ++firings;
        if (!calls_.empty())
            calls_.back().node = &node;
        step(event, node);
        if (event != "pass" || !node.is(Metaclass::Action))
            noteFiring(node);
    }

    /// Code tells of no calls, so those of Alf bodies are read from the stack, for this step alone.
    void reach(const Element& statement) {
        const std::size_t frames = calls_.size();
        const std::vector<CallView> views = machine->calls(mostCalls);
        for (std::size_t i = views.size(); i-- > 0;)
            if (const Element* behavior = views[i].site ? behaviorWithText(*views[i].site) : nullptr)
                calls_.push_back({behavior, numberOf(*behavior), statementAround(*views[i].site)});
        fired("fire", statement);
        lastStatement_ = calls_.back();
        calls_.resize(frames);
    }

    std::uint64_t numberOf(const Element& behavior) {
        std::uint64_t& number = numbers_[&behavior];
        return number = number == 0 ? ++executions_ : number;
    }

    void noteFiring(const Element& element) {
        if (&element == landmark_.element && ++landmarkFirings_ <= landmark_.firing)
            landmarkStep = steps;
    }

    /// `turn` numbers a machine's run-to-completion step, which the page takes for an execution.
    void step(std::string_view event, const Element& element, std::uint64_t turn = 0) {
        flush();
        const bool isFull = keeps_ == Keeps::Beginning && (log.bytes() > mostBytes_ || effort_ > mostEffort);
        timeline->step(++steps);
        if (steps >= first_ && steps <= last_ && !isFull)
            pending_ = snapshot(steps, event, element);
        if (pending_ && turn > 0)
            pending_->execution = turn;
    }

    void flush() {
        if (pending_) {
            if (!streams.recent.empty())
                pending_->effects.push_back(
                    JsonWriter().beginArray().string("print").string(streams.recent).end().take());
            log.add(*pending_);
            lastRecorded = pending_->number;
            pending_.reset();
            if (keeps_ == Keeps::End)
                log.trimTo(mostBytes_);
        }
        streams.recent.clear();
    }

    Snapshot snapshot(std::uint64_t number, std::string_view event, const Element& element) {
        Snapshot shot{number,          event,
                      element.index(), calls_.empty() ? 0 : calls_.back().execution,
                      calls_.size(),   machine->world().now};
        for (std::size_t i = calls_.size() - std::min(calls_.size(), mostCalls); i < calls_.size(); ++i) {
            const Element* site = i + 1 < calls_.size() ? calls_[i].node : nullptr;
            shot.state.push_back(fmt::format(R"(["call",{},{},{},{}])", i + 1, calls_[i].activity->index(),
                                             calls_[i].execution, site ? site->index() : 0));
        }
        const std::vector<TokenView> tokens = machine->tokens();
        const Value objects = liveObjects(machine->world(), registry_);
        addTokenFacts(tokens, shot.state);
        addObjectFacts(objects, machineRuns_.latestObject(), tokens, shot.state);
        lastEffort = 1 + tokens.size() + objects.size() + machineRuns_.addFacts(shot.state);
        effort_ += lastEffort;
        return shot;
    }

    const Registry& registry_;
    Landmark landmark_;
    std::uint64_t landmarkFirings_ = 0;
    std::size_t mostBytes_;
    std::uint64_t first_;
    std::uint64_t last_;
    Keeps keeps_;
    RandomScheduler scheduler_;
    Call outermost_;
    Call lastStatement_;
    std::vector<Call> calls_;
    MachineRuns machineRuns_;
    const Element* lastMachine_ = nullptr;
    std::uint64_t executions_ = 0;
    std::unordered_map<const void*, std::uint64_t> numbers_; ///< Of executions, whose memory is recycled.
    std::uint64_t entering_ = 0;
    std::uint64_t effort_ = 0;
    std::optional<Snapshot> pending_; ///< It waits for its effects.
};

Recording::Recording(const Scene& scene, const Window& window)
    : parameters_(scene.launch.entry().inputs), window_(window) {
    const std::uint64_t half = (window.steps + 1) / 2;
    const std::uint64_t last = window.from + std::min(half - 1, ~window.from);
    first_ =
        std::make_unique<Take>(scene, window, scene.options.input, window.from, last, Take::Keeps::Beginning);
    isCutShort_ = scene.options.until && machine().world().now >= *scene.options.until;
    const Snapshot ending = first_->ending();
    const std::uint64_t wanted = std::min(
        {window.steps - half, mostEffort / first_->lastEffort, first_->steps - first_->lastRecorded});
    const auto isInterrupted = [&] { return scene.options.interrupted && *scene.options.interrupted; };
    if (wanted > 0 && !isInterrupted()) {
        std::istringstream input(first_->streams.read);
        second_ = std::make_unique<Take>(scene, window, &input, first_->steps - wanted + 1, first_->steps,
                                         Take::Keeps::End);
        // Only an interruption or the limit on memory can make it differ, and then it is not the same run.
        if (second_->steps != first_->steps)
            second_.reset();
    }
    (second_ ? second_ : first_)->log.add(ending);
}

Recording::Recording(Recording&& other) noexcept = default;
Recording::~Recording() = default;

Machine& Recording::machine() {
    return *first_->machine;
}

const WatchedResult& Recording::result() const {
    return first_->result;
}

const FiringCounts& Recording::counts() const {
    return first_->counts;
}

const Plots& Recording::plots() const {
    return first_->timeline->plotsOverTime();
}

std::optional<std::uint64_t> Recording::missedLandmark() const {
    const std::uint64_t step = first_->landmarkStep;
    const bool isKept = step == 0 || (step >= window_.from && step <= first_->lastRecorded);
    return isKept ? std::nullopt : std::optional(step);
}

void Recording::write(JsonWriter& json) {
    json.key("run").beginObject().key("inputs").beginArray();
    for (std::size_t i = 0; const std::string& name : distinctNames(parameters_))
        json.beginArray().string(name).string(first_->inputs[i++]).end();
    json.end();
    const Streams& streams = first_->streams;
    json.key("outcome").string(nameOf(result().outcome)).key("steps").count(first_->steps + 1);
    json.key("firings").count(first_->firings).key("printed").string(streams.printed);
    json.key("transitions").count(first_->transitions).key("isCutShort").boolean(isCutShort_);
    json.key("landmark").count(first_->landmarkStep > 0 ? first_->landmarkStep : first_->steps + 1);
    first_->timeline->write(json.key("timeline"), bytesOfTimeline(window_));
    first_->messages.write(json.key("messages"));
    json.key("unprinted").count(streams.printedBytes - streams.printed.size()).key("clips").beginArray();
    first_->log.write(json);
    if (second_)
        second_->log.write(json);
    json.end().end();
}

} // namespace fumlvm::report
