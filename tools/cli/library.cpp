#include "tools/cli/library_files.h"
#include "tools/cli/options.h"
#include "tools/session/entries.h"
#include "vm/support/file.h"
#include "vm/support/text.h"
#include "vm/xmi/writer.h"

#include <fmt/core.h>

#include <ostream>

namespace fumlvm::cli {
namespace {

/// An earlier export, of any release, has the same XML declaration and root tag.
void refuseToReplaceForeign(const std::filesystem::path& path, std::string_view exported) {
    const std::string_view head = exported.substr(0, exported.find('\n', exported.find('\n') + 1));
    if (std::error_code absent; is_regular_file(path, absent) && !readFile(path).starts_with(head))
        throw Error("io", "this file is no earlier export, and would be overwritten",
                    "move it, or name another folder", {.file = path.string()});
}

ExitStatus exportLibrary(Invocation& invocation) {
    const std::filesystem::path folder = invocation.arguments().text("DIR");
    if (std::error_code failure; create_directories(folder, failure), failure)
        throw Error("io", "cannot make the folder: " + failure.message(), "", {.file = folder.string()});
    const auto hrefOf = [](const Element& target) {
        return fmt::format("{}#{}", libraryFileOf(target), target.id());
    };
    std::vector<std::pair<std::filesystem::path, std::string>> files;
    for (const Element* root : invocation.workspace().registry().library().documents().front().roots) {
        if (root->name() == "PrimitiveTypes") // UML's own, which every tool has.
            continue;
        files.emplace_back(folder / libraryFileOf(*root), writeXmi(Elements{root}, hrefOf));
        refuseToReplaceForeign(files.back().first, files.back().second);
    }
    JsonWriter& json = invocation.json().key("files").beginArray();
    for (const auto& [path, text] : files) {
        writeFile(path, text);
        json.string(path.string());
        if (!invocation.wantsJson())
            invocation.console().out << path.string() << '\n';
    }
    return ExitStatus::Done;
}

ExitStatus listLibrary(Invocation& invocation) {
    const Registry& registry = invocation.workspace().registry();
    const std::string word = toLower(invocation.arguments().text("WORD"));
    JsonWriter& json = invocation.json().key("functions").beginArray();
    const Element* package = nullptr;
    std::string text;
    for (const Element& function : registry.library().elements()) {
        const std::vector<std::string_view> spelt = split(function.text("spellings").value_or(""), " ");
        const std::vector<std::string> spellings(spelt.begin(), spelt.end());
        const Element* comment = function.ref("ownedComment");
        const std::string_view summary = comment ? comment->text("body").value_or("") : "";
        const std::string searched =
            fmt::format("{} {} {}", function.qualifiedName(), join(spellings, " "), summary);
        if (!registry.find(function) || toLower(searched).find(word) == std::string::npos)
            continue;
        json.beginObject().key("name").string(function.qualifiedName()).key("id").string(function.id());
        json.key("signature").string(signatureOf(function)).key("summary").string(summary);
        json.key("spellings").beginArray();
        for (const std::string& spelling : spellings)
            json.string(spelling);
        json.end().end();
        if (std::exchange(package, function.owner()) != function.owner())
            text += fmt::format("{}{}\n", text.empty() ? "" : "\n", package->qualifiedName());
        text += fmt::format("  {}{}\n", function.name(), signatureOf(function));
        if (!summary.empty())
            text += fmt::format("      {}{}{}\n", summary,
                                spellings.empty() ? "" : " In expressions: ", join(spellings, ", "));
    }
    if (!invocation.wantsJson())
        invocation.console().out << (text.empty() ? "No function matches.\n" : text);
    return ExitStatus::Done;
}

} // namespace

Command libraryListCommand() {
    return {.name = "library list",
            .summary = "List the functions of the built-in libraries.",
            .description = "Each has its signature, what it does, and what expressions call it.",
            .operands = {{"WORD", "Only the functions with this text in their name or description.", true}},
            .examples = {"uncertainty"},
            .perform = listLibrary};
}

Command libraryExportCommand() {
    return {.name = "library export",
            .summary = "Write the built-in libraries as .uml files for Papyrus.",
            .description = "Their ids do not change, and a model that refers to them runs without the files.",
            .operands = {{"DIR", "The folder, which is made if need be. An earlier export is replaced."}},
            .examples = {"libraries"},
            .perform = exportLibrary};
}

} // namespace fumlvm::cli
