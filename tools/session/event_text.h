#pragma once

// The notation of an event that the user sends: EVENT [to PATH] [at TIME].

#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace fumlvm {

/// Its views are of the text that was read.
struct EventText {
    std::string name;
    char bracket = 0; ///< The one that opens its arguments: '{', '(' or none.
    std::vector<std::string_view> arguments;
    std::string_view target; ///< Empty if there is no `to`.
    std::string_view time;   ///< Empty if there is no `at`.
};

/// A name may hold `to`, `at` and brackets, as "go to floor" does, so this takes the longest one that
/// `isEvent` knows, or else the shortest. Throws a bad-input Error if the text has no such form.
EventText readEventText(std::string_view text, const std::function<bool(std::string_view)>& isEvent);

} // namespace fumlvm
