#include "tests/vm/xmi/loading.h"
#include "vm/support/random.h"

using namespace fumlvm;
using namespace fumlvm::testing;
using namespace std::string_literals;

namespace {

std::string named(const std::string& name, const std::string& encoding = "UTF-8") {
    return R"(<?xml version="1.1" encoding=")" + encoding + R"("?><uml:Model xmi:id="m" name=")" + name +
           R"("/>)";
}

/// Latin-1 text in a wide encoding.
std::string widened(std::string_view text, std::size_t width, bool isBigEndian) {
    std::string bytes(text.size() * width, '\0');
    for (std::size_t i = 0; i < text.size(); ++i)
        bytes[i * width + (isBigEndian ? width - 1 : 0)] = text[i];
    return bytes;
}

/// Packages within packages, each on a line of its own.
std::string nested(std::size_t depth) {
    std::string text;
    for (std::size_t i = 0; i < depth; ++i)
        text += "<nestedPackage xmi:id='p" + std::to_string(i) + "'>\n";
    text += "<ownedComment xmi:id='c'><body>deep</body></ownedComment>";
    for (std::size_t i = 0; i < depth; ++i)
        text += "</nestedPackage >";
    return modelOf(text + "<nestedPackage xmi:id='last'/>");
}

} // namespace

TEST_CASE_FIXTURE(Loading, "every encoding gives the same name") {
    const std::string latin = "Gr\xF6\xDF"
                              "e";
    const std::string files[] = {named("Größe"),
                                 "\xEF\xBB\xBF" + named("Größe", "windows-1252"),
                                 named("Größe", "UTF-16"),
                                 named("Gr&#246;&#xDF;e", "ASCII"),
                                 named(latin, "ISO-8859-1"),
                                 named(latin, "Cp1252"),
                                 named("Gr\x9A\xA7"
                                       "e",
                                       "MacRoman"),
                                 "\xFF\xFE" + widened(named(latin), 2, false),
                                 "\xFE\xFF" + widened(named(latin), 2, true),
                                 widened(named(latin, "UTF-16"), 2, false),
                                 "\xFF\xFE\0\0"s + widened(named(latin), 4, false),
                                 "\n " + named("Größe") + "\r\n\x1A"};
    for (const std::string& file : files) {
        load(file);
        CHECK(at("m").name() == "Größe");
        CHECK(loaded.warnings.empty());
    }
    load(named("\x91\xAC\x93\x78", "Shift_JIS"));
    CHECK(at("m").name() == "速度");
    load(named("&#xD83D;&#xDE00;&#55357;&#56832;&#x8;"));
    CHECK(at("m").name() == "😀😀\b");
}

TEST_CASE_FIXTURE(Loading, "an encoding is never guessed in silence") {
    const Diagnostic stray = refusal(modelOf("<ownedComment body='\xE9'/>"));
    CHECK(stray.code == "syntax");
    CHECK(stray.location.line == 2);
    CHECK(mentions(stray.message, "0xE9"));
    for (const char* bytes : {"\xC0\x80", "\xED\xA0\x80", "\xF4\x90\x80\x80", "\xE2\x82"})
        CHECK(refusal(named(bytes)).code == "syntax");
    CHECK(mentions(refusal(named("x", "Klingon")).message, "Klingon"));
    CHECK(refusal(named("\x81", "windows-1252//IGNORE")).code == "syntax");
    load(named("Größe", "windows-1252"));
    REQUIRE(loaded.warnings.size() == 1);
    CHECK(loaded.warnings[0].code == "encoding");
}

TEST_CASE_FIXTURE(Loading, "lines are counted whatever ends them") {
    for (const std::string end : {"\n", "\r\n", "\r"}) {
        load(std::string("<uml:Model>")
                 .append(end)
                 .append(end)
                 .append("<ownedComment xmi:id='c'/></uml:Model>"));
        CHECK(at("c").line() == 3);
    }
}

TEST_CASE_FIXTURE(Loading, "instructions and document types are passed over, but entities are refused") {
    load("<!DOCTYPE uml:Model SYSTEM 'absent.dtd' [\n<!ELEMENT a ANY>]>" +
         modelOf("<?tool a > b?><!-- <x> &#0; --><ownedComment xmi:id='c' body='>'/>"));
    CHECK(at("c").line() == 3);
    CHECK(mentions(refusal("<!DOCTYPE m [<!ENTITY e 'text'>]>" + named("&e;")).message, "entities"));
}

TEST_CASE_FIXTURE(Loading, "malformed XML is refused with its line and cause") {
    const std::tuple<std::string, int, const char*> cases[] = {
        {" \n", 1, "empty"},
        {"name,value", 1, "not XML"},
        {"<?xml version='1.0'?>", 1, "too soon"},
        {"<uml:Model>\n<a>\n<b x='", 3, "inside <a> of line 2"},
        {modelOf("<a>\n</b>"), 3, "</b> does not end <a> of line 2"},
        {modelOf("<body>a < b</body>"), 2, "starts no tag"},
        {modelOf("<a x='1' x='2'/>"), 2, "attribute"},
        {modelOf("<a x='&#0;'/>"), 2, "character reference"},
        {modelOf("<a>&#xD800;</a>"), 2, "character reference"},
        {modelOf("<a>\0</a>"s), 2, "NUL"},
        {modelOf("") + "<again/>", 3, "second root"},
        {modelOf("") + "</a>", 3, "ends no element"}};
    for (const auto& [text, line, cause] : cases) {
        const Diagnostic diagnostic = refusal(text);
        CAPTURE(diagnostic.message);
        CHECK(diagnostic.code == "syntax");
        CHECK(diagnostic.location.line == line);
        CHECK(mentions(diagnostic.message, cause));
    }
}

TEST_CASE_FIXTURE(Loading, "nesting beyond tinyxml2's own limit keeps its shape and lines") {
    for (const std::size_t depth : {90, 94, 95, 96, 97, 98, 99, 100, 997}) {
        load(nested(depth));
        CHECK(at("c").owner() == &at("p" + std::to_string(depth - 1)));
        CHECK(at("c").line() == depth + 2);
        CHECK(at("c").text("body") == "deep");
        CHECK(idsOf(at("m").children()) == "p0 last");
    }
}

TEST_CASE_FIXTURE(Loading, "limits are enforced") {
    CHECK(refusal(nested(998)).code == "limit");
    std::string attributes;
    for (int i = 0; i <= 1000; ++i)
        attributes += " a" + std::to_string(i) + "=''";
    CHECK(refusal(modelOf("<a" + attributes + "/>")).code == "limit");
    options.limits.elements = 3;
    CHECK(refusal(modelOf("<a/><a/>")).code.empty());
    CHECK(refusal(modelOf("<a/><a/><a/>")).code == "limit");
}

TEST_CASE_FIXTURE(Loading, "a file that is cut short is always refused, and a damaged one never crashes") {
    const std::string whole =
        activityOf(R"(<!-- c --><node xmi:type="uml:OpaqueAction" xmi:id="a" name="&#233;é">
        <body><![CDATA[x]]></body></node><?p?><edge source="a" target="//@packagedElement.0/@node.0"/>)");
    for (std::size_t length = 0; length < whole.size(); ++length)
        CHECK(refusal(whole.substr(0, length)).code == "syntax");
    Random random(1);
    for (int i = 0; i < 2000; ++i) {
        std::string damaged = whole;
        for (int edit = 0; edit < 2; ++edit)
            damaged[random.below(whole.size())] = whole[random.below(whole.size())];
        const std::string code = refusal(damaged).code;
        CHECK((code.empty() || code == "syntax" || code == "not-a-model"));
    }
}

// The expected texts follow from XML 1.0, clauses 2.10, 2.11 and 3.3.3, and are what expat reads.
TEST_CASE_FIXTURE(Loading, "blanks in an attribute's value become spaces, and the lines stay") {
    const std::pair<std::string, const char*> cases[] = {
        {"a\nb\tc", "a b c"}, {"a\r\nb", "a b"}, {"a\rb", "a b"}, {"\n&#10;&#9;&#13;'", " \n\t\r'"}};
    for (const auto& [written, read] : cases) {
        load(modelOf("<ownedComment xmi:id='c' body=\"" + written + "\"/>\n<ownedComment xmi:id='d'/>"));
        CHECK(at("c").text("body") == read);
        CHECK(at("c").line() == 2);
        CHECK(at("d").line() == 4);
    }
}

TEST_CASE_FIXTURE(Loading, "all the characters of an element's text are kept, at any depth") {
    const std::pair<std::string, const char*> cases[] = {{"<![CDATA[a]]> <![CDATA[b]]>", "a b"},
                                                         {"a<!-- & --> <!-- y -->\n<?p?>b", "a \nb"},
                                                         {"\n\t<![CDATA[&x;]]>\r\n", "\n\t&x;\n"},
                                                         {" ", " "},
                                                         {"\n", "\n"},
                                                         {"a\n\rb\r\r\nc", "a\n\nb\n\nc"}};
    for (const auto& [written, read] : cases) {
        for (const std::size_t depth : {1, 200}) {
            std::string text = nested(depth);
            load(text.replace(text.find("deep"), 4, written));
            CHECK(at("c").text("body") == read);
        }
    }
    load(named("a\xC2\x85z\r\xC2\x85\xE2\x80\xA8") + "\n");
    CHECK(at("m").name() == "a z  ");
}

TEST_CASE_FIXTURE(Loading, "a reference that XML does not know is refused with its line") {
    const std::pair<std::string, const char*> cases[] = {{"&nbsp;", "&nbsp; is not declared"},
                                                         {"&LT;", "&LT; is not declared"},
                                                         {"R&D", "starts no reference"},
                                                         {"a && b", "starts no reference"},
                                                         {"&amp", "starts no reference"},
                                                         {"&#X41;", "no character"},
                                                         {"&#65", "no character"},
                                                         {"&#xFFFF;", "no character"},
                                                         {"&#4294967361;", "no character"}};
    for (const auto& [written, cause] : cases) {
        for (const std::string& element : {"<a x='" + written + "'/>", "<a>" + written + "</a><!-- -->"}) {
            const Diagnostic diagnostic = refusal(modelOf("<!-- &c; -->\n" + element));
            CAPTURE(element);
            CHECK(diagnostic.code == "syntax");
            CHECK(diagnostic.location.line == 3);
            CHECK(mentions(diagnostic.message, cause));
        }
    }
}
