#pragma once

#include "tools/cli/invocation.h"
#include "tools/report/page.h"
#include "vm/support/file.h"

namespace fumlvm::cli {

/// The page that --report asks a command for, of all the models that the command reads.
class PageFile {
public:
    /// `contents` completes the help: "the diagnostics".
    static Option option(std::string_view contents);

    /// `operand` names the command's files. Throws an io Error if the page cannot be written.
    PageFile(Invocation& invocation, std::string_view operand);

    /// See Page::add.
    void add(const Model& model, const Diagnostics& diagnostics, const FiringCounts* counts = nullptr,
             const Element* foremost = nullptr);
    report::Page& page() { return page_; }
    JsonWriter& data() { return page_.data(); }
    void commit(const Diagnostics& diagnostics);
    /// Throws an io Error if the page would replace this file.
    void refuseToOverwrite(const std::string& read) const;

private:
    Invocation& invocation_;
    std::string path_;
    AtomicFile file_;
    report::Page page_;
};

} // namespace fumlvm::cli
