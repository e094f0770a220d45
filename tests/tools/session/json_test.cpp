#include "tools/session/json.h"
#include "vm/support/random.h"

#include <doctest/doctest.h>
#include <nlohmann/json.hpp>

TEST_CASE("any bytes are written as the JSON string that nlohmann's library writes") {
    // The bytes at which UTF-8's and JSON's rules change.
    constexpr std::string_view edges =
        "a\"\\\b\f\n\r\t\x01\x1f \x7f\x80\x8f\x90\x9f\xa0\xbf\xc1\xc2\xdf\xe0\xe1\xed"
        "\xef\xf0\xf1\xf4\xf5\xff";
    fumlvm::Random random(1);
    for (int round = 0; round < 20'000; ++round) {
        std::string text;
        for (std::uint64_t length = random.below(7); length > 0; --length)
            text += edges[random.below(edges.size())];
        fumlvm::JsonWriter json;
        REQUIRE(json.string(text).take() ==
                nlohmann::json(text).dump(-1, ' ', false, nlohmann::json::error_handler_t::replace));
    }
}
