#pragma once

#include "tests/tools/cli/drawings.h"
#include "tests/tools/cli/driven_models.h"

namespace fumlvm::testing::debugging {

inline std::string variable(const std::string& name, const std::string& type) {
    return element("variable", "Variable", name, "", typed(type));
}

/// Sum(n) adds the first n squares, one statement on each of the lines 2 to 6. It calls Square(x).
inline std::string squares() {
    using drawings::action;
    const std::string loop =
        element("node", "LoopNode", "Loop",
                "isTestedFirst='true' decider='Test.more' test='Test' bodyPart='Next Add'",
                variable("square", "Integer") +
                    action("Test", "i < n", element("outputValue", "OutputPin", "Test.more")) + "\n" +
                    action("Next", "i = i + 1;") + "\n" +
                    action("Add", "square = Square(i); total = total + square;") +
                    element("edge", "ControlFlow", "Then", "source='Next' target='Add'"));
    const std::string square = drawings::activity(
        "Square", "Read.value -> Multiply.factor",
        element("ownedParameter", "Parameter", "x", "", typed("Integer")) +
            drawings::parameter("y", "Integer", "return") +
            action("Read", "x", element("outputValue", "OutputPin", "Read.value")) +
            action("Multiply", "y = factor * factor;",
                   element("inputValue", "InputPin", "Multiply.factor", "", typed("Integer"))));
    return drawings::activity("Sum", "Begin -> Loop; Loop -> Finish",
                              drawings::parameter("n", "Integer") +
                                  drawings::parameter("sum", "Integer", "out") + variable("i", "Integer") +
                                  variable("total", "Integer") + "\n" + action("Begin", "i = 0; total = 0;") +
                                  "\n" + loop + "\n" +
                                  action("Finish", "println('total ' + total); sum = total;")) +
           "\n\n" + square;
}

/// An activity that never ends: Spin between its actions, and Stall within its one.
inline std::string endless() {
    return drawings::activity("Spin", "start -> Say; Say -> +M; +M -> Turn; Turn -> +M",
                              drawings::action("Say", "println('spinning');") +
                                  drawings::action("Turn", "1")) +
           script("Stall", "println('stalling'); var i = 0; while (true) { i = 1 - i; }");
}

} // namespace fumlvm::testing::debugging
