// Source in, listing out.

#include "tests/vm/engine/workbench.h"
#include "vm/program/disassembler.h"

using namespace fumlvm;
using namespace fumlvm::testing;

namespace {

struct Lister : Workbench {
    /// The body's variables are n and sum.
    std::string listingOf(std::string_view body) {
        Compiler compiler(model, registry());
        const Scope scope{
            .element = &model.elements().front(), .variables = {{"n"}, {"sum"}}, .isBody = true};
        const Routine& routine = *compiler.expression(body, scope).routine;
        compiler.finish();
        Disassembler listing;
        listing.add("body", routine.code->instructions);
        return "\n" + listing.text();
    }

    /// The first trace that a run records.
    std::string traceOf(const Element& activity, std::int64_t input) {
        Compiler compiler(model, registry());
        const Entry entry = compiler.entry(activity);
        Machine machine(compiler.finish(), {});
        machine.run(entry, std::array{Value::integer(input)});
        const std::string all = "\n" + machine.disassemble();
        const std::size_t start = all.find("\ntrace of");
        REQUIRE(start != std::string::npos);
        return all.substr(start, all.find("\ntrace of", start + 1) - start);
    }
};

} // namespace

TEST_CASE_FIXTURE(Lister, "an expression becomes instructions that know their place in the text") {
    CHECK(listingOf("n < 2 ? n : n * 3") == R"(
body:
   0  Constant              r4 = 2                       ; 1:5
   1  Compare               r5 = r1 < r4                 ; 1:3
   2  JumpIfFalse           r5, to 5                     ; 1:7
   3  Move                  r3 = r1                      ; 1:7
   4  Jump                  to 8                         ; 1:7
   5  Constant              r4 = 3                       ; 1:17
   6  Multiply              r5 = r1, r4                  ; 1:15
   7  Move                  r3 = r5                      ; 1:7
   8  Move                  r2 = r3                      ; 1:1
   9  Return                r2                           ; 1:1
)");
}

TEST_CASE_FIXTURE(Lister, "a loop counts its rounds, and an activity is called") {
    Diagram twice = activity("Twice");
    twice.output("y", twice.input("x"));
    CHECK(listingOf("while (sum < n) {\n  sum = Twice(sum);\n}") == R"(
body:
   0  Compare               r4 = r2 < r1                 ; 1:12
   1  JumpIfFalse           r4, to 6                     ; 1:1
   2  Call                  r4 = Twice(r0, r2)           ; 2:9
   3  Move                  r2 = r4                      ; 2:7
   4  Constant              r4 = []                      ; 1:1
   5  Repeat                to 0                         ; 1:1
   6  Constant              r4 = []                      ; 1:1
   7  Move                  r3 = r4                      ; 1:1
   8  Return                r3, r2                       ; 1:1
)");
}

// docs/architecture.md shows this listing.
TEST_CASE_FIXTURE(Lister, "nothing of a loop node's tokens is left in its trace") {
    Diagram main = activity("Squares");
    const auto body = [&](Diagram& in, const Sources& v) {
        const Source sum = apply(in, "+", {v[1], apply(in, "*", {v[0], v[0]})});
        return Sources{apply(in, "mod", {sum, in.integer(65521)})};
    };
    main.output("sum", repeat(main, main.input("n"), {main.integer(0)}, body).front());
    CHECK(traceOf(main.element(), 100) == R"(
trace of Squares:
   0  GuardCompare          r1 < r0, else 7
   1  Multiply              r4 = r1, r1
   2  Add                   r5 = r2, r4
   3  RemainderImmediate    r2 = r5, 65521
   4  AddImmediate          r1 = r1, 1
   5  Loop                  to 0, 11 steps
   6  Exit
)");
}
