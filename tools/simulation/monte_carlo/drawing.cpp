// Drawing samples until there are enough.

#include "tools/simulation/monte_carlo/monte_carlo.h"
#include "tools/simulation/monte_carlo/shortcut.h"

#include <algorithm>

namespace fumlvm::simulation {
namespace {

/// The adaptive procedure (7.9.4): the results are stable once their averages over the batches are.
class Stability {
public:
    explicit Stability(const MonteCarloOptions& options)
        : options_(options),
          batch_(milestone *
                 std::max<std::uint64_t>(10, std::llround(std::ceil(0.1 / (1 - options.coverage))))) {}

    bool isReachedBy(const Samples& samples) {
        // The standard allows two batches, but these agree by chance too often.
        constexpr std::uint64_t fewestBatches = 5;
        if (samples.count % batch_ != 0)
            return false;
        bool isStable = isSteady(samples.times, samples.count) && areSteady(samples.states);
        for (const auto& [measurand, column] : samples.columns)
            isStable &= isSteady(column.numbers, samples.count) && areSteady(column.labels);
        return isStable && samples.count >= fewestBatches * batch_;
    }

private:
    /// Welford's running mean and variance.
    struct Average {
        double count = 0;
        double mean = 0;
        double squares = 0;

        void add(double x) {
            const double offset = x - mean;
            mean += offset / ++count;
            squares += offset * (x - mean);
        }
        double error() const { return count < 2 ? 0 : std::sqrt(squares / (count - 1) / count); }
    };
    /// Of the batches' deviations, means, and intervals' ends.
    using Averages = std::array<Average, 4>;

    bool isSteady(const std::vector<double>& numbers, std::uint64_t count) {
        Averages& averages = averages_[&numbers];
        const std::size_t first = std::min<std::size_t>(count - batch_, numbers.size());
        if (const Statistics batch = statisticsOf(std::span(numbers).subspan(first), options_.coverage);
            batch.count > 0)
            for (std::size_t i = 0; const double figure :
                                    {batch.deviation, batch.mean, batch.symmetric.low, batch.symmetric.high})
                averages[i++].add(figure);
        const double tolerance = toleranceOf(averages[0].mean, options_.digits);
        return std::ranges::all_of(averages,
                                   [&](const Average& each) { return 2 * each.error() <= tolerance; });
    }

    /// A frequency is to be right to as many decimals as an uncertainty has digits.
    template <class Label>
    bool areSteady(const std::map<Label, std::uint64_t>& labels) const {
        double total = 0;
        for (const auto& [label, count] : labels)
            total += static_cast<double>(count);
        return std::ranges::all_of(labels, [&](const auto& label) {
            const double share = static_cast<double>(label.second) / total;
            return 2 * std::sqrt(share * (1 - share) / total) <= std::pow(10.0, -options_.digits) / 2;
        });
    }

    const MonteCarloOptions& options_;
    std::uint64_t batch_;
    std::map<const std::vector<double>*, Averages> averages_;
};

/// Takes the threads' samples in order, and decides when to stop.
class Collector {
public:
    Collector(Drawing& drawing, const MonteCarloOptions& options, Span all, std::size_t mostBytes)
        : drawing_(drawing), options_(options), all_(all), mostBytes_(mostBytes), stability_(options) {}

    bool take(const Samples& next, Span asked) {
        Samples& samples = drawing_.samples;
        const std::uint64_t affordable = mostBytes_ / sizeof(double) / (next.columns.size() + 1);
        samples.append(next, options_.samples && samples.count == 0 ? std::min(all_.size(), affordable) : 0);
        if (options_.progress)
            options_.progress(samples.count);
        const std::optional<Stop> stop = next.count < asked.size() ? Stop::Interrupted : reasonToStop();
        drawing_.stop = stop.value_or(drawing_.stop);
        return !stop;
    }

private:
    std::optional<Stop> reasonToStop() {
        const Samples& samples = drawing_.samples;
        isStable_ = isStable_ || (!options_.samples && stability_.isReachedBy(samples));
        if (isStable_)
            return drawsOnForVerdict() ? std::nullopt : std::optional(Stop::Stable);
        if (samples.count == all_.size())
            return options_.samples ? Stop::Complete : Stop::Unstable;
        if (all_.first == 0 && samples.count == milestone && samples.failed == milestone)
            return Stop::Hopeless;
        return samples.bytes() > mostBytes_ ? std::optional(Stop::OutOfMemory) : std::nullopt;
    }

    /// Stable results can still be too rough to judge first order by (8.2). Each look goes over all the
    /// samples, so it is taken only when they have grown by a quarter.
    bool drawsOnForVerdict() {
        constexpr std::uint64_t round = 10 * milestone;
        const Samples& samples = drawing_.samples;
        if (samples.count == all_.size() || (samples.count % milestone == 0 && samples.bytes() > mostBytes_))
            return false;
        if (samples.count < nextLook_)
            return true;
        nextLook_ = (samples.count + samples.count / 4 + round - 1) / round * round;
        return awaitsVerdict(drawing_, options_);
    }

    Drawing& drawing_;
    const MonteCarloOptions& options_;
    Span all_;
    std::size_t mostBytes_;
    Stability stability_;
    bool isStable_ = false;
    std::uint64_t nextLook_ = 0;
};

void addFirstOrder(Drawing& drawing, const Experiment& experiment, double coverage) {
    RunOptions options = toFirstOrder(experiment.options);
    options.reportsLeftovers = true;
    Machine machine(experiment.program, options);
    World& world = machine.world();
    experiment.quantities.setMode(world, UncertaintyMode::Correlated);
    WatchedResult result;
    try {
        result = experiment.perform(machine);
    } catch (const Error& error) {
        drawing.firstOrderFault = error.what();
        return;
    }
    if (result.outcome != Outcome::Done) {
        drawing.firstOrderFault = world.diagnostics.back().message;
        return;
    }
    experiment.quantities.requireCorrelatedSources(world);
    drawing.firstOrder = budgetOfRun(experiment.outputs, measuredIn(result), coverage);
    // Samples do not look for what is left over, so only this run can say why an output is missing.
    if (std::ranges::any_of(result.outputs, &Value::empty))
        drawing.leftovers = world.diagnostics;
}

} // namespace

Drawing draw(const Experiment& experiment, const MonteCarloOptions& options) {
    Drawing drawing{.outputs = experiment.outputs,
                    .watches = experiment.launch.watches().size(),
                    .seed = experiment.options.seed};
    addFirstOrder(drawing, experiment, options.coverage);
    const Span all = options.samples ? options.shard.partOf(*options.samples) : Span{0, options.mostSamples};
    Collector collector(drawing, options, all, experiment.options.maxMemory);
    const std::optional<Shortcut> shortcut =
        all.size() >= milestone ? Shortcut::of(experiment) : std::nullopt;
    const std::atomic<bool>* interrupted = experiment.options.interrupted;
    workInOrder(all, options.threads, [&]() -> Worker {
        return [&, sampler = std::make_shared<Sampler>(experiment)](Span span) -> Delivery {
            std::optional<Samples> replayed =
                shortcut && !(interrupted && *interrupted) ? shortcut->draw(span) : std::nullopt;
            return [&, span, samples = replayed ? std::move(*replayed) : sampler->draw(span)] {
                return collector.take(samples, span);
            };
        };
    });
    return drawing;
}

} // namespace fumlvm::simulation
