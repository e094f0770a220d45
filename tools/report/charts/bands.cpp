#include "tools/report/charts/bands.h"

#include <algorithm>

namespace fumlvm::report {
namespace {

constexpr std::size_t gridIntervals = 200;

/// Even steps, and the moments at which first order changes if those are few: a clocked model then has
/// sharp edges.
std::vector<double> gridFor(const Curve& curve, double end) {
    std::vector<double> times;
    for (std::size_t i = 0; i <= gridIntervals; ++i)
        times.push_back(end * static_cast<double>(i) / gridIntervals);
    if (curve.points().size() <= gridIntervals)
        for (const Curve::Point& point : curve.points())
            times.push_back(std::min(point.at, end));
    std::ranges::sort(times);
    times.erase(std::unique(times.begin(), times.end()), times.end());
    return times;
}

/// The samples of one curve, at each time of a grid.
class Band {
public:
    Band(const Curve& firstOrder, double end)
        : scale_(*firstOrder.scale()), times_(gridFor(firstOrder, end)), samples_(times_.size()) {}

    /// A sample that has ended keeps its last value.
    void add(const Curve& sample) {
        if (!sample.scale() || !sample.scale()->convertsTo(scale_))
            return;
        for (std::size_t i = 0; i < times_.size(); ++i) {
            const auto next = std::ranges::upper_bound(sample.points(), times_[i], {}, &Curve::Point::at);
            if (next == sample.points().begin())
                continue;
            // A range is followed by the last of the values that it stands for.
            if (const double x = next[-1].isRange ? next->x : next[-1].x; !std::isnan(x))
                samples_[i].push_back(sample.scale()->converted(x, scale_));
        }
    }

    /// [time, low, median, high] for each time at which any sample has a value.
    void write(JsonWriter& json, double coverage) {
        json.beginArray();
        for (std::size_t i = 0; i < times_.size(); ++i) {
            std::vector<double>& numbers = samples_[i];
            if (numbers.empty())
                continue;
            std::ranges::sort(numbers);
            json.beginArray().real(times_[i]);
            for (const double share : {(1 - coverage) / 2, 0.5, (1 + coverage) / 2})
                writeRounded(json, numbers[std::lround(share * static_cast<double>(numbers.size() - 1))]);
            json.end();
        }
        json.end();
    }

private:
    simulation::Scale scale_;
    std::vector<double> times_;
    std::vector<std::vector<double>> samples_;
};

/// Gives the number of samples that did not fail.
std::uint64_t fillBands(std::map<Plots::Place, Band>& bands, const simulation::Experiment& experiment,
                        std::uint64_t samples) {
    Plots plots;
    Machine machine(experiment.program, experiment.options);
    Launch::follow(machine, plots);
    std::uint64_t done = 0;
    const auto take = [&](std::uint64_t /*number*/, const simulation::Attempt& attempt) {
        const Plots sample = std::exchange(plots, {});
        if (attempt.status == ExitStatus::Done) {
            ++done;
            for (const auto& [place, curve] : sample.curves())
                if (const auto band = bands.find(place); band != bands.end())
                    band->second.add(curve);
        }
        return !experiment.options.interrupted || !*experiment.options.interrupted;
    };
    simulation::forEachSample(experiment.launch, machine, experiment.options.seed, {0, samples}, take);
    return done;
}

} // namespace

void writeBands(JsonWriter& json, const simulation::Experiment& experiment,
                const simulation::MonteCarloResult& result, const Plots& firstOrder) {
    constexpr std::uint64_t mostSamples = 1000;
    std::map<Plots::Place, Band> bands;
    for (const auto& [place, curve] : firstOrder.curves())
        if (curve.scale() && result.time)
            bands.try_emplace(place, curve, result.time->range.high);
    const std::uint64_t samples =
        bands.empty() ? 0 : fillBands(bands, experiment, std::min(result.samples, mostSamples));
    if (samples < 2)
        return;
    json.key("bands").beginObject().key("samples").count(samples).key("coverage").real(result.coverage);
    json.key("curves").beginArray();
    for (const auto& [place, curve] : firstOrder.curves())
        bands.contains(place) ? bands.at(place).write(json, result.coverage) : void(json.beginArray().end());
    json.end().end();
}

} // namespace fumlvm::report
