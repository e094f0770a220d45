#pragma once

#include "vm/engine/machine.h"

namespace fumlvm {

/// What a command tells the shell. The numbers are stable.
enum class ExitStatus : std::uint8_t {
    Done = 0,
    Fault = 1,    ///< The model is at fault.
    Unusable = 2, ///< The command, an input or a file cannot be used.
    Limit = 3,    ///< A limit was reached, or the user interrupted.
};

constexpr ExitStatus statusOf(Outcome outcome) {
    if (outcome == Outcome::Done)
        return ExitStatus::Done;
    return outcome == Outcome::Fault ? ExitStatus::Fault : ExitStatus::Limit;
}

/// The status after an error: Limit if it is one, Fault for a mistake in Alf text, and else `otherwise`.
inline ExitStatus statusOf(const Error& error, ExitStatus otherwise) {
    const std::string& code = error.diagnostic().code;
    if (error.isOfSource() && code != "limit")
        return ExitStatus::Fault;
    return code == "limit" || code == "interrupted" ? ExitStatus::Limit : otherwise;
}

/// As JSON documents and traces spell it.
constexpr std::string_view nameOf(Outcome outcome) {
    if (outcome == Outcome::Done)
        return "done";
    return outcome == Outcome::Fault ? "fault" : "limit";
}

} // namespace fumlvm
