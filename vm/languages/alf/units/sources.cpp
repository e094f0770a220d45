#include "vm/languages/alf/units/sources.h"

#include "vm/languages/alf/syntax/unit_parser.h"
#include "vm/languages/alf/units/resolver.h"
#include "vm/support/file.h"
#include "vm/xmi/encoding.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm::alf {
namespace {

std::filesystem::path identityOf(const std::filesystem::path& path) {
    std::error_code absent;
    const std::filesystem::path canonical = std::filesystem::canonical(path, absent);
    return absent ? path : canonical;
}

} // namespace

Source& Sources::open(const std::filesystem::path& path) {
    const auto known = byPath_.find(identityOf(path));
    // A place in a text has 32 bits.
    return known != byPath_.end()
               ? *known->second
               : add(readFile(path, std::min(limits_.fileBytes, defaultMaxFileBytes)), path);
}

Source& Sources::add(std::string bytes, const std::filesystem::path& path) {
    if (sources_.size() == limits_.files)
        throw Error("limit", fmt::format("the model has more than {} files", limits_.files),
                    "merge some of them", {path.string()});
    std::string text = xmi::decodeText(std::move(bytes), "", path.string());
    std::erase(text, '\r');
    Document& document = model_.addDocument(path.string());
    document.setText(std::move(text));
    Mistakes mistakes;
    Source& source = sources_.emplace_back(Source{document, parseUnit(document.text, mistakes)});
    for (Mistake& mistake : mistakes)
        note(std::move(mistake), document);
    return *(byPath_[identityOf(path)] = &source);
}

void Sources::note(Mistake mistake, const Document& document) {
    if (!isFull())
        mistakes_.push_back(diagnosticOf(std::move(mistake), document));
}

bool Sources::attempt(const Element& at, const std::function<void()>& work) {
    if (isFull())
        return false;
    try {
        work();
        return true;
    } catch (Mistake& mistake) {
        note(std::move(mistake), at.document());
    } catch (const Error& error) {
        mistakes_.push_back(error.diagnostic());
        mistakes_.back().location = at.location();
    }
    return false;
}

Diagnostics inSourceOrder(Diagnostics mistakes) {
    std::map<std::tuple<std::string, int, int>, Diagnostic> byPlace;
    for (Diagnostic& mistake : mistakes)
        byPlace.try_emplace({mistake.location.file, mistake.location.line, mistake.location.column},
                            std::move(mistake));
    mistakes.clear();
    for (auto& [place, mistake] : byPlace)
        mistakes.push_back(std::move(mistake));
    return mistakes;
}

} // namespace fumlvm::alf
