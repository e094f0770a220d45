#include "vm/languages/expression/syntax.h"
#include "vm/support/random.h"

#include <doctest/doctest.h>

#include <map>

namespace fumlvm::expression {
namespace {

std::string headOf(const Tree& tree) {
    using Kind = Tree::Kind;
    static const std::map<Kind, std::string> marks{
        {Kind::String, "'"},         {Kind::Self, "self"},      {Kind::Suffix, "unit:"},
        {Kind::And, "and"},          {Kind::Or, "or"},          {Kind::Not, "not"},
        {Kind::Conditional, "if"},   {Kind::Sequence, "seq"},   {Kind::Range, ".."},
        {Kind::Index, "index"},      {Kind::Call, "call:"},     {Kind::Navigation, "."},
        {Kind::Method, ".call:"},    {Kind::Arrow, "->"},       {Kind::Block, "do"},
        {Kind::Declaration, "var:"}, {Kind::Assignment, "set"}, {Kind::Loop, "loop"},
        {Kind::ForEach, "each"},     {Kind::Return, "return"},  {Kind::Break, "break"},
    };
    if (tree.is(Kind::Constant))
        return toText(tree.constant);
    return (marks.contains(tree.kind) ? marks.at(tree.kind) : "") + tree.text +
           (tree.type.empty() ? "" : ":" + tree.type);
}

std::string show(const Tree& tree) {
    std::string text = headOf(tree);
    for (const Tree& part : tree.parts)
        text += " " + show(part);
    return tree.parts.empty() ? text : "(" + text + ")";
}

/// The tree in prefix form, or the code of the error.
std::string read(std::string_view source, const ParseOptions& options = {}) {
    try {
        return show(parse(source, options));
    } catch (const Error& error) {
        return error.diagnostic().code;
    }
}

std::string readBody(std::string_view source) {
    return read(source, {.isBody = true});
}

std::string repeated(std::string_view text, int times) {
    std::string all;
    for (int i = 0; i < times; ++i)
        all += text;
    return all;
}

TEST_CASE("operators bind as in mathematics") {
    CHECK(read("1 + 2 * 3 - 4") == "(- (+ 1 (* 2 3)) 4)");
    CHECK(read("-a ^ 2 ^ -b") == "(- (^ a (^ 2 (- b))))");
    CHECK(read("a or b and c implies d") == "(or (not (or a (and b c))) d)");
    CHECK(read("a < b = c") == "(= (< a b) c)");
    CHECK(read("not a < b and c") == "(and (not (< a b)) c)");
    CHECK(read("a ? b : c ? d : e") == "(if a b (if c d e))");
    CHECK(read("0 < x < 9") == "syntax");
}

TEST_CASE("other languages' spellings give the same trees") {
    CHECK(read("!a && b != c || this.d === 1") == read("(not a) and b <> c or self.d = 1"));
    CHECK(read("x if c else y") == read("if c then x else y endif"));
    CHECK(read("a ≤ b × 2 ** 3") == read("a <= b * 2 ^ 3"));
    CHECK(read("s->select x (x > 0)") == read("s->select(x | x > 0)"));
    CHECK(read("1 /* a */ + // b\n 2 -- c\n # d") == "(+ 1 2)");
    CHECK(read("7 // 2", {.dialect = dialectLabelled("Python").fallback}) == "(floor (/ 7 2))");
}

TEST_CASE("literals") {
    CHECK(read("[1..3, .5, 1e3, 0x1F, *, null]") == "(seq (.. 1 3) 0.5 1000.0 31 * [])");
    CHECK(read("2.abs()") == "(.call:abs 2)");
    CHECK(read(R"('a\'b' + "\n")") == "(+ 'a'b '\n)");
    CHECK(read("_'top speed' + `if`") == "(+ top speed if)");
    CHECK(read("9223372036854775808") == "overflow");
    CHECK(read("1e999") == "overflow");
}

TEST_CASE("uncertain numbers") {
    CHECK(read("10 +/- 0.3 + 4 ± 2%") == "(+ (± 10 0.3) (±% 4 2))");
    CHECK(read("10.000(2)") == "(± 10.0 0.002)");
    CHECK(read("1.5(25)e3") == "(± 1500.0 2500.0)");
    CHECK(read("12.3(1.2)") == "(± 12.3 1.2)");
    CHECK(read("120(5)") == "(± 120.0 5.0)");
    CHECK(read("7 % 2") == "(% 7 2)");
}

TEST_CASE("a unit belongs to the whole number before it") {
    CHECK(read("32.8 ± 0.003 ft") == "(unit:ft (± 32.8 0.003))");
    CHECK(read("2 ± 1% m/s") == "(unit:m/s (±% 2 1))");
    CHECK(read("10 m ± 1 cm") == "(± (unit:m 10) (unit:cm 1))");
    CHECK(read("10^3 m") == "(unit:m 1000)");
    CHECK(read("2^3 m") == "(unit:m (^ 2 3))");
    CHECK(read("(1 cm)^2") == "(^ (unit:cm 1) 2)");
    CHECK(read("(2) [kg m s⁻²]") == "(unit:kg m s⁻² 2)");
    CHECK(read("(a)[2]") == "(index a 2)");
}

TEST_CASE("the sign of a quantity belongs to its number") {
    CHECK(read("-5 degC") == "(unit:degC (- 5))");
    CHECK(read("-5 ± 1 °C") == "(unit:°C (± -5 1))");
    CHECK(read("-5 degC.f()") == "(.call:f (unit:degC (- 5)))");
    CHECK(read("-(5 degC)") == "(- (unit:degC 5))");
}

TEST_CASE("a bare unit ends where arithmetic starts") {
    for (const std::string unit : {"m/s^2", "N*m", "kg·m/s²", "J/(kg*K)", "s^-1", "m^(1/2)", "m**2", "eV",
                                   "m/in", "in/s", "%/s", "%²", "m/(%·s^(1/2))"})
        CHECK(read("2" + unit) == "(unit:" + unit + " 2)");
    CHECK(read("10 m/2") == "(/ (unit:m 10) 2)");
    CHECK(read("10 m / t") == "(/ (unit:m 10) t)");
    CHECK(read("3 m/sqrt(2)") == "(/ (unit:m 3) (call:sqrt 2))");
    CHECK(read("1 m/(2 s)") == "(/ (unit:m 1) (unit:s 2))");
    CHECK(read("3 m-2 m") == "(- (unit:m 3) (unit:m 2))");
    CHECK(read("let x = 2 in 7 div x") == "(do (var:x 2) (div 7 x))");
    CHECK(readBody("x = 2\ny = 3") == "(do (set x 2) (set y 3))");
}

TEST_CASE("= assigns only as a statement") {
    CHECK(read("x = 1") == "(= x 1)");
    CHECK(read("x = 1;") == "(= x 1)");
    CHECK(read("x = 1; x") == "(do (set x 1) x)");
    CHECK(readBody("x = 1") == "(do (set x 1))");
    CHECK(readBody("x = (y = 1)") == "(do (set x (= y 1)))");
    CHECK(readBody("s.size() = 0") == "(do (= (.call:size s) 0))");
    CHECK(readBody("x = y = 1") == "syntax");
    CHECK(readBody("a.b[0] += 2; i++; --j") ==
          "(do (set+ (index (.b a) 0) (+ (index (.b a) 0) 2)) (set+ i (+ i 1)) (set- j (- j 1)))");
}

TEST_CASE("both kinds of if are statements") {
    CHECK(readBody("if (a) x = 1; else { x = 2 }") == "(do (if a (do (set x 1)) (do (do (set x 2)))))");
    CHECK(readBody("if (a) then x = 1 endif") == "(do (if a (do (set x 1)) []))");
    CHECK(readBody("if (a) > 1 then 2 else 3 endif + 4") == "(do (+ (if (> a 1) (do 2) (do 3)) 4))");
    CHECK(read("1 + if a then 2 endif") == "syntax");
}

TEST_CASE("declarations and loops") {
    CHECK(readBody("let a = 1; int b; var c : Real = 2") == "(do (var:a 1) var:b:int (var:c:Real 2))");
    CHECK(readBody("for (Real x : xs) break") == "(do (each var:x:Real xs (do break)))");
    CHECK(readBody("for (const x of xs);") == readBody("for (x in xs);"));
    CHECK(readBody("for (i = 0; ; i++) return i") ==
          "(do (do (set i 0) (loop true (do (return i)) (do (set+ i (+ i 1))))))");
    CHECK(read("s->iterate(x; t : Real = 0 | t + x)") == "(->iterate s var:x (var:t:Real 0) (+ t x))");
}

TEST_CASE("prose and broken text are refused") {
    for (const char* text :
         {"No baggage", "order is accepted", "1 +", "(1", "'open", "/* open", "2 [m", "a }", "'\\q'", "0xZ",
          "3 in x", "f(1,)", "a.", "else", "++1", "for (", "x ++ y"}) {
        CHECK_MESSAGE(read(text) == "syntax", text);
        CHECK_MESSAGE(readBody(text) == "syntax", text);
    }
}

TEST_CASE("an error points at its column, counted in characters") {
    CHECK_THROWS_WITH(parse("(1 ± 2) + )"), "expected a value, but found ')', at column 11:\n"
                                            "    (1 ± 2) + )\n"
                                            "              ^");
    CHECK_THROWS_WITH(parse("a = 1;\r\n\tb c\r\nd"),
                      "expected an operator or the end, but found 'c', at line 2, column 4:\n"
                      "     b c\n"
                      "       ^");
}

TEST_CASE("depth is limited, however it comes about") {
    CHECK(read(repeated("(", 150) + "1" + repeated(")", 150)) == "1");
    for (const char* opening : {"(", "-", "!", "not ", "[", "f(", "2^", "a?b:", "a if b else ", "if (a) ",
                                "{", "let a = 1 in ", "while (a) ", "1+", "a.", "if a then "})
        CHECK_MESSAGE(readBody(repeated(std::string(opening) + " ", 5000) + "a") == "limit", opening);
}

TEST_CASE("any string of tokens gives a tree or an Error") {
    const std::vector<std::string> tokens{
        "1", "a", "m", "(", ")",  "[", "]",  "{",  "}",  "±",    "%",    "-",     "^",   ".",   "->", "=",
        ";", ",", "|", ":", "\n", " ", "if", "in", "++", "then", "else", "endif", "let", "for", "'",  "\xc2"};
    Random random(1);
    int trees = 0;
    for (int i = 0; i < 5000; ++i) {
        std::string source;
        for (std::uint64_t length = 1 + random.below(8); length > 0; --length)
            source += tokens[random.below(tokens.size())];
        trees += read(source) != "syntax";
    }
    CHECK(trees > 100);
}

} // namespace
} // namespace fumlvm::expression
