#include "tools/report/charts/plots.h"

#include <fmt/core.h>

namespace fumlvm::report {

void Plots::note(double at, std::span<const Value> values) {
    constexpr std::size_t mostCurves = 24;
    constexpr std::size_t mostOfWatch = 8;
    for (std::size_t watch = 0; watch < values.size(); ++watch) {
        for (std::size_t item = 0; item < std::max<std::size_t>(values[watch].size(), 1); ++item) {
            if (curves_.contains({watch, item}))
                continue;
            if (curves_.size() == mostCurves || item == mostOfWatch) {
                isIncomplete_ = true;
                break;
            }
            curves_.try_emplace({watch, item});
        }
    }
    for (auto& [place, curve] : curves_) {
        const std::span<const Value> items = values[place.first].items();
        place.second < items.size() ? curve.note(at, items[place.second]) : curve.noteGap(at);
    }
}

std::string Plots::nameOf(Place place, std::span<const Watch> watches) const {
    const std::string& text = watches[place.first].text();
    return curves_.contains({place.first, 1}) ? fmt::format("{}[{}]", text, place.second + 1) : text;
}

} // namespace fumlvm::report
