#include "tools/cli/simulation.h"
#include "tools/report/charts/bands.h"
#include "tools/report/diagram/export.h"
#include "tools/report/page.h"
#include "tools/report/results.h"
#include "vm/analysis/check.h"
#include "vm/support/file.h"
#include "vm/support/text.h"

#include <fmt/core.h>

namespace fumlvm::cli {
namespace {

report::LayoutOptions layoutOptionsOf(const Arguments& arguments) {
    const std::string layout = arguments.text("--layout");
    return {.usesNotation = layout.empty() || layout == "auto", .dot = layout == "builtin" ? "" : "dot"};
}

std::string formatOf(const Arguments& arguments) {
    if (arguments.has("--format"))
        return arguments.text("--format");
    const std::string extension =
        toLower(std::filesystem::path(arguments.text("--output")).extension().string());
    if (extension == ".dot" || extension == ".gv")
        return "dot";
    if (extension == ".png" || extension == ".pdf" || extension == ".jpg")
        throw Error("usage", fmt::format("a report cannot be a {} file", extension),
                    "name an .html, .svg or .dot file");
    return extension == ".svg" ? "svg" : "html";
}

std::string diagramFile(Invocation& invocation, std::string_view format) {
    const Element& entry = entryNamed(invocation, invocation.arguments().text("ENTRY"));
    const Element* subject = report::diagramBehind(entry);
    if (!subject)
        throw Error("unknown-entry",
                    fmt::format("'{}' has no activity, state machine or parts to draw", entry.label()),
                    "name an activity, a state machine or a block with parts", entry.location());
    report::Drawing drawing(*subject);
    if (format == "dot")
        return report::dotFile(drawing);
    invocation.report(report::layOut({&drawing, 1}, layoutOptionsOf(invocation.arguments())));
    return report::svgFile(drawing);
}

/// The page of a model, with a run if there is something to run.
class ModelPage {
public:
    explicit ModelPage(Invocation& invocation)
        : invocation_(invocation), arguments_(invocation.arguments()), workspace_(invocation.workspace()),
          entry_(chosenEntry()),
          page_(entry_ ? entry_->label()
                       : std::filesystem::path(arguments_.text("MODEL")).filename().string(),
                layoutOptionsOf(arguments_)) {}

    /// `findings` are those of the loader.
    std::string html(const Diagnostics& findings) {
        const Diagnostics checked = checkModel(workspace_.compiler());
        if (entry_ && !arguments_.has("--no-run"))
            runIfPossible();
        listChecked(checked);
        list(findings);
        listChecked(workspace_.checkUnits());
        const Element* foremost = entry_ ? report::diagramBehind(*entry_) : nullptr;
        tell(page_.add(workspace_.model(), listed_, counts_ ? &*counts_ : nullptr, foremost));
        return page_.html(listed_);
    }

    ExitStatus status() const { return status_; }

private:
    bool isEntryNamed() const {
        return std::ranges::any_of(std::array{"ENTRY", "--in", "--send", "--watch"},
                                   [&](const char* name) { return arguments_.has(name); });
    }

    const Element* chosenEntry() {
        try {
            return &entryNamed(invocation_, arguments_.text("ENTRY"));
        } catch (const Error& error) {
            if (isEntryNamed())
                throw;
            excuseRun(error);
            return nullptr;
        }
    }

    /// Whoever names no entry may want only the diagrams, so what prevents a run is no error.
    void excuseRun(const Error& error) {
        Diagnostic note = error.diagnostic();
        note.severity = Severity::Note;
        note.message = "nothing was run: " + note.message;
        if (!arguments_.has("--no-run"))
            tell({note});
    }

    void runIfPossible() {
        Launch launch(workspace_.compiler(), workspace_.quantities(), *entry_);
        try {
            Stimuli stimuli = stimuliOf(arguments_);
            stimuli.isTabulated = true;
            launch.give(stimuli);
        } catch (const Error& error) {
            if (isEntryNamed())
                throw;
            return excuseRun(error);
        }
        // What 'run' would refuse is run here all the same, as the replay shows how the mistake comes about.
        const bool isSound = passesCheck(invocation_, launch);
        run(launch);
        if (!isSound)
            status_ = ExitStatus::Fault;
    }

    void run(const Launch& launch) {
        const RunOptions options = runOptionsOf(invocation_);
        report::Recording recording =
            record(launch, wantsMonteCarlo(arguments_) ? simulation::toFirstOrder(options) : options);
        World& world = recording.machine().world();
        const Outcome outcome = invocation_.allowForInterruption(recording.result().outcome);
        counts_ = recording.counts();
        status_ = statusOf(outcome);
        tell(world.diagnostics);
        if (wantsMonteCarlo(arguments_))
            sample({launch, options}, recording.plots());
        else
            report::writeResults(page_.data(), launch, recording.result());
        if (invocation_.wantsJson())
            invocation_.json()
                .key("entry")
                .string(entry_->qualifiedName())
                .key("outcome")
                .string(nameOf(outcome));
    }

    report::Recording record(const Launch& launch, const RunOptions& options) {
        report::Scene scene{launch, workspace_.registry(), options,
                            [this](Machine& machine) { chooseSample(invocation_, machine); }};
        if (arguments_.has("--schedule"))
            scene.schedule = arguments_.count("--schedule", 0);
        const report::Window usual;
        report::Recording recording(
            scene, {arguments_.count("--from", usual.from, 1), arguments_.count("--record", usual.steps, 1)});
        recording.write(page_.data());
        return recording;
    }

    void sample(const simulation::Experiment& experiment, const report::Plots& firstOrder) {
        const simulation::MonteCarloOptions options = monteCarloOptionsOf(arguments_);
        const simulation::MonteCarloResult result =
            summarise(drawVisibly(invocation_, experiment, options), options);
        report::writeResults(page_.data(), result);
        report::writeBands(page_.data(), experiment, result, firstOrder);
        tell(result.diagnostics);
        status_ = result.status;
    }

    /// A mistake that the run met as well is listed once, with the checker's explanation.
    void listChecked(const Diagnostics& checked) {
        const auto met = static_cast<std::ptrdiff_t>(listed_.size());
        for (const Diagnostic& finding : checked) {
            const auto same =
                std::find_if(listed_.begin(), listed_.begin() + met, [&](const Diagnostic& other) {
                    return other.code == finding.code && other.location == finding.location;
                });
            if (same == listed_.begin() + met)
                listed_.push_back(finding);
            else
                same->related.insert(same->related.begin(), finding.related.begin(), finding.related.end());
        }
    }

    /// On the page only.
    void list(const Diagnostics& diagnostics) {
        listed_.insert(listed_.end(), diagnostics.begin(), diagnostics.end());
    }

    void tell(const Diagnostics& diagnostics) {
        invocation_.report(diagnostics);
        list(diagnostics);
    }

    Invocation& invocation_;
    const Arguments& arguments_;
    Workspace& workspace_;
    Diagnostics listed_;
    const Element* entry_;
    report::Page page_;
    std::optional<FiringCounts> counts_;
    ExitStatus status_ = ExitStatus::Done;
};

ExitStatus writeReport(Invocation& invocation) {
    const Arguments& arguments = invocation.arguments();
    if (!arguments.has("--output"))
        throw Error("usage", "the report needs a file", "add -o FILE.html");
    checkSimulationOptions(arguments);
    const std::string path = arguments.text("--output");
    const std::string format = formatOf(arguments);
    const Diagnostics findings = invocation.workspace().load(arguments.text("MODEL"));
    invocation.report(findings);
    checkWantedUnits(invocation);
    invocation.workspace().refuseToOverwrite(path);

    AtomicFile file(path);
    ExitStatus status = ExitStatus::Done;
    if (format == "html") {
        ModelPage page(invocation);
        file.stream() << page.html(findings);
        status = page.status();
    } else {
        file.stream() << diagramFile(invocation, format);
    }
    file.commit();
    if (invocation.wantsJson())
        invocation.json().key("file").string(path).key("format").string(format);
    return status;
}

} // namespace

Command reportCommand() {
    OptionGroup execution = machineOptions();

    execution.options.push_back(
        {"--schedule", "SEED", "Take another order that fUML allows, as 'run' does."});
    OptionGroup sampling = samplingOptions();
    sampling.options.push_back(replayOption());
    const OptionGroup page{
        "Report",
        {{.name = "--output",
          .value = "FILE",
          .help = "The file to write: .html, or .svg or .dot for ENTRY's diagram alone.",
          .alias = "-o"},
         {"--format", "html|svg|dot", "Its format, if its name does not tell."},
         {"--layout", "auto|graphviz|builtin",
          "'auto' takes the layout that Papyrus or Cameo saved, or else asks Graphviz."},
         {"--no-run", "", "Only draw and check the model."},
         {"--record", "N",
          fmt::format("Keep at most N steps of the run: its beginning and its end (default {}).",
                      report::Window().steps)},
         {"--from", "STEP", "Begin to record at this step."}}};
    return {.name = "report",
            .summary = "Write a page that shows a model's diagrams and replays a run.",
            .description =
                "The page is one file, and needs no server or network. It is written even if the run ends in "
                "a fault. "
                "If ENTRY is left out and there is no single one to run, it has only diagrams and findings.",
            .operands = {modelOperand(), entryOperand()},
            .groups = {page, inputOptions(), uncertaintyOptions(), sampling, execution, limitOptions(),
                       fileOptions()},
            .examples = {"activities/toy_car/toy_car.uml Experiment -o run.html",
                         "activities/toy_car/toy_car.uml Velocity -o velocity.svg"},
            .perform = writeReport};
}

} // namespace fumlvm::cli
