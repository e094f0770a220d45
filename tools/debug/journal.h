#pragma once

#include "tools/debug/stop.h"

#include <string>
#include <vector>

namespace fumlvm::debug {

/// Something that the user did to a run.
struct Intervention {
    enum class Kind : std::uint8_t {
        Set,
        Evaluation, ///< Of an expression that calls the model's behaviors, and so may change something.
        Send,
        Answer, ///< To an open choice.
    };

    Kind kind = Kind::Set;
    std::string text;
    std::size_t number = 0; ///< The frame in which the text is read, or the answer's branch.
    Moment moment;
};

/// All that has come from outside, in order. A run depends on nothing else, so this is enough to repeat it.
struct Journal {
    std::vector<Intervention> interventions;
    /// The model's standard input, each line with its end. An empty one is the end of the input.
    std::vector<std::string> lines;
};

} // namespace fumlvm::debug
