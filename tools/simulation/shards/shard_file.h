#pragma once

// The files that shards write and `merge` reads. They need no model to be read.

#include "tools/simulation/sweep/sweep.h"

#include <fstream>

namespace fumlvm::simulation {

inline constexpr int shardFormatVersion = 1;

struct ShardHeader {
    Shard shard;
    /// All that the results depend on, by name. The shards of one study agree in it.
    std::map<std::string, std::string> study;
    bool isSweep = false;
    std::string entry;
    double coverage = usualCoverage;
    int digits = 0;
    bool withBudgets = false;
    // Of a sweep:
    std::vector<std::string> headings;
    std::uint64_t outputs = 0; ///< With the watches.
    std::uint64_t rows = 0;    ///< In all shards.

    /// As Cases has them. They are part of the study, and only if there are any, so the format is the same.
    std::vector<std::size_t> verbatimColumns() const;
    void setVerbatimColumns(const std::vector<std::size_t>& columns);
};

/// FNV-1a, continued from `hash`. It detects accidents, not forgeries.
std::uint64_t checksumOf(std::string_view bytes, std::uint64_t hash = 0xcbf29ce484222325U);

/// After the header comes one drawing, or any number of rows, and then finish().
class ShardWriter {
public:
    ShardWriter(std::ostream& stream, const ShardHeader& header);

    void write(const Drawing& drawing);
    void write(const RowResult& row);
    void finish();

private:
    void writeRecord(std::string_view bytes);

    std::ostream& stream_;
};

/// Throws Error if the file is no shard of this version, or is cut off or damaged.
class ShardReader {
public:
    explicit ShardReader(const std::string& path);

    const ShardHeader& header() const { return header_; }
    Drawing drawing();
    std::optional<RowResult> nextRow();

private:
    std::string nextRecord();

    Error damage_;
    std::ifstream stream_;
    ShardHeader header_;
};

/// The paths in the order of their shards. Throws Error unless they are all the shards of one study.
std::vector<std::string> inShardOrder(const std::vector<std::string>& paths);

/// The drawings of these files, which are in order, as if one process had made them.
Drawing joinedDrawing(const std::vector<std::string>& paths);

} // namespace fumlvm::simulation
