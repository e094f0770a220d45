#include "tests/tools/cli/drawings.h"

#include "vm/support/file.h"
#include "vm/support/text.h"

#include <doctest/doctest.h>
#include <fmt/core.h>

#include <map>
#include <set>

namespace fumlvm::testing::drawings {
namespace {

std::string escaped(std::string_view text) {
    std::string result;
    for (const char c : text)
        result += c == '<' ? "&lt;" : c == '&' ? "&amp;" : std::string(1, c);
    return result;
}

std::string nodeNamed(const std::string& name, const std::string& pins) {
    const std::map<char, std::string> kinds{{'?', "DecisionNode"},
                                            {'+', "MergeNode"},
                                            {'|', "ForkNode"},
                                            {'&', "JoinNode"},
                                            {'=', "CentralBufferNode"}};
    const bool hasSign = kinds.contains(name[0]);
    const std::string kind = hasSign           ? kinds.at(name[0])
                             : name == "start" ? "InitialNode"
                             : name == "end"   ? "ActivityFinalNode"
                                               : "OpaqueAction";
    return fmt::format("<node xmi:type='uml:{}' xmi:id='{}' name='{}'>{}</node>", kind, escaped(name),
                       escaped(name.substr(hasSign ? 1 : 0)), pins);
}

Run runOnce(const ModelFile& file, Words words) {
    words.insert(words.end(), {"--trace", file.path("trace")});
    Run run{file.run(std::move(words))};
    std::vector<std::string> fired;
    const std::string trace = run.reply.status == 2 ? "" : readFile(file.path("trace"));
    for (const std::string_view line : split(trace, "\n"))
        if (const Reply event{.out = std::string(line)}; event.at("/event") == "\"fire\"")
            fired.emplace_back(split(event.at("/node"), "\"").front());
    run.fired = join(fired, " ");
    std::set<std::string> codes;
    for (std::size_t i = 0; i < run.reply.count("/diagnostics"); ++i) {
        const std::string code(split(run.reply.at(fmt::format("/diagnostics/{}/code", i)), "\"").front());
        run.liberties += code == "liberty" ? 1 : 0;
        if (code != "sketch" && run.reply.at(fmt::format("/diagnostics/{}/severity", i)) != "\"note\"")
            codes.insert(code);
    }
    run.codes = join({codes.begin(), codes.end()}, " ");
    return run;
}

} // namespace

std::string activity(const std::string& name, const std::string& edges, const std::string& more,
                     const std::string& tag) {
    std::vector<std::string> nodes;
    std::map<std::string, std::string> pins;
    const auto isDefined = [&](const std::string& id) {
        return contains(more, "xmi:id=\"" + escaped(id) + '"') ||
               contains(more, "xmi:id='" + escaped(id) + "'");
    };
    const auto add = [&](const std::string& end, const char* role, const char* kind) {
        const std::string node = end.substr(0, end.find('.'));
        if (!isDefined(node) && pins.emplace(node, "").second)
            nodes.push_back(node);
        if (node != end && !isDefined(end) && !contains(pins[node], '"' + end + '"'))
            pins[node] += element(role, kind, end);
        return node != end || end[0] == '=';
    };
    std::string xml;
    for (const std::string_view edge : split(edges, ";")) {
        const std::size_t tail = edge.find(" -");
        const std::size_t head = edge.rfind("-> ");
        const std::string source(edge.substr(0, tail));
        const std::string target(edge.substr(head + 3));
        const std::string label = head > tail + 1 ? escaped(edge.substr(tail + 2, head - tail - 2)) : "";
        const bool isFromObject = add(source, "outputValue", "OutputPin");
        const bool isObjectFlow = add(target, "inputValue", "InputPin") || isFromObject;
        const bool isGuard = label.starts_with('[');
        xml += fmt::format(
            "<edge xmi:type='uml:{}Flow' xmi:id='{}' source='{}' target='{}' name='{}'>{}</edge>",
            isObjectFlow ? "Object" : "Control", escaped(fmt::format("{}~{}", source, target)),
            escaped(source), escaped(target), isGuard ? "" : label,
            isGuard ? fmt::format("<guard xmi:type='uml:OpaqueExpression'><body>{}</body></guard>", label)
                    : "");
    }
    for (const std::string& node : nodes)
        xml += nodeNamed(node, pins[node]);
    return element(tag, "Activity", name, "", xml + more);
}

std::string action(const std::string& name, const std::string& body, const std::string& pins) {
    return element("node", "OpaqueAction", name, "", "<body>" + escaped(body) + "</body>" + pins);
}

std::string parameter(const std::string& name, const std::string& type, const std::string& direction) {
    return element("ownedParameter", "Parameter", name, "direction='" + direction + "'", typed(type));
}

Run run(const ModelFile& file, Words words) {
    const Run traced = runOnce(file, words);
    words.insert(words.end(), {"--engine", "tokens"});
    const Run plain = runOnce(file, std::move(words));
    CHECK(plain.fired == traced.fired);
    CHECK(plain.reply.at("/outputs") == traced.reply.at("/outputs"));
    CHECK(plain.reply.at("/diagnostics") == traced.reply.at("/diagnostics"));
    return traced;
}

} // namespace fumlvm::testing::drawings
