#include "tools/cli/page_file.h"

#include "vm/support/text.h"

#include <fmt/core.h>

namespace fumlvm::cli {
namespace {

std::string titleOf(const std::vector<std::string>& paths) {
    constexpr std::size_t longest = 120;
    return paths.empty() ? "Tests" : report::shortened(join(paths, ", "), longest);
}

} // namespace

Option PageFile::option(std::string_view contents) {
    return {"--report", "FILE", fmt::format("Also write a page that shows {} on the diagrams.", contents)};
}

PageFile::PageFile(Invocation& invocation, std::string_view operand)
    : invocation_(invocation), path_(invocation.arguments().text("--report")), file_(path_),
      page_(titleOf(invocation.arguments().texts(operand)), {}) {
    for (const std::string_view name : {operand, std::string_view("--define")})
        for (const std::string& read : invocation.arguments().texts(name))
            refuseToOverwrite(read);
}

void PageFile::refuseToOverwrite(const std::string& read) const {
    if (std::error_code absent; std::filesystem::equivalent(path_, read, absent))
        throw Error("io", "this file is being read, and would be overwritten", "name another file",
                    {.file = path_});
}

void PageFile::add(const Model& model, const Diagnostics& diagnostics, const FiringCounts* counts,
                   const Element* foremost) {
    for (const Document& document : model.documents())
        refuseToOverwrite(document.path);
    invocation_.report(page_.add(model, diagnostics, counts, foremost));
}

void PageFile::commit(const Diagnostics& diagnostics) {
    file_.stream() << page_.html(diagnostics);
    file_.commit();
}

} // namespace fumlvm::cli
