#include "tests/tools/cli/harness.h"

#include "tools/cli/command_line.h"
#include "vm/support/file.h"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include <sstream>

namespace fumlvm::testing {
namespace {

using Json = nlohmann::json;

std::string outputFrom(const std::string& activity, const std::string& source) {
    return fmt::format(R"(
        <ownedParameter xmi:id="{0}.y" name="y" direction="out">{2}</ownedParameter>
        <node xmi:type="uml:ActivityParameterNode" xmi:id="{0}.out" parameter="{0}.y"/>
        <edge xmi:type="uml:ObjectFlow" source="{0}.{1}" target="{0}.out"/>)",
                       activity, source, atLeast(0));
}

} // namespace

std::string Reply::at(const std::string& pointer) const {
    const Json document = Json::parse(out);
    const Json::json_pointer place(pointer);
    return document.contains(place) ? document.at(place).dump() : "absent";
}

std::size_t Reply::count(const std::string& pointer) const {
    return Json::parse(out).at(Json::json_pointer(pointer)).size();
}

std::string Reply::failure() const {
    const Json diagnostics = Json::parse(out).at("diagnostics");
    return fmt::format("{} {}", status,
                       diagnostics.empty() ? "" : diagnostics.back().at("code").get<std::string>());
}

Reply call(const Words& words, const std::string& input, std::atomic<bool>* interrupted) {
    std::istringstream in(input);
    std::ostringstream out;
    std::ostringstream err;
    const int status = cli::runCommandLine(words, {in, out, err, interrupted});
    return {status, out.str(), err.str()};
}

Reply callForJson(Words words) {
    words.emplace_back("--json");
    return call(words);
}

bool contains(const std::string& text, const std::string& part) {
    return text.find(part) != std::string::npos;
}

ModelFile::ModelFile(const std::string& elements) {
    std::string pattern = std::filesystem::temp_directory_path() / "fumlvm-XXXXXX";
    if (!mkdtemp(pattern.data()))
        throw std::runtime_error("cannot make a temporary folder");
    folder_ = pattern;
    writeFile(path(), R"(<uml:Model xmlns:xmi="http://www.omg.org/spec/XMI/20131001" )"
                      R"(xmlns:uml="http://www.eclipse.org/uml2/5.0.0/UML" name="M">)" +
                          elements + "</uml:Model>");
}

ModelFile::~ModelFile() {
    std::error_code ignored;
    std::filesystem::remove_all(folder_, ignored);
}

Reply ModelFile::run(Words words) const {
    words.insert(words.begin(), {"run", path()});
    return callForJson(std::move(words));
}

std::string element(const std::string& tag, const std::string& metaclass, const std::string& name,
                    const std::string& attributes, const std::string& contents) {
    return fmt::format(R"(<{0} xmi:type="uml:{1}" xmi:id="{2}" name="{3}" {4}>{5}</{0}>)", tag, metaclass,
                       name, name.substr(name.rfind('.') + 1), attributes, contents);
}

std::string typed(const std::string& type) {
    for (const std::string_view primitive : {"Integer", "Real", "Boolean", "String", "UnlimitedNatural"})
        if (type == primitive)
            return fmt::format(R"(<type href="pathmap://UML_LIBRARIES/UMLPrimitiveTypes.library.uml#{}"/>)",
                               type);
    return type.empty() ? "" : fmt::format(R"(<type xmi:idref="{}"/>)", type);
}

std::string atLeast(int lower) {
    return fmt::format(R"(<lowerValue xmi:type="uml:LiteralInteger" value="{}"/>
                          <upperValue xmi:type="uml:LiteralUnlimitedNatural" value="*"/>)",
                       lower);
}

std::string echo(const std::string& name, const std::string& parameter) {
    const std::string input =
        element("ownedParameter", "Parameter", name + ".x", "", parameter) +
        element("node", "ActivityParameterNode", name + ".in", "parameter='" + name + ".x'");
    return element("packagedElement", "Activity", name, "", input + outputFrom(name, "in"));
}

std::string script(const std::string& name, const std::string& body, const std::string& tag) {
    const std::string action = element(
        "node", "OpaqueAction", name + ".Act", "",
        "<body>" + body + "</body>" + element("outputValue", "OutputPin", name + ".value", "", atLeast(0)));
    return element(tag, "Activity", name, "", action + outputFrom(name, "value"));
}

} // namespace fumlvm::testing
