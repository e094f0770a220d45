#pragma once

#include "vm/compile/compiler.h"
#include "vm/engine/machine.h"
#include "vm/model/diagram.h"
#include "vm/support/text.h"

#include <doctest/doctest.h>

template <>
struct doctest::StringMaker<std::vector<std::string>> {
    static String convert(const std::vector<std::string>& texts) {
        return fumlvm::join(texts, " | ").c_str();
    }
};

namespace fumlvm::testing {

using Source = Diagram::Source;
using Sources = Diagram::Sources;
using Strings = std::vector<std::string>;

/// All that can be seen of a run.
struct Observation {
    Outcome outcome = Outcome::Done;
    Strings outputs;
    Strings fired;
    Diagnostics diagnostics;
    std::uint64_t steps = 0;
    double time = 0;

    bool operator==(const Observation&) const = default;
    Strings codes() const;
};

/// How many random models a test tries: FUMLVM_RANDOM_ACTIVITIES, if that is set.
std::uint64_t randomRounds(std::uint64_t usual);

/// A model under construction, over a library of a few Integer functions: + - * div mod < size.
class Workbench {
public:
    Workbench();

    const Element& function(std::string_view name) const { return *registry_.spelt(name).front()->element; }
    Source apply(Diagram& diagram, std::string_view name, const Sources& arguments) const {
        return diagram.call(function(name), arguments).result();
    }
    Element& add(Metaclass metaclass, std::string_view name, const Element* general = nullptr);
    Element& attribute(Element& owner, std::string_view name, bool isList = false);
    Diagram activity(std::string_view name, Element* owner = nullptr);
    /// An action with a body of expressions, and no pins.
    Element& script(Diagram& diagram, std::string_view name, std::string_view body);
    Diagram::Action accept(Diagram& diagram, const Element& event, std::size_t results = 0);
    Element& after(std::string_view seconds);
    /// Counts from 0 to below `count`; `body` gets the counter and the carried values.
    Sources repeat(Diagram& diagram, Source count, const Sources& carried, const Diagram::Inside& body) const;

    /// Runs on the token engine, and requires that specialised code, cold and warm, does just the same.
    Observation run(const Element& entry, const std::vector<std::int64_t>& inputs = {},
                    RunOptions options = {});
    /// The share of the last warm run's steps that specialised code did.
    double specialisedShare() const { return specialisedShare_; }
    const Registry& registry() const { return registry_; }

private:
    Registry registry_;

public:
    Model model;
    CompileOptions compileOptions;

private:
    Element& root_;
    double specialisedShare_ = 0;
};

} // namespace fumlvm::testing
