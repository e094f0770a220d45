#include "vm/actions/actions.h"

#include <algorithm>

namespace fumlvm::actions {
namespace {

struct Remembered final : LibraryState {
    void restart() override { std::ranges::fill(values, Value()); }

    static Value& at(Call& call, std::size_t key) {
        std::vector<Value>& all = call.world().state<Remembered>().values;
        all.resize(std::max(all.size(), key + 1));
        return all[key];
    }

    std::vector<Value> values;
};

} // namespace

Native pass() {
    return {.function = [](Call& call) { call.result() = call[0]; },
            .rule = StaticRule::Selects,
            .isIdentity = true};
}

Native includes() {
    const auto function = [](Call& call) {
        call.result() = Value::boolean(call[0].indexOf(call[1]) < call[0].size());
    };
    return {.function = function, .total = true};
}

Native recall(std::size_t key) {
    return {.function = [key](Call& call) { call.result() = Remembered::at(call, key); },
            .rule = StaticRule::Selects};
}

Native remember(std::size_t key) {
    return {[key](Call& call) { Remembered::at(call, key) = call[0]; }};
}

Native warn(std::string code, std::string message, std::string remedy) {
    auto function = [code = std::move(code), message = std::move(message),
                     remedy = std::move(remedy)](Call& call) { call.warn(code, message, remedy); };
    return {.function = std::move(function), .rule = StaticRule::Warns};
}

} // namespace fumlvm::actions
