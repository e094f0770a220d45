// A shard file is the line "fumlvm-shard VERSION", then records, each with its length and checksum, then
// an empty record. A record is what a BinaryWriter makes of a header, a drawing or a row. A drawing with
// watches or states is followed by a record of those.

#include "tools/simulation/shards/shard_file.h"

#include "tools/session/binary.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>

// What is stored of each type. Any change here needs a new shardFormatVersion. They are static, because a
// call that depends on its argument does not look into an unnamed namespace.
// clang-format off
namespace fumlvm {
static auto membersOf(BudgetLine& a) { return std::tie(a.source, a.count, a.sensitivity, a.contribution, a.degreesOfFreedom); }
} // namespace fumlvm

namespace fumlvm::simulation {
static auto membersOf(Shard& a) { return std::tie(a.number, a.count); }
static auto membersOf(PathSegment& a) { return std::tie(a.index, a.name, a.position, a.isMany); }
static auto membersOf(Scale& a) { return std::tie(a.type, a.unit, a.factor, a.offset, a.dimensions, a.otherDimensions); }
static auto membersOf(Measurand& a) { return std::tie(a.path, a.scale); }
static auto membersOf(Column& a) { return std::tie(a.numbers, a.labels); }
static auto membersOf(Tally& a) { return std::tie(a.diagnostic, a.firstSample, a.count, a.status); }
static auto membersOf(Samples& a) { return std::tie(a.count, a.failed, a.columns, a.times, a.tallies); }
static auto membersOf(ValueBudget& a) { return std::tie(a.x, a.u, a.lines, a.degreesOfFreedom, a.coverageFactor); }
static auto membersOf(OutputBudget& a) { return std::tie(a.measurand, a.budget); }
static auto membersOf(OutputCorrelation& a) { return std::tie(a.first, a.second, a.coefficient); }
static auto membersOf(RunBudget& a) { return std::tie(a.coverage, a.outputs, a.correlations); }
static auto membersOf(Drawing& a) { return std::tie(a.outputs, a.seed, a.samples, a.stop, a.firstOrder, a.firstOrderFault, a.leftovers); }
static auto membersOf(Field& a) { return std::tie(a.output, a.name, a.scale, a.number, a.isDifference, a.text); }
static auto membersOf(RowResult& a) { return std::tie(a.number, a.cells, a.status, a.diagnostics, a.fields, a.json); }
static auto membersOf(ShardHeader& a) { return std::tie(a.shard, a.study, a.isSweep, a.entry, a.coverage, a.digits, a.withBudgets, a.headings, a.outputs, a.rows); }
// clang-format on

namespace {

constexpr std::string_view signature = "fumlvm-shard ";
constexpr const char* verbatimKey = "the columns of text";

void requireSameStudy(const ShardHeader& first, const std::string& firstPath, const ShardHeader& other,
                      const std::string& path) {
    std::map<std::string, std::pair<std::string, std::string>> both;
    for (const auto& [name, value] : first.study)
        both[name].first = value;
    for (const auto& [name, value] : other.study)
        both[name].second = value;
    both["the number of shards"] = {std::to_string(first.shard.count), std::to_string(other.shard.count)};
    for (const auto& [name, values] : both)
        if (values.first != values.second)
            throw Error("bad-input",
                        fmt::format("this shard is of another study than {}: {} is '{}' here and '{}' there",
                                    firstPath, name, values.second, values.first),
                        "run all shards with the same files and options", {.file = path});
}

void requireAll(const std::map<std::uint64_t, std::string>& present, std::uint64_t count) {
    constexpr std::size_t mostNamed = 20;
    std::vector<std::string> missing;
    for (std::uint64_t number = 1; number <= count && missing.size() < mostNamed; ++number)
        if (!present.contains(number))
            missing.push_back(std::to_string(number));
    if (!missing.empty())
        throw Error("bad-input",
                    fmt::format("{} of the {} shards {} missing: {}{}", count - present.size(), count,
                                missing.size() == 1 ? "is" : "are", join(missing, ", "),
                                count - present.size() > mostNamed ? ", ..." : ""),
                    "name the file of every shard");
}

} // namespace

std::vector<std::size_t> ShardHeader::verbatimColumns() const {
    std::vector<std::size_t> columns;
    if (const auto listed = study.find(verbatimKey); listed != study.end())
        for (const std::string_view number : split(listed->second, " "))
            columns.push_back(static_cast<std::size_t>(parseInteger(number).value_or(-1)));
    return columns;
}

void ShardHeader::setVerbatimColumns(const std::vector<std::size_t>& columns) {
    for (const std::size_t column : columns)
        study[verbatimKey] += fmt::format("{} ", column);
}

std::uint64_t checksumOf(std::string_view bytes, std::uint64_t hash) {
    for (const char byte : bytes)
        hash = (hash ^ static_cast<unsigned char>(byte)) * 0x100000001b3U;
    return hash;
}

ShardWriter::ShardWriter(std::ostream& stream, const ShardHeader& header) : stream_(stream) {
    stream_ << signature << shardFormatVersion << '\n';
    writeRecord(BinaryWriter().put(header).bytes);
}

void ShardWriter::write(const Drawing& drawing) {
    writeRecord(BinaryWriter().put(drawing).bytes);
    if (drawing.watches > 0 || !drawing.samples.states.empty())
        writeRecord(BinaryWriter().put(drawing.watches).put(drawing.samples.states).bytes);
}

void ShardWriter::write(const RowResult& row) {
    writeRecord(BinaryWriter().put(row).bytes);
}

void ShardWriter::finish() {
    writeRecord({});
}

void ShardWriter::writeRecord(std::string_view bytes) {
    stream_ << BinaryWriter().put(std::uint64_t{bytes.size()}).put(checksumOf(bytes)).bytes << bytes;
}

ShardReader::ShardReader(const std::string& path)
    : damage_("syntax", "the shard is cut off or damaged", "run that shard again", {.file = path}),
      stream_(path, std::ios::binary) {
    if (!stream_)
        throw Error("io", fmt::format("cannot read '{}': {}", path, std::generic_category().message(errno)),
                    "", {.file = path});
    std::array<char, 32> line{};
    stream_.getline(line.data(), line.size());
    const std::string_view first = line.data();
    if (!first.starts_with(signature))
        throw Error("syntax", "this is no shard", "name the files that --shard I/N -o FILE wrote",
                    {.file = path});
    if (const std::string_view version = first.substr(signature.size());
        parseInteger(version) != shardFormatVersion)
        throw Error(
            "unsupported",
            fmt::format("the shard has the format {}, and this fumlvm reads {}", version, shardFormatVersion),
            "merge it with the fumlvm that wrote it", {.file = path});
    header_ = BinaryReader(nextRecord(), damage_).get<ShardHeader>();
}

std::string ShardReader::nextRecord() {
    // In pieces, so that a damaged length runs into the file's end, not out of memory.
    const auto take = [&](std::uint64_t size) {
        constexpr std::uint64_t piece = 1U << 20U;
        std::string bytes;
        while (bytes.size() < size) {
            const std::size_t more = std::min(piece, size - bytes.size());
            bytes.resize(bytes.size() + more);
            if (!stream_.read(&bytes[bytes.size() - more], static_cast<std::streamsize>(more)))
                throw Error(damage_);
        }
        return bytes;
    };
    const auto number = [&] {
        return BinaryReader(take(sizeof(std::uint64_t)), damage_).get<std::uint64_t>();
    };
    const std::uint64_t size = number();
    const std::uint64_t checksum = number();
    std::string bytes = take(size);
    if (checksumOf(bytes) != checksum)
        throw Error(damage_);
    return bytes;
}

Drawing ShardReader::drawing() {
    auto drawing = BinaryReader(nextRecord(), damage_).get<Drawing>();
    if (const std::string more = nextRecord(); !more.empty()) {
        BinaryReader reader(more, damage_);
        drawing.watches = reader.get<std::uint64_t>();
        drawing.samples.states = reader.get<StateCounts>();
    }
    if (drawing.watches > drawing.outputs.size())
        throw Error(damage_);
    return drawing;
}

std::optional<RowResult> ShardReader::nextRow() {
    const std::string bytes = nextRecord();
    return bytes.empty() ? std::nullopt : std::optional(BinaryReader(bytes, damage_).get<RowResult>());
}

std::vector<std::string> inShardOrder(const std::vector<std::string>& paths) {
    const ShardHeader first = ShardReader(paths.front()).header();
    std::map<std::uint64_t, std::string> byNumber;
    for (const std::string& path : paths) {
        const ShardHeader header = ShardReader(path).header();
        requireSameStudy(first, paths.front(), header, path);
        if (const auto [known, isNew] = byNumber.emplace(header.shard.number, path); !isNew)
            throw Error("bad-input",
                        fmt::format("this is shard {}, and so is {}", known->first, known->second),
                        "name each shard once", {.file = path});
    }
    requireAll(byNumber, first.shard.count);
    std::vector<std::string> ordered;
    ordered.reserve(byNumber.size());
    for (const auto& [number, path] : byNumber)
        ordered.push_back(path);
    return ordered;
}

Drawing joinedDrawing(const std::vector<std::string>& paths) {
    Drawing whole = ShardReader(paths.front()).drawing();
    const std::uint64_t expected = whole.samples.count * paths.size();
    for (std::size_t i = 1; i < paths.size() && whole.stop != Stop::Hopeless; ++i) {
        const Drawing part = ShardReader(paths[i]).drawing();
        whole.samples.append(part.samples, expected);
        whole.stop = std::max(whole.stop, part.stop);
    }
    return whole;
}

} // namespace fumlvm::simulation
