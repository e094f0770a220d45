#pragma once

// Activities in a line of text: edges such as "start -> Order; Order -[paid]-> ?How", and then XMI of any
// kind.
//
// A node's name gives its kind: `start` and `end`, ?decision, +merge, |fork, &join, =buffer. Any other is an
// action without a body, unless the XMI defines it. `A.x` is a pin of A, and an edge to or from a pin or
// buffer is an object flow. An edge may have a [guard], or else a name: "?How -cash-> Count".

#include "tests/tools/cli/harness.h"

namespace fumlvm::testing::drawings {

std::string activity(const std::string& name, const std::string& edges, const std::string& more = {},
                     const std::string& tag = "packagedElement");
/// An opaque action, for `more`. Its id is its name.
std::string action(const std::string& name, const std::string& body, const std::string& pins = {});
std::string parameter(const std::string& name, const std::string& type, const std::string& direction = "in");

struct Run {
    Reply reply;
    std::string fired; ///< The actions, with a blank between them.
    std::string codes; ///< Of the errors and warnings, each once, apart from `sketch`.
    std::size_t liberties = 0;
};

/// Runs on both of the engine's paths, which must agree.
Run run(const ModelFile& file, Words words);

} // namespace fumlvm::testing::drawings
