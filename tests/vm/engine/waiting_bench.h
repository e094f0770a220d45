#pragma once

#include "tests/vm/engine/workbench.h"

namespace fumlvm::testing {

/// A workbench with things to wait for.
class WaitingBench : public Workbench {
public:
    WaitingBench();

    /// Gives `seconds` back after that many seconds, by a call of the activity Pause.
    Diagram::Action pause(Diagram& in, Source seconds) const { return in.call(pause_, {seconds}, "Pause"); }
    /// The same by a body, in which x is the input and y the output.
    Diagram::Action compute(Diagram& in, std::string_view body, Source x);
    /// A new, started object of the class Server. It takes one call at a time: `work(x)` answers x after x
    /// seconds. It adds the digit of each signal Note to its attribute `notes`.
    Source server(Diagram& in);
    Diagram::Action work(Diagram& in, Source server, Source seconds) const;
    Element& note(Diagram& in, Source server, Source digit) const;
    Source notesOf(Diagram& in, Source server) const;

    /// Offers the numbers as one sequence.
    Source numbers(Diagram& in, std::string_view list);
    /// Offers the number once the action is done.
    static Source afterwards(Diagram& in, Element& action, std::int64_t number);
    /// Gives the action a duration constraint.
    void takes(Element& action, std::string_view seconds);
    Diagram::Action parallel(Diagram& in, Source collection, const Sources& constants,
                             const Diagram::Inside& inside);
    Diagram::Action reentrant(const Diagram::Action& action);
    static Element& raise(Diagram& in, Source exception);
    /// Protects the node with a handler whose body makes its outputs from the exception.
    void handle(Diagram& in, Element& node, const Diagram::Inside& body);
    /// Marks the parameter of that node.
    Element& streaming(Element& node);

protected:
    Element& serverClass_ = add(Metaclass::Class, "Server");
    Element& notes_ = attribute(serverClass_, "notes");
    Element& work_ = model.add(serverClass_, "ownedOperation", Metaclass::Operation, "work");
    Element& note_ = add(Metaclass::Signal, "Note");

private:
    const Element& drawPause();
    void drawServer();

    const Element& pause_ = drawPause();
};

} // namespace fumlvm::testing
