#include "library/unit_systems/qudv/formula.h"

#include "library/foundation/foundation.h"
#include "vm/compile/compiler.h"
#include "vm/engine/machine.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <mutex>
#include <numbers>
#include <numeric>

namespace fumlvm::systems {
namespace {

constexpr double noNumber = std::numeric_limits<double>::quiet_NaN();

enum class FormulaVariable : std::uint8_t { Converted, Reference, Pi };

constexpr std::pair<std::string_view, FormulaVariable> variableNames[] = {
    {"valueCU", FormulaVariable::Converted},
    {"value_CU", FormulaVariable::Converted},
    {"CU", FormulaVariable::Converted},
    {"value", FormulaVariable::Converted},
    {"x", FormulaVariable::Converted},
    {"valueRU", FormulaVariable::Reference},
    {"value_RU", FormulaVariable::Reference},
    {"RU", FormulaVariable::Reference},
    {"y", FormulaVariable::Reference},
    {"pi", FormulaVariable::Pi},
    {"Pi", FormulaVariable::Pi},
    {"PI", FormulaVariable::Pi}};

/// 10^24 would overflow as an Integer.
std::string withReals(std::string_view text) {
    const auto isPart = [](char c) {
        return std::isalnum(static_cast<unsigned char>(c)) || c == '_' || c == '.';
    };
    std::string result;
    bool isExponent = false;
    while (!text.empty()) {
        const std::string_view word(text.begin(),
                                    std::max(std::ranges::find_if_not(text, isPart), text.begin() + 1));
        result += word;
        if (!isExponent && word.find_first_not_of("0123456789") == std::string_view::npos)
            result += ".0";
        const bool endsMantissa =
            word[0] >= '0' && word[0] <= '9' && (word.ends_with('e') || word.ends_with('E'));
        isExponent = endsMantissa || (isExponent && (word == "-" || word == "+"));
        text.remove_prefix(word.size());
    }
    return result;
}

/// One compiled expression, with a machine of its own that threads take turns on.
class Formula {
public:
    Formula(std::shared_ptr<const Registry> functions, std::string_view text)
        : functions_(std::move(functions)), model_(&functions_->library()), compiler_(model_, *functions_),
          compiled_(compiler_.expression(withReals(text), scope())),
          machine_(compiler_.finish(), {.specialises = false, .maxSteps = 10'000, .maxMemory = 1U << 24U}) {}

    bool reads(FormulaVariable operand) const {
        return std::ranges::any_of(compiled_.reads,
                                   [&](std::size_t i) { return variableNames[i].second == operand; });
    }

    double operator()(double converted, double reference) {
        const std::array<double, 3> operands{converted, reference, std::numbers::pi};
        std::vector<Value> inputs;
        inputs.reserve(compiled_.reads.size());
        for (const std::size_t i : compiled_.reads)
            inputs.push_back(Value::real(operands[static_cast<std::size_t>(variableNames[i].second)]));
        const std::scoped_lock turn(mutex_);
        machine_.restart(Random(0));
        try {
            const Value value = machine_.evaluate(*compiled_.routine, {}, inputs);
            if (value.is(ValueKind::Integer))
                return static_cast<double>(value.asInteger());
            return value.is(ValueKind::Real) ? value.asReal() : noNumber;
        } catch (const Error&) {
            return noNumber;
        }
    }

private:
    static Scope scope() {
        Scope scope;
        for (const auto& [name, operand] : variableNames)
            scope.variables.push_back({std::string(name)});
        return scope;
    }

    std::shared_ptr<const Registry> functions_;
    Model model_;
    Compiler compiler_;
    CompiledExpression compiled_;
    Machine machine_;
    std::mutex mutex_;
};

struct Sample {
    double x;
    double y;
};

/// A zero between two samples. Where the function is undefined at one, it is sought up to the edge of
/// the domain, as that of log(x) + 50 must be.
double zeroBetween(const Unit::Function& function, Sample a, Sample b) {
    const auto sideOf = [](const Sample& sample) { return std::isnan(sample.y) ? 2 : sample.y < 0 ? -1 : 1; };
    if (std::isnan(a.y))
        std::swap(a, b);
    if (sideOf(a) == sideOf(b))
        return noNumber;
    const double scale = std::fmax(std::abs(a.y), std::abs(b.y));
    for (double x = std::midpoint(a.x, b.x); a.y != 0 && x != a.x && x != b.x; x = std::midpoint(a.x, b.x)) {
        const Sample middle{x, function(x)};
        (middle.y == 0 || sideOf(middle) == sideOf(a) ? a : b) = middle;
    }
    // The sign also changes at a pole or a jump.
    const bool isZero = a.y == 0 || (!std::isnan(b.y) && std::abs(a.y - b.y) <= 1e-6 * scale);
    return !isZero ? noNumber : std::abs(b.y) < std::abs(a.y) ? b.x : a.x;
}

/// The least positive zero that a search outwards meets; failing that, the greatest negative one.
double zeroOf(const Unit::Function& function) {
    for (const double direction : {1.0, -1.0}) {
        Sample last{0, function(0)};
        for (double x = direction; last.y != 0 && std::isfinite(x); x *= std::abs(x) < 1e9 ? 2 : 1e3) {
            const Sample next{x, function(x)};
            if (const double zero = zeroBetween(function, last, next); !std::isnan(zero))
                return zero;
            last = next;
        }
        if (last.y == 0)
            return last.x;
    }
    return noNumber;
}

/// The position of the `=` that is no part of another operator and lies in no brackets.
std::size_t equalsSignIn(std::string_view text) {
    int depth = 0;
    for (std::size_t i = 1; i + 1 < text.size(); ++i) {
        depth += (text[i - 1] == '(') - (text[i - 1] == ')');
        if (depth == 0 && text[i] == '=' && text[i + 1] != '=' &&
            std::string_view("<>!=").find(text[i - 1]) == std::string_view::npos)
            return i;
    }
    return std::string_view::npos;
}

std::optional<FormulaVariable> operandNamed(std::string_view text) {
    for (const auto& [name, operand] : variableNames)
        if (name == trim(text))
            return operand;
    return std::nullopt;
}

} // namespace

std::shared_ptr<const Registry> Calculator::functions() {
    if (!functions_) {
        const auto registry = std::make_shared<Registry>();
        registerFoundation(*registry);
        functions_ = registry;
    }
    return functions_;
}

double Calculator::constant(std::string_view text) {
    if (const std::optional<double> number = parseReal(trim(text)))
        return *number;
    Formula formula(functions(), text);
    const bool isConstant =
        !formula.reads(FormulaVariable::Converted) && !formula.reads(FormulaVariable::Reference);
    const double value = isConstant ? formula(0, 0) : noNumber;
    if (std::isnan(value))
        throw Error("domain-error", fmt::format("'{}' is not a number", text), "write it like 254/10000");
    return value;
}

Calculator::Relationship Calculator::relationship(std::string_view text) {
    const auto compile = [&](std::string_view part) { return std::make_shared<Formula>(functions(), part); };
    Relationship result;
    std::function<double(double, double)> residue;
    for (const std::string_view equation : split(text, ";")) {
        const std::size_t sign = equalsSignIn(equation);
        const bool isBare = sign == std::string_view::npos;
        const std::shared_ptr<Formula> right = compile(isBare ? equation : equation.substr(sign + 1));
        // On its own, an expression in valueCU is valueRU. Any other is the annex's ratio of the two.
        const bool givesValue =
            right->reads(FormulaVariable::Converted) && !right->reads(FormulaVariable::Reference);
        const std::string_view leftText = !isBare ? equation.substr(0, sign) : givesValue ? "RU" : "RU / CU";
        const std::shared_ptr<Formula> left = compile(leftText);
        for (const FormulaVariable operand : {FormulaVariable::Converted, FormulaVariable::Reference})
            if (!left->reads(operand) && !right->reads(operand))
                throw Error("syntax", fmt::format("'{}' does not relate valueCU and valueRU", equation),
                            "write it like valueRU = 10^(valueCU / 10)");
        if (operandNamed(leftText) == FormulaVariable::Reference && !right->reads(FormulaVariable::Reference))
            result.toReference = [right](double converted) { return (*right)(converted, 0); };
        if (operandNamed(leftText) == FormulaVariable::Converted && !right->reads(FormulaVariable::Converted))
            result.fromReference = [right](double reference) { return (*right)(0, reference); };
        residue = [left, right](double converted, double reference) {
            return (*left)(converted, reference) - (*right)(converted, reference);
        };
    }
    if (!residue)
        throw Error("syntax", "the expression is empty", "write it like valueRU = 10^(valueCU / 10)");
    if (!result.toReference)
        result.toReference = [residue](double known) {
            return zeroOf([&](double v) { return residue(known, v); });
        };
    if (!result.fromReference)
        result.fromReference = [residue](double known) {
            return zeroOf([&](double v) { return residue(v, known); });
        };
    return result;
}

} // namespace fumlvm::systems
