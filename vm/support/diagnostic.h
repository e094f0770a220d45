#pragma once

#include <exception>
#include <string>
#include <vector>

namespace fumlvm {

enum class Severity { Note, Warning, Error };

/// A place in a user's file. Parts that are not known are empty or zero.
struct Location {
    std::string file;
    int line = 0;
    std::string element; ///< The qualified name.
    std::string id;      ///< The xmi:id.
    int column = 0;      ///< In characters, from 1.
    std::string excerpt; ///< The line of text, and under it one with a caret.

    bool operator==(const Location&) const = default;
};

/// A further place that explains a diagnostic: a caller, or a node that a value came through.
struct Related {
    std::string message;
    Location location;

    bool operator==(const Related&) const = default;
};

struct Diagnostic {
    Severity severity = Severity::Error;
    std::string code; ///< Stable, for scripts: "missing-reference".
    std::string message;
    std::string remedy;
    Location location;
    std::vector<Related> related;

    bool operator==(const Diagnostic&) const = default;
};

using Diagnostics = std::vector<Diagnostic>;

/// The one exception that this project throws for bad input, a fault in a model or a limit.
/// Whoever catches it and knows more about the place fills in the location.
class Error : public std::exception {
public:
    explicit Error(Diagnostic diagnostic) : diagnostic_(std::move(diagnostic)) {}
    Error(std::string code, std::string message, std::string remedy = {}, Location location = {});

    const char* what() const noexcept override { return diagnostic_.message.c_str(); }
    const Diagnostic& diagnostic() const { return diagnostic_; }
    Diagnostic& diagnostic() { return diagnostic_; }

    /// For mistakes in source text, which are found several at a time. There must be one at least.
    static Error ofSource(Diagnostics mistakes);
    /// Such a file could be read, so it is the model that is at fault.
    bool isOfSource() const { return !mistakes_.empty(); }
    /// Those of source text, or else the one diagnostic.
    Diagnostics all() const { return isOfSource() ? mistakes_ : Diagnostics{diagnostic_}; }

private:
    Diagnostic diagnostic_;
    Diagnostics mistakes_;
};

const char* nameOf(Severity severity);

/// The diagnostic as a compiler would print it, ending in a newline.
std::string toText(const Diagnostic& diagnostic);

} // namespace fumlvm
