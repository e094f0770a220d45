#include "tools/cli/checked_files.h"
#include "tools/cli/options.h"
#include "tools/cli/page_file.h"
#include "tools/session/checks.h"
#include "vm/support/file.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm::cli {
namespace {

using Paths = std::vector<std::filesystem::path>;

/// Adds what `find` gives, or the Error that ends it.
ExitStatus collect(Diagnostics& diagnostics, const std::function<Diagnostics()>& find) {
    try {
        std::ranges::move(find(), std::back_inserter(diagnostics));
        return ExitStatus::Done;
    } catch (const Error& error) {
        std::ranges::move(error.all(), std::back_inserter(diagnostics));
        return statusOf(error, ExitStatus::Unusable);
    }
}

/// Each model is checked on its own, so that its units mean nothing in the next.
ExitStatus checkFile(Invocation& invocation, const std::string& path, const Paths& definitions,
                     Diagnostics& diagnostics, PageFile* page) {
    WorkspaceOptions options = workspaceOptionsOf(invocation.arguments());
    options.compile.checksConstraints = true;
    Workspace workspace(std::move(options));
    const ExitStatus status = collect(diagnostics, [&] {
        workspace.define(definitions);
        std::ranges::move(workspace.load(path), std::back_inserter(diagnostics));
        return faultsOfModel(workspace, workspace.compiler());
    });
    if (invocation.arguments().has("--sarif"))
        workspace.refuseToOverwrite(invocation.arguments().text("--sarif"));
    if (page)
        page->add(workspace.model(), diagnostics);
    return status;
}

/// AADL files are solved together with those of --define, and their units serve all the models.
ExitStatus checkFiles(Invocation& invocation, Diagnostics& diagnostics, PageFile* page) {
    const std::vector<std::string> defined = invocation.arguments().texts("--define");
    Paths definitions(defined.begin(), defined.end());
    Paths models;
    for (const std::filesystem::path& path : filesToCheck(invocation.arguments().texts("FILE")))
        (isAadlFile(path) ? definitions : models).emplace_back(path);
    ExitStatus status = ExitStatus::Done;
    if (!definitions.empty()) {
        Workspace workspace(workspaceOptionsOf(invocation.arguments()));
        status = collect(diagnostics, [&] { return workspace.define(definitions); });
        if (invocation.arguments().has("--sarif"))
            workspace.refuseToOverwrite(invocation.arguments().text("--sarif"));
    }
    for (const std::filesystem::path& path : status == ExitStatus::Done ? models : Paths())
        status = std::max(status, checkFile(invocation, path, definitions, diagnostics, page));
    return status;
}

std::string counted(std::ptrdiff_t count, std::string_view noun) {
    return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

void writeSarif(Invocation& invocation, const Diagnostics& diagnostics) {
    const std::string path = invocation.arguments().text("--sarif");
    if (path == "-") {
        invocation.console().out << sarifOf(diagnostics, FUMLVM_VERSION);
        return;
    }
    std::error_code absent;
    for (const std::filesystem::path& checked : filesToCheck(invocation.arguments().texts("FILE")))
        if (std::filesystem::equivalent(path, checked, absent))
            throw Error("io", "this file is being checked, and would be overwritten", "name another file",
                        {.file = path});
    AtomicFile file(path);
    file.stream() << sarifOf(diagnostics, FUMLVM_VERSION);
    file.commit();
}

ExitStatus check(Invocation& invocation) {
    const Arguments& arguments = invocation.arguments();
    const bool printsSarif = arguments.text("--sarif") == "-";
    if (printsSarif && invocation.wantsJson())
        throw Error("usage", "--json and --sarif - would both print a document", "give --sarif a file");
    const auto page = arguments.has("--report") ? std::make_unique<PageFile>(invocation, "FILE") : nullptr;
    Diagnostics diagnostics;
    const ExitStatus status = checkFiles(invocation, diagnostics, page.get());
    for (Diagnostic& diagnostic : diagnostics)
        if (diagnostic.severity == Severity::Warning && arguments.has("--warnings-as-errors"))
            diagnostic.severity = Severity::Error;

    const auto errors = std::ranges::count(diagnostics, Severity::Error, &Diagnostic::severity);
    const auto warnings = std::ranges::count(diagnostics, Severity::Warning, &Diagnostic::severity);
    invocation.report(diagnostics);
    if (invocation.wantsJson())
        invocation.json().key("errors").integer(errors).key("warnings").integer(warnings);
    else if (!printsSarif)
        invocation.console().out << counted(errors, "error") << ", " << counted(warnings, "warning") << '\n';
    if (arguments.has("--sarif"))
        writeSarif(invocation, diagnostics);
    if (page)
        page->commit(diagnostics);
    return std::max(status, errors > 0 ? ExitStatus::Fault : ExitStatus::Done);
}

} // namespace

Command checkCommand() {
    OptionGroup quantities = quantityOptions();
    std::erase_if(quantities.options,
                  [](const Option& option) { return option.name != "--units" && option.name != "--define"; });
    return {.name = "check",
            .summary = "Find mistakes of units, kinds and structure without running.",
            .description =
                "An error is surely a mistake, and a doubt is a warning. What cannot be known before a "
                "run is left to the run.",
            .operands = {{.name = "FILE",
                          .help = "A model, an AADL file, or a folder of them.",
                          .repeats = true}},
            .groups = {{"Results",
                        {{.name = "--warnings-as-errors",
                          .help = "Fail if there is a warning, too.",
                          .alias = "-W"},
                         {"--sarif", "FILE",
                          "Also write the diagnostics to FILE as SARIF 2.1.0, or with - print them so."},
                         PageFile::option("the diagnostics")}},
                       {"Diagrams", {sketchOption()}},
                       quantities,
                       fileOptions()},
            .examples = {"activities/tank/tank.uml"},
            .perform = check};
}

} // namespace fumlvm::cli
