// Times the natives of Quantity, called as the machine calls them, and counts their allocations.
// Each figure is the least CPU time of several rounds.

#include "library/quantities/natives/measurement.h"

#include <fmt/core.h>
#include <malloc.h>

#include <algorithm>
#include <cstdlib>
#include <ctime>

namespace {

using namespace fumlvm;

std::size_t& allocations() {
    static std::size_t count = 0;
    return count;
}

double bytesInUse() {
    return static_cast<double>(mallinfo2().uordblks + mallinfo2().hblkhd);
}

template <class Work>
double leastSeconds(int rounds, Work work) {
    double least = HUGE_VAL;
    for (int round = 0; round < rounds; ++round) {
        const std::clock_t start = std::clock();
        work();
        least = std::min(least, static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC);
    }
    return least;
}

/// A world, and registers that natives read and write.
class Machine {
public:
    explicit Machine(const Registry& registry) : registry_(registry) {}

    /// The overload for quantities, which follows that for UReals.
    const Native& native(std::string_view spelling) const { return registry_.spelt(spelling)[1]->native; }
    void call(const Native& native, std::uint32_t target, std::uint32_t a, std::uint32_t b) {
        const std::array operands{a, b};
        Value result;
        Call call(world, nullptr, registers.data(), operands, &result);
        native.function(call);
        registers[target] = std::move(result);
    }

    World world;
    std::array<Value, 6> registers;

private:
    const Registry& registry_;
};

void motion(const Registry& registry, const Quantities& quantities) {
    enum : std::uint32_t { X, V, A, Dt, Change };
    constexpr int steps = 1'000'000;
    Machine machine(registry);
    const auto measured = [&](double x, double u, const char* unit) {
        return quantities.make(machine.world, Quantity(quantities.measure(machine.world, x, u), unit));
    };
    machine.registers = {measured(0, 0.001, "m"), measured(2, 0.02, "m/s"), measured(0.2, 0.002, "m/s^2"),
                         measured(0.001, 1e-6, "s")};
    const Native& plus = machine.native("+");
    const Native& times = machine.native("*");
    const auto integrate = [&] {
        for (int i = 0; i < steps; ++i) {
            machine.call(times, Change, V, Dt);
            machine.call(plus, X, X, Change);
            machine.call(times, Change, A, Dt);
            machine.call(plus, V, V, Change);
        }
    };
    integrate();
    const std::size_t before = allocations();
    const double seconds = leastSeconds(5, integrate);
    const std::size_t made = allocations() - before;
    fmt::print("x += v*dt; v += a*dt: {:.1f} ns an operation, {} allocations; x = {}\n",
               seconds / steps / 4 * 1e9, made, toText(machine.registers[X]));
}

void sum(const Registry& registry, const Quantities& quantities, int count, bool readsU) {
    enum : std::uint32_t { Sum, X, U, Reading, Spread };
    double bytes = 0;
    std::string result;
    const double seconds = leastSeconds(3, [&] {
        const double before = bytesInUse();
        Machine machine(registry);
        for (const auto& [place, x] : {std::pair(Sum, 0.0), {X, 1.0}, {U, 0.5}})
            machine.registers[place] = quantities.make(machine.world, Quantity(x, "m"));
        const Native& measure = machine.native("±");
        const Native& plus = machine.native("+");
        const Native& spread = machine.native("u");
        for (int i = 0; i < count; ++i) {
            machine.call(measure, Reading, X, U);
            machine.call(plus, Sum, Sum, Reading);
            if (readsU)
                machine.call(spread, Spread, Sum, Sum);
        }
        result = toText(machine.registers[Sum]);
        bytes = bytesInUse() - before;
    });
    fmt::print("sum of {:>7}{}: {:.0f} ns and {:.0f} bytes a measurement; {}\n", count,
               readsU ? ", reading u each time" : "", seconds / count * 1e9, bytes / count, result);
}

} // namespace

void* operator new(std::size_t bytes) {
    ++allocations();
    if (void* block = std::malloc(bytes))
        return block;
    throw std::bad_alloc();
}
[[gnu::noinline]] void operator delete(void* block) noexcept {
    std::free(block);
}
[[gnu::noinline]] void operator delete(void* block, std::size_t /*bytes*/) noexcept {
    std::free(block);
}

int main() {
    Registry registry;
    std::optional<Quantities> quantities;
    fmt::print("registration, once: {:.2f} ms\n",
               1e3 * leastSeconds(1, [&] { quantities = registerQuantities(registry); }));
    fmt::print("the standard units, once: {:.2f} ms\n", 1e3 * leastSeconds(1, UnitCatalog::standard));
    motion(registry, *quantities);
    for (const bool readsU : {false, true})
        for (const int count : {100'000, 1'000'000, 4'000'000})
            sum(registry, *quantities, count, readsU);
}
