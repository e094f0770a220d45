#include "vm/compile/activity/probabilities.h"

#include "vm/compile/conditions.h"
#include "vm/model/uml.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace fumlvm {

std::string_view probabilityOf(const Element& edge) {
    constexpr PropertyName tag = PropertyName::any("probability");
    for (const Element* stereotype : edge.refs("stereotype")) {
        if (toLower(stereotype->name()) != tag.view())
            continue;
        const Element* specification = stereotype->ref(tag);
        const bool isNumber = specification && (specification->is(Metaclass::LiteralReal) ||
                                                specification->is(Metaclass::LiteralInteger));
        if (specification)
            return isNumber ? specification->text("value").value_or("0") : guardText(*specification);
        return trim(stereotype->text(tag).value_or(""));
    }
    return {};
}

std::optional<double> plainProbability(std::string_view text) {
    const bool isPercentage = text.ends_with('%');
    std::string digits(trim(text.substr(0, text.size() - (isPercentage ? 1 : 0))));
    std::ranges::replace(digits, ',', '.');
    const std::optional<double> number = parseReal(digits);
    return number && isPercentage ? *number / 100 : number;
}

std::vector<double> sharesOf(const std::vector<std::optional<double>>& probabilities) {
    // People write a third as 0.33.
    constexpr double rounding = 0.0101;
    const auto missing = static_cast<double>(std::ranges::count(probabilities, std::optional<double>()));
    double sum = 0;
    for (const std::optional<double> probability : probabilities) {
        if (probability && !(*probability >= 0))
            throw Error("domain-error", fmt::format("{} is no probability", *probability),
                        "give a number from 0 to 1");
        sum += probability.value_or(0);
    }
    const double whole = missing == 0 && std::abs(sum / 100 - 1) <= rounding ? 100 : 1;
    if (sum / whole > 1 + rounding || (missing == 0 && sum / whole < 1 - rounding))
        throw Error("domain-error", fmt::format("the probabilities of the branches add up to {:.6g}", sum),
                    "make them add up to 1, or leave one out, which then gets the rest");
    const double total = missing == 0 ? sum : std::max(sum, 1.0);
    std::vector<double> shares;
    shares.reserve(probabilities.size());
    for (const std::optional<double> probability : probabilities)
        shares.push_back((probability ? *probability : (total - sum) / missing) / total);
    return shares;
}

Native drawBranch() {
    const auto function = [](Call& call) {
        std::vector<std::optional<double>> probabilities(call.size());
        for (std::size_t i = 0; i < call.size(); ++i)
            if (!call[i].empty())
                probabilities[i] = call.real(i);
        const std::vector<double> shares = sharesOf(probabilities);
        double rest = call.world().random.fraction();
        std::size_t taken = 0;
        for (std::size_t i = 0; i < shares.size() && rest >= 0; rest -= shares[i++])
            taken = shares[i] > 0 ? i : taken;
        for (std::size_t i = 0; i < shares.size(); ++i)
            call.result(i) = Value::boolean(i == taken);
    };
    return {.function = function, .total = true};
}

} // namespace fumlvm
