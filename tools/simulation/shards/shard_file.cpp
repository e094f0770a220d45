// A shard file is the line "fumlvm-shard VERSION", then records, each with its length and checksum, then
// an empty record. A record holds the members that membersOf lists, in little-endian binary.

#include "tools/simulation/shards/shard_file.h"

#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>
#include <cstring>

namespace fumlvm::simulation {
namespace {

static_assert(std::endian::native == std::endian::little);

constexpr std::string_view signature = "fumlvm-shard ";

template <class T, class Plain>
concept Is = std::same_as<std::remove_const_t<T>, Plain>;

// What is stored of each type. Any change here needs a new shardFormatVersion.
// clang-format off
auto membersOf(Is<Shard> auto& a) { return std::tie(a.number, a.count); }
auto membersOf(Is<Location> auto& a) { return std::tie(a.file, a.line, a.element, a.id); }
auto membersOf(Is<Related> auto& a) { return std::tie(a.message, a.location); }
auto membersOf(Is<Diagnostic> auto& a) { return std::tie(a.severity, a.code, a.message, a.remedy, a.location, a.related); }
auto membersOf(Is<PathSegment> auto& a) { return std::tie(a.index, a.name, a.position, a.isMany); }
auto membersOf(Is<Scale> auto& a) { return std::tie(a.type, a.unit, a.factor, a.offset, a.dimensions, a.otherDimensions); }
auto membersOf(Is<Measurand> auto& a) { return std::tie(a.path, a.scale); }
auto membersOf(Is<Column> auto& a) { return std::tie(a.numbers, a.labels); }
auto membersOf(Is<Tally> auto& a) { return std::tie(a.diagnostic, a.firstSample, a.count, a.status); }
auto membersOf(Is<Samples> auto& a) { return std::tie(a.count, a.failed, a.columns, a.times, a.tallies); }
auto membersOf(Is<BudgetLine> auto& a) { return std::tie(a.source, a.count, a.sensitivity, a.contribution, a.degreesOfFreedom); }
auto membersOf(Is<ValueBudget> auto& a) { return std::tie(a.x, a.u, a.lines, a.degreesOfFreedom, a.coverageFactor); }
auto membersOf(Is<OutputBudget> auto& a) { return std::tie(a.measurand, a.budget); }
auto membersOf(Is<OutputCorrelation> auto& a) { return std::tie(a.first, a.second, a.coefficient); }
auto membersOf(Is<RunBudget> auto& a) { return std::tie(a.coverage, a.outputs, a.correlations); }
auto membersOf(Is<Drawing> auto& a) { return std::tie(a.outputs, a.seed, a.samples, a.stop, a.firstOrder, a.firstOrderFault, a.leftovers); }
auto membersOf(Is<Field> auto& a) { return std::tie(a.output, a.name, a.scale, a.number, a.isDifference, a.text); }
auto membersOf(Is<RowResult> auto& a) { return std::tie(a.number, a.cells, a.status, a.diagnostics, a.fields, a.json); }
auto membersOf(Is<ShardHeader> auto& a) { return std::tie(a.shard, a.study, a.isSweep, a.entry, a.coverage, a.digits, a.withBudgets, a.headings, a.outputs, a.rows); }
// clang-format on

template <class T>
concept Scalar = std::is_arithmetic_v<T> || std::is_enum_v<T>;
template <class T>
concept Block = std::ranges::contiguous_range<T> && Scalar<typename T::value_type>;

struct Encoder {
    std::string bytes;

    template <class T>
    Encoder& put(const T& value) {
        if constexpr (Scalar<T>) {
            bytes.append(reinterpret_cast<const char*>(&value), sizeof value);
        } else if constexpr (Block<T>) {
            put(std::uint64_t{value.size()});
            bytes.append(reinterpret_cast<const char*>(value.data()), std::span(value).size_bytes());
        } else if constexpr (std::ranges::range<T>) {
            put(std::uint64_t{value.size()});
            for (const auto& item : value)
                put(item);
        } else if constexpr (std::same_as<T, std::optional<double>>) {
            put(value.has_value()).put(value.value_or(0));
        } else if constexpr (requires { membersOf(value); }) {
            std::apply([this](const auto&... members) { (put(members), ...); }, membersOf(value));
        } else {
            put(value.first).put(value.second);
        }
        return *this;
    }
};

Error damaged(const std::string& path) {
    return {"syntax", "the shard is cut off or damaged", "run that shard again", {.file = path}};
}

struct Decoder {
    std::string_view rest;
    const std::string& path;

    template <class T>
    T get() {
        T value{};
        read(value);
        return value;
    }

    std::size_t length(std::size_t bytesOfItem) {
        const auto count = get<std::uint64_t>();
        if (count > rest.size() / bytesOfItem)
            throw damaged(path);
        return count;
    }

    void copy(void* to, std::size_t size) {
        if (size > rest.size())
            throw damaged(path);
        rest.copy(static_cast<char*>(to), size);
        rest.remove_prefix(size);
    }

    template <class T>
    void read(T& value) {
        if constexpr (Scalar<T>) {
            copy(&value, sizeof value);
        } else if constexpr (Block<T>) {
            value.resize(length(sizeof(typename T::value_type)));
            copy(value.data(), std::span(value).size_bytes());
        } else if constexpr (requires { typename T::key_type; }) {
            for (std::size_t left = length(1); left > 0; --left)
                read(value[get<typename T::key_type>()]);
        } else if constexpr (std::ranges::range<T>) {
            for (std::size_t left = length(1); left > 0; --left)
                read(value.emplace_back());
        } else if constexpr (std::same_as<T, std::optional<double>>) {
            const bool isPresent = get<bool>();
            const auto number = get<double>();
            value = isPresent ? T(number) : std::nullopt;
        } else {
            std::apply([this](auto&... members) { (read(members), ...); }, membersOf(value));
        }
    }
};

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

std::uint64_t checksumOf(std::string_view bytes, std::uint64_t hash) {
    for (const char byte : bytes)
        hash = (hash ^ static_cast<unsigned char>(byte)) * 0x100000001b3U;
    return hash;
}

ShardWriter::ShardWriter(std::ostream& stream, const ShardHeader& header) : stream_(stream) {
    stream_ << signature << shardFormatVersion << '\n';
    writeRecord(Encoder().put(header).bytes);
}

void ShardWriter::write(const Drawing& drawing) {
    writeRecord(Encoder().put(drawing).bytes);
}

void ShardWriter::write(const RowResult& row) {
    writeRecord(Encoder().put(row).bytes);
}

void ShardWriter::finish() {
    writeRecord({});
}

void ShardWriter::writeRecord(std::string_view bytes) {
    stream_ << Encoder().put(std::uint64_t{bytes.size()}).put(checksumOf(bytes)).bytes << bytes;
}

ShardReader::ShardReader(const std::string& path) : path_(path), stream_(path, std::ios::binary) {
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
    header_ = Decoder{nextRecord(), path_}.get<ShardHeader>();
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
                throw damaged(path_);
        }
        return bytes;
    };
    const auto number = [&] { return Decoder{take(sizeof(std::uint64_t)), path_}.get<std::uint64_t>(); };
    const std::uint64_t size = number();
    const std::uint64_t checksum = number();
    std::string bytes = take(size);
    if (checksumOf(bytes) != checksum)
        throw damaged(path_);
    return bytes;
}

Drawing ShardReader::drawing() {
    return Decoder{nextRecord(), path_}.get<Drawing>();
}

std::optional<RowResult> ShardReader::nextRow() {
    const std::string bytes = nextRecord();
    return bytes.empty() ? std::nullopt : std::optional(Decoder{bytes, path_}.get<RowResult>());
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
