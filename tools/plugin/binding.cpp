// A native sees only plain numbers. Its derivatives, and so the uncertainty of its results, are found
// by calling it again beside each uncertain input.

#include "tools/plugin/binding.h"

#include "library/quantities/natives/tape.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm::plugin {
namespace {

/// What one call of a native gave.
struct Answer : FumlvmCall {
    struct Item {
        std::size_t output = 0;
        FumlvmValue value{};
        std::string text;
    };

    std::vector<Item> items;
    std::optional<std::string> failure;
    const std::vector<Port>* ports = nullptr;

    static void take(FumlvmCall* call, std::size_t output, const FumlvmValue* value) {
        auto& answer = static_cast<Answer&>(*call);
        if (!value || output >= answer.ports->size())
            return refuse(call, "it gave a value to an output that it does not have");
        const std::uint32_t type = (*answer.ports)[output].type;
        if (type == FUMLVM_REAL && !std::isfinite(value->real))
            return refuse(call, "it gave a number that is not finite");
        if (type == FUMLVM_REAL && (!std::isfinite(value->uncertainty) || value->uncertainty < 0))
            return refuse(call, "it gave an uncertainty that is negative or not finite");
        const bool hasText = type == FUMLVM_STRING && value->text;
        answer.items.push_back({output, *value, hasText ? std::string(value->text, value->length) : ""});
    }

    static void refuse(FumlvmCall* call, const char* message) {
        if (auto& answer = static_cast<Answer&>(*call); !answer.failure)
            answer.failure = message ? message : "it gave no reason";
    }

    bool hasShapeOf(const Answer& other) const {
        return !failure && std::ranges::equal(items, other.items, {}, &Item::output, &Item::output);
    }
};

/// How a result changes with an input.
struct Derivatives {
    double slope = 0;
    double curvature = 0;
};

class PluginCall {
public:
    PluginCall(const Binding& binding, Call& call) : binding_(binding), call_(call) {}

    void perform() {
        readInputs();
        const Answer answer = ask();
        if (answer.failure)
            fail(*answer.failure);
        std::vector<UReal> numbers;
        numbers.reserve(answer.items.size());
        for (const Answer::Item& item : answer.items)
            numbers.push_back(isReal(item) ? ownNumber(item.value) : UReal());
        if (std::ranges::any_of(answer.items, [&](const Answer::Item& item) { return isReal(item); }))
            for (const UncertainInput& input : uncertain_)
                propagate(input, answer, numbers);
        writeOutputs(answer, numbers);
    }

private:
    struct UncertainInput {
        std::size_t input = 0;
        std::size_t item = 0;
        UReal number;
    };

    [[noreturn]] void fail(const std::string& reason) const {
        throw Error("native-failure",
                    fmt::format("the native '{}' failed: {}", binding_.native->name, reason));
    }

    bool isReal(const Answer::Item& item) const { return binding_.outputs[item.output].type == FUMLVM_REAL; }

    static bool isWithin(const Multiplicity& bounds, std::size_t count) {
        return count >= bounds.lower && count <= bounds.upper;
    }

    void readInputs() {
        const std::size_t first = binding_.behavior->is(Metaclass::Operation) ? 1 : 0;
        if (call_.size() != first + binding_.inputs.size())
            fail("it was called with the wrong number of arguments");
        for (const Port& port : binding_.inputs) {
            const Value values = port.fitted(call_.world(), call_.site(), call_[first + inputs_.size()]);
            if (!isWithin(port.bounds, values.size()))
                refuse(port, values);
            std::vector<FumlvmValue>& items = inputs_.emplace_back();
            for (const Value& value : values.items())
                items.push_back(read(port, value));
            views_.push_back({items.data(), items.size()});
        }
    }

    [[noreturn]] void refuse(const Port& port, const Value& value) const {
        throw Error("type-mismatch",
                    fmt::format("the native '{}' cannot take {} as '{}'", binding_.native->name,
                                describeKind(value), port.parameter->label()),
                    "check the type and multiplicity of what flows in here");
    }

    FumlvmValue read(const Port& port, const Value& value) {
        if (port.type == FUMLVM_BOOLEAN && value.is(ValueKind::Boolean))
            return {.integer = value.asBoolean() ? 1 : 0};
        if (port.type == FUMLVM_INTEGER && value.is(ValueKind::Integer))
            return {.integer = value.asInteger()};
        if (port.type == FUMLVM_STRING && value.is(ValueKind::String))
            return {.text = value.asString().data(), .length = value.asString().size()};
        if (port.type != FUMLVM_REAL)
            refuse(port, value);
        const Quantity given = quantityOf(port, value);
        const UReal number = port.unit ? given.convertTo(*port.unit).value() : given.number();
        if (!number.isExact())
            uncertain_.push_back({inputs_.size() - 1, inputs_.back().size(), number});
        return {.real = number.x()};
    }

    Quantity quantityOf(const Port& port, const Value& value) const {
        if (value.is(ValueKind::Real))
            return value.asReal();
        if (value.is(ValueKind::Integer))
            return static_cast<double>(value.asInteger());
        if (!numberIn(value))
            refuse(port, value);
        return quantityIn(value).value_or(Quantity(*numberIn(value)));
    }

    Answer ask() const {
        Answer answer{{views_.data(), Answer::take, Answer::refuse}};
        answer.ports = &binding_.outputs;
        binding_.native->call(binding_.native->state, &answer);
        return answer;
    }

    /// The uncertainty that the native states is a new source, named after it.
    UReal ownNumber(const FumlvmValue& value) const {
        if (value.uncertainty == 0)
            return value.real;
        binding_.quantities.nameSources(call_.world(), binding_.behavior->name());
        UReal number = binding_.quantities.measure(call_.world(), value.real, value.uncertainty);
        binding_.quantities.nameSources(call_.world(), "");
        return number;
    }

    /// By central differences, or one-sided ones at the edge of the native's domain. Empty if it fails on
    /// both sides.
    std::vector<Derivatives> differentiate(const UncertainInput& input, const Answer& centre, double step) {
        double& argument = inputs_[input.input][input.item].real;
        const double x = input.number.x();
        const auto askAt = [&](double near) {
            argument = near;
            Answer answer = ask();
            argument = x;
            return answer.hasShapeOf(centre) ? std::pair(near, std::move(answer)) : std::pair(x, centre);
        };
        const auto [low, below] = askAt(std::nextafter(x - step, -HUGE_VAL));
        const auto [high, above] = askAt(std::nextafter(x + step, HUGE_VAL));
        std::vector<Derivatives> found;
        for (std::size_t i = 0; low < high && i < centre.items.size(); ++i) {
            const double rise = above.items[i].value.real - centre.items[i].value.real;
            const double fall = centre.items[i].value.real - below.items[i].value.real;
            const bool isBent =
                low < x && x < high && std::abs(rise - fall) > 1e-12 * std::abs(centre.items[i].value.real);
            found.push_back({(rise + fall) / (high - low), isBent ? (rise - fall) / step / step : 0});
        }
        return found;
    }

    void propagate(const UncertainInput& input, const Answer& answer, std::vector<UReal>& numbers) {
        if (binding_.native->hasEffects != 0)
            return warnOfLoss("it has effects, so its inputs count as exact");
        // Well within the uncertainty, unless rounding would then swamp the difference.
        const double u = input.number.u();
        const double step = std::max(1e-3 * u, std::min(u, 1e-6 * std::abs(input.number.x())));
        const std::vector<Derivatives> near = differentiate(input, answer, step);
        if (near.empty())
            fail(fmt::format("it has no derivative with respect to '{}', which is uncertain",
                             binding_.inputs[input.input].parameter->label()));
        // A corner of a table is a sharp bend close up. What counts is the bend across the uncertainty.
        const bool mayBend = std::ranges::any_of(
            near, [&](const Derivatives& one) { return std::abs(one.curvature) * u > std::abs(one.slope); });
        const std::vector<Derivatives> wide = mayBend ? differentiate(input, answer, u) : near;
        for (std::size_t i = 0; i < numbers.size(); ++i) {
            if (!isReal(answer.items[i]))
                continue;
            const UReal share = input.number.mapped(0, near[i].slope, wide.empty() ? 0 : wide[i].curvature);
            if (share.hidesUncertainty() && !input.number.hidesUncertainty())
                warnOfLoss("it is far from linear over the interval of an input");
            numbers[i] += share;
        }
    }

    void warnOfLoss(std::string_view reason, std::string remedy = "use --uncertainty montecarlo") const {
        call_.warn("hidden-uncertainty",
                   fmt::format("the native '{}' understates its result's uncertainty: {}",
                               binding_.native->name, reason),
                   std::move(remedy));
    }

    Value valueOf(const Answer::Item& item, const UReal& number) const {
        const Port& port = binding_.outputs[item.output];
        if (port.type == FUMLVM_BOOLEAN)
            return Value::boolean(item.value.integer != 0);
        if (port.type == FUMLVM_INTEGER)
            return Value::integer(item.value.integer);
        if (port.type == FUMLVM_STRING)
            return Value::string(call_.heap(), item.text);
        if (port.unit)
            return binding_.quantities.make(call_.world(), Quantity(number, *port.unit));
        if (port.isPlainReal && !number.isExact())
            warnOfLoss("a Real cannot hold it", "give the parameter the type UReal");
        return port.isPlainReal || !number.mayBeUncertain() ? Value::real(number.x())
                                                            : binding_.quantities.make(call_.world(), number);
    }

    void writeOutputs(const Answer& answer, const std::vector<UReal>& numbers) const {
        std::vector<Value> results(binding_.outputs.size());
        for (std::size_t i = 0; i < numbers.size(); ++i)
            results[answer.items[i].output].append(call_.heap(), valueOf(answer.items[i], numbers[i]));
        for (std::size_t i = 0; i < results.size(); ++i) {
            const Port& port = binding_.outputs[i];
            if (!isWithin(port.bounds, results[i].size()))
                fail(fmt::format("it gave {} for '{}', whose multiplicity does not allow that",
                                 describeKind(results[i]), port.parameter->label()));
            call_.result(i) = port.fitted(call_.world(), call_.site(), results[i]);
        }
    }

    const Binding& binding_;
    Call& call_;
    std::vector<std::vector<FumlvmValue>> inputs_;
    std::vector<FumlvmValues> views_;
    std::vector<UncertainInput> uncertain_;
};

} // namespace

Value Port::fitted(World& world, const Element* site, const Value& values) const {
    if (!conversion)
        return values;
    constexpr std::array<std::uint32_t, 1> operands{0};
    Value result;
    Call call(world, site, &values, operands, &result);
    conversion->function(call);
    return result;
}

void Binding::operator()(Call& call) const {
    ++call.world().outsideCalls;
    // Monte Carlo cannot replay what foreign code does.
    call.world().state<measurement::Tape>().spoil();
    PluginCall(*this, call).perform();
}

} // namespace fumlvm::plugin
