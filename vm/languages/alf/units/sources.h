#pragma once

#include "vm/languages/alf/syntax/tree.h"
#include "vm/xmi/loader.h"

#include <deque>

namespace fumlvm::alf {

struct Source {
    Document& document;
    Unit unit;
};

/// The Alf files of a model, and the mistakes that are found in them.
class Sources {
public:
    /// The rest are dropped, as their remedies take time and nobody reads them.
    static constexpr std::size_t mostReported = 100;

    Sources(Model& model, const LoadLimits& limits) : model_(model), limits_(limits) {}

    /// Reads and parses a file, once. Throws Error if it cannot be read.
    Source& open(const std::filesystem::path& path);
    /// The same for bytes that are already in memory.
    Source& add(std::string bytes, const std::filesystem::path& path);

    void note(Mistake mistake, const Document& document);
    /// Notes the Mistake or the limit that `work` throws, and tells whether there was none.
    bool attempt(const Element& at, const std::function<void()>& work);
    bool isFull() const { return mistakes_.size() >= mostReported; }
    const Diagnostics& mistakes() const { return mistakes_; }

private:
    Model& model_;
    const LoadLimits& limits_;
    std::deque<Source> sources_;
    std::map<std::filesystem::path, Source*> byPath_;
    Diagnostics mistakes_;
};

/// Each once, by file and place.
Diagnostics inSourceOrder(Diagnostics mistakes);

} // namespace fumlvm::alf
