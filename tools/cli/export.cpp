#include "tools/cli/library_files.h"
#include "tools/cli/options.h"
#include "vm/model/alf.h"
#include "vm/support/file.h"
#include "vm/support/text.h"
#include "vm/xmi/writer.h"

#include <fmt/core.h>

#include <ostream>
#include <set>

namespace fumlvm::cli {
namespace {

/// Once Papyrus has diagrams for an export, it is somebody's work.
void refuseToReplaceDrawing(const std::filesystem::path& path) {
    std::error_code absent;
    if (!is_regular_file(path, absent))
        return;
    constexpr std::size_t enough = 1000;
    std::string start(enough, '\0');
    std::ifstream(path, std::ios::binary).read(start.data(), std::ssize(start));
    if (start.find(fmt::format("URI=\"{}", alfScheme)) == std::string::npos ||
        exists(std::filesystem::path(path).replace_extension(".notation"), absent))
        throw Error("io", "this file is no earlier export, or has diagrams by now, and would be overwritten",
                    "move it, or name another file", {.file = path.string()});
}

std::string uriFrom(const std::filesystem::path& file, const std::filesystem::path& target) {
    std::string uri;
    for (const char c : proximate(target, absolute(file).parent_path()).generic_string())
        uri += c == ' ' || c == '%' || c == '#' ? fmt::format("%{:02X}", static_cast<int>(c))
                                                : std::string(1, c);
    return uri;
}

ExitStatus exportModel(Invocation& invocation) {
    const std::filesystem::path path = invocation.arguments().text("--output");
    if (toLower(path.extension().string()) != ".uml")
        throw Error("usage", "the export needs a file whose name ends in .uml", "add -o FILE.uml");
    const Model& model = invocation.loadModel();
    if (model.documents().front().text.empty())
        throw Error("usage", "this is a drawn model already", "name an .alf file",
                    {.file = model.documents().front().path});
    invocation.workspace().refuseToOverwrite(path);
    refuseToReplaceDrawing(path);

    std::set<std::string> libraries;
    const auto hrefOf = [&](const Element& target) {
        const std::string& file = target.document().path;
        return fmt::format(
            "{}#{}", file.empty() ? *libraries.insert(libraryFileOf(target)).first : uriFrom(path, file),
            target.id());
    };
    writeFile(path, writeXmi(model.documents().front(), hrefOf));

    JsonWriter& json = invocation.json().key("file").string(path.string()).key("libraries").beginArray();
    for (const std::string& library : libraries)
        json.string(library);
    if (!invocation.wantsJson() && !libraries.empty())
        invocation.console().out << fmt::format(
            "Papyrus needs {} beside it; 'fumlvm library export' writes {}.\n",
            join({libraries.begin(), libraries.end()}, " and "), libraries.size() == 1 ? "that" : "them");
    return ExitStatus::Done;
}

} // namespace

Command exportCommand() {
    return {.name = "export",
            .summary = "Write Alf text as a UML model for Papyrus.",
            .description = "The model has the unit and all that it uses. Its activities and methods are "
                           "opaque behaviors with "
                           "their Alf bodies, and it runs as the text does.",
            .operands = {{"MODEL", "An .alf file."}},
            .groups = {{"Export",
                        {{.name = "--output",
                          .value = "FILE",
                          .help = "The .uml file to write. An earlier export is replaced.",
                          .alias = "-o"}}},
                       fileOptions()},
            .examples = {"activities/alf/Velocity.alf -o velocity.uml"},
            .perform = exportModel,
            .writesModel = true};
}

} // namespace fumlvm::cli
