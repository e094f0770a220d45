// The commands `sweep` and `merge`.

#include "tools/cli/page_file.h"
#include "tools/cli/progress.h"
#include "tools/cli/simulation.h"
#include "tools/report/sweep_table.h"
#include "tools/session/entries.h"
#include "tools/simulation/sweep/csv_results.h"
#include "vm/support/file.h"

#include <fmt/core.h>

#include <set>

namespace fumlvm::cli {
namespace {

using namespace simulation;

/// Where the rows of a sweep go, and what the user is told about them.
class RowSink {
public:
    RowSink(Invocation& invocation, const ShardHeader& header, std::uint64_t expected)
        : invocation_(invocation), expected_(expected), progress_(invocation.console(), "rows", expected) {
        const Arguments& arguments = invocation.arguments();
        const std::string path = arguments.text("--output");
        const std::string format = arguments.has("--format")  ? arguments.text("--format")
                                   : path.ends_with(".jsonl") ? "jsonl"
                                                              : "csv";
        if (arguments.has("--output"))
            stream_ = &file_.emplace(path).stream();
        else if (invocation.wantsJson())
            invocation.json().key("rows").beginArray();
        else
            stream_ = &invocation.console().out;
        if (arguments.has("--shard"))
            shard_.emplace(*stream_, header);
        else if (stream_ && format != "jsonl")
            csv_.emplace(*stream_, header.headings, header.verbatimColumns(), header.outputs,
                         format == "semicolons");
        if (csv_ && header.withBudgets)
            throw Error("usage", "a budget does not fit into a row of CSV", "add --format jsonl");
    }

    bool needsFields() const { return shard_ || csv_; }
    bool needsJson() const { return !csv_; }

    /// False if nothing more can be written.
    bool take(std::span<const RowResult> rows) {
        for (const RowResult& row : rows) {
            write(row);
            report(row);
        }
        written_ += rows.size();
        if (stream_)
            stream_->flush();
        // Rows on the terminal show the progress by themselves.
        if (file_ || !stream_ || !invocation_.console().outIsTerminal)
            progress_.show(written_);
        return !stream_ || stream_->good();
    }

    ExitStatus finish() {
        progress_.clear();
        if (csv_)
            csv_->finish();
        if (shard_)
            shard_->finish();
        if (file_ && !keepsEarlierFile())
            file_->commit();
        if (invocation_.wantsJson())
            invocation_.json().endTo(1).key("done").count(written_ - failed_).key("failed").count(failed_);
        if (failed_ > 0)
            invocation_.report(Diagnostic{shard_ ? Severity::Warning : Severity::Error, "failed-rows",
                                          fmt::format("{} of {} rows failed", failed_, written_)});
        if (written_ == expected_ || (stream_ && !file_ && !stream_->good()))
            return shard_ ? ExitStatus::Done : status_;
        invocation_.report(Diagnostic{
            .code = "interrupted",
            .message =
                file_ && keepsEarlierFile()
                    ? "the sweep was interrupted before its first row, so the earlier file is kept"
                    : fmt::format("the sweep was interrupted, and has {} of {} rows", written_, expected_)});
        return ExitStatus::Limit;
    }

private:
    bool keepsEarlierFile() const {
        std::error_code absent;
        return written_ == 0 && expected_ > 0 &&
               std::filesystem::is_regular_file(invocation_.arguments().text("--output"), absent);
    }

    void write(const RowResult& row) {
        if (shard_)
            shard_->write(row);
        else if (csv_)
            csv_->write(row);
        else if (stream_)
            *stream_ << row.json << '\n';
        else
            invocation_.json().raw(row.json);
    }

    /// Each row has its own message among the results, so only the first few are repeated here.
    void report(const RowResult& row) {
        constexpr std::uint64_t mostReported = 20;
        status_ = std::max(status_, row.status);
        failed_ += row.status == ExitStatus::Done ? 0 : 1;
        for (Diagnostic diagnostic : row.diagnostics) {
            if (diagnostic.severity == Severity::Error
                    ? failed_ > mostReported
                    : !warned_.emplace(diagnostic.code, diagnostic.location.id).second)
                continue;
            diagnostic.message = fmt::format("row {}: {}", row.number + 1, diagnostic.message);
            progress_.clear();
            invocation_.report(diagnostic);
        }
    }

    Invocation& invocation_;
    std::uint64_t expected_;
    Progress progress_;
    std::optional<AtomicFile> file_;
    std::ostream* stream_ = nullptr; ///< Null if the rows go into the JSON document.
    std::optional<ShardWriter> shard_;
    std::optional<CsvResults> csv_;
    std::set<std::pair<std::string, std::string>> warned_;
    std::uint64_t written_ = 0;
    std::uint64_t failed_ = 0;
    ExitStatus status_ = ExitStatus::Done;
};

void refuseToReplace(const Arguments& arguments, const std::vector<std::string>& read) {
    std::error_code absent;
    for (const std::string& path : read)
        if (std::filesystem::equivalent(path, arguments.text("--output"), absent))
            throw Error("io", "this file is read, and would be overwritten", "name another file",
                        {.file = path});
}

/// The entry may be left out before a table, so a lone operand is whichever it looks like.
std::pair<std::string, std::string> entryAndTableOf(const Arguments& arguments) {
    const std::string first = arguments.text("ENTRY");
    std::error_code absent;
    if (!arguments.has("TABLE") &&
        (first == "-" || first.ends_with(".csv") || std::filesystem::is_regular_file(first, absent)))
        return {"", first};
    return {first, arguments.text("TABLE")};
}

Cases casesOf(Invocation& invocation, const Entry& entry, const std::string& path, const std::string& bytes) {
    const Arguments& arguments = invocation.arguments();
    Headings headings(entry.inputs, classOfSelf(*entry.element), invocation.workspace().units());
    const std::vector<GivenInput> varied = assignmentsOf(arguments, "--vary");
    const std::vector<GivenInput> fixed = assignmentsOf(arguments, "--in");
    for (const std::vector<GivenInput>* inputs : {&varied, &fixed})
        for (const GivenInput& input : *inputs)
            headings.learnPaths(input.name);
    std::optional<Table> table;
    if (!path.empty()) {
        const std::string mark = arguments.text("--decimal");
        table = readTable(bytes, path, headings,
                          {arguments.text("--encoding"), mark.empty()      ? '\0'
                                                         : mark == "comma" ? ','
                                                                           : '.'});
    }
    return {headings, std::move(table), varied, fixed};
}

/// The page that --report asks for.
class SweepPage {
public:
    SweepPage(Invocation& invocation, const ShardHeader& header, const std::string& table)
        : invocation_(invocation), file_(invocation, "MODEL"), table_(header.headings, header.rows) {
        const Arguments& arguments = invocation.arguments();
        if (arguments.has("--shard"))
            throw Error("usage", "a shard has only some of the rows, so it has no report",
                        "leave out --shard or --report");
        if (std::filesystem::path(arguments.text("--output")).lexically_normal() ==
            std::filesystem::path(arguments.text("--report")).lexically_normal())
            throw Error("usage", "-o and --report name the same file", "give each its own");
        file_.refuseToOverwrite(table);
    }

    void take(std::span<const RowResult> rows) {
        for (const RowResult& row : rows)
            table_.add(row);
    }

    /// An interrupted sweep without any row leaves an earlier page as it is.
    void finish(const Element& entry) {
        if (table_.isEmpty())
            return;
        table_.write(file_.data());
        file_.add(invocation_.workspace().model(), table_.diagnostics(), nullptr,
                  report::diagramBehind(entry));
        file_.commit(table_.diagnostics());
    }

private:
    Invocation& invocation_;
    PageFile file_;
    report::SweepTable table_;
};

ExitStatus performSweep(Invocation& invocation) {
    const Arguments& arguments = invocation.arguments();
    const auto [entryName, path] = entryAndTableOf(arguments);
    if (path.empty() && !arguments.has("--vary"))
        throw Error("usage", "there is nothing to sweep over", "name a table, or add --vary NAME=RANGE");
    invocation.loadModel();
    checkWantedUnits(invocation);
    const Element& element = entryNamed(invocation, entryName);
    Workspace& workspace = invocation.workspace();
    SweepOptions options{.run = runOptionsOf(invocation),
                         .monteCarlo = monteCarloOptionsOf(arguments),
                         .samples = wantsMonteCarlo(arguments),
                         .withBudgets = arguments.has("--budget")};
    Launch launch = checkedLaunch(invocation, element);
    const Entry entry = launch.entry();
    const std::string bytes = path == "-"
                                  ? std::string(std::istreambuf_iterator<char>(invocation.console().in), {})
                              : path.empty() ? ""
                                             : readFile(path);
    const Cases cases = casesOf(invocation, entry, path, bytes);
    invocation.report(cases.warnings());
    refuseToReplace(arguments, {path});
    workspace.refuseToOverwrite(arguments.text("--output"));

    launch.giveScript(
        {.watches = entry.commissioning ? arguments.texts("--watch") : std::vector<std::string>(),
         .isTabulated = true});
    const std::vector<std::string> watches = arguments.texts("--watch");
    ShardHeader header = shardHeaderOf(invocation, element, bytes);
    header.isSweep = true;
    header.study["the command"] = "sweep";
    header.outputs = entry.outputs.size() +
                     std::max(launch.watches().size(), std::set(watches.begin(), watches.end()).size());
    header.rows = cases.size();
    header.setVerbatimColumns(cases.verbatimColumns());
    for (const Heading& heading : cases.headings())
        header.headings.push_back(heading.text);
    const auto page =
        arguments.has("--report") ? std::make_unique<SweepPage>(invocation, header, path) : nullptr;
    RowSink sink(invocation, header, header.shard.partOf(header.rows).size());
    options.withFields = sink.needsFields() || page;
    options.withJson = sink.needsJson();
    options.stimuli = stimuliOf(arguments, options.withJson);
    options.stimuli.isTabulated = true;
    sweep(workspace, element, cases, options, [&](std::span<const RowResult> rows) {
        if (page)
            page->take(rows);
        return sink.take(rows);
    });
    const ExitStatus status = sink.finish();
    if (page)
        page->finish(element);
    return status;
}

ExitStatus mergeRows(Invocation& invocation, const ShardHeader& header,
                     const std::vector<std::string>& paths) {
    RowSink sink(invocation, header, header.rows);
    for (const std::string& path : paths) {
        ShardReader reader(path);
        while (const std::optional<RowResult> row = reader.nextRow())
            if (!sink.take({&*row, 1}))
                return sink.finish();
    }
    return sink.finish();
}

ExitStatus performMerge(Invocation& invocation) {
    const Arguments& arguments = invocation.arguments();
    const std::vector<std::string> paths = inShardOrder(arguments.texts("SHARD"));
    refuseToReplace(arguments, paths);
    const ShardHeader header = ShardReader(paths.front()).header();
    if (header.isSweep)
        return mergeRows(invocation, header, paths);
    if (arguments.has("--output") || arguments.has("--format"))
        throw Error("usage", "-o and --format are for the rows of a sweep, and these shards hold samples",
                    "redirect the output, with --json if you like");
    const MonteCarloOptions options{
        .digits = header.digits, .coverage = header.coverage, .correlates = header.withBudgets};
    return show(invocation, summarise(joinedDrawing(paths), options), header.entry, header.withBudgets);
}

Option formatOption() {
    return {"--format", "csv|semicolons|jsonl",
            "CSV (the default); CSV with semicolons and decimal commas; or JSON Lines, as for a FILE.jsonl."};
}

} // namespace

Command sweepCommand() {
    OptionGroup inputs = inputOptions();
    inputs.options.insert(
        inputs.options.end(),
        {{"--vary", "NAME=RANGE",
          "Run with each of these values of an input or of self.PATH: '1..5 by 0.5 kg', '1..5 points 9', "
          "'1..1000 times 10' or '[a, b]'. "
          "Repeat it for all combinations.",
          true},
         {"--decimal", "point|comma", "The table's decimal mark, if its numbers do not show it."},
         {"--encoding", "NAME", "The table's encoding, if it is not UTF-8 and has no byte-order mark."}});
    OptionGroup execution = machineOptions();
    execution.options.push_back(noCheckOption());
    return {
        .name = "sweep",
        .summary = "Run once for each row of a table, or each value of a range.",
        .description = "The results come in the order of the rows, as they are ready. A row that fails is "
                       "reported, and the rest go on. Ctrl-C keeps the rows that are done.",
        .operands = {modelOperand(),
                     entryOperand(),
                     {"TABLE", "A CSV file, or - for standard input, with headings such as 'mass [kg]'.",
                      true}},
        .groups = {inputs,
                   {"Results",
                    {formatOption(), {"--report", "FILE", "Also write a page with a chart of each result."}}},
                   uncertaintyOptions(),
                   shardedSamplingOptions("Write the results, or the shard, to FILE."),
                   execution,
                   limitOptions(),
                   fileOptions()},
        .examples = {"activities/toy_car/toy_car.uml Velocity activities/toy_car/runs.csv",
                     "activities/toy_car/toy_car.uml Velocity --in 'start=0 m' --in 'end=10 ± 0.01 m' "
                     "--vary 'duration=5..10 s'"},
        .perform = performSweep};
}

Command mergeCommand() {
    return {
        .name = "merge",
        .summary = "Join the shards of a Monte Carlo run or a sweep.",
        .description = "The result is that of the same command without --shard.",
        .operands = {{.name = "SHARD", .help = "The files of all shards, in any order.", .repeats = true}},
        .groups = {{"Results of a sweep",
                    {formatOption(),
                     {.name = "--output", .value = "FILE", .help = "Write them to FILE.", .alias = "-o"}}}},
        .examples = {"part*.shard"},
        .perform = performMerge};
}

} // namespace fumlvm::cli
