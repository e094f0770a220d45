#include "vm/xmi/screening.h"

#include "vm/support/text.h"
#include "vm/xmi/encoding.h"
#include "vm/xmi/references.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm::xmi {
namespace {

constexpr std::size_t nowhere = std::string_view::npos;

/// Finds one character from places that only move forward, so that the text is searched once in all.
class Lookout {
public:
    Lookout(std::string_view text, char wanted) : text_(text), wanted_(wanted), next_(text.find(wanted)) {}

    std::size_t from(std::size_t at) { return next_ < at ? next_ = text_.find(wanted_, at) : next_; }

private:
    std::string_view text_;
    char wanted_;
    std::size_t next_;
};

/// Text that is to stand in the place of other text, with as many line breaks.
struct Rewrite {
    std::size_t begin;
    std::size_t end;
    std::string text;
};

bool declaresVersion11(std::string_view text) {
    std::string_view declaration = trim(text.substr(0, 256));
    declaration = declaration.substr(0, declaration.find("?>"));
    const std::size_t quote = declaration.find_first_of("\"'", declaration.find("version"));
    return declaration.starts_with("<?xml") && quote != nowhere && declaration.substr(quote + 1, 3) == "1.1";
}

/// Leaves only LF and CR LF (2.11). tinyxml2 does not count a CR alone as a line, and drops one after an LF.
void normaliseLineEnds(std::string& text, bool isVersion11) {
    for (const std::string_view end : {"\xC2\x85", "\xE2\x80\xA8"}) {
        if (!isVersion11 || text.find(end) == nowhere)
            continue;
        std::string plain;
        std::size_t copied = 0;
        for (std::size_t at = 0; (at = text.find(end, copied)) != nowhere; copied = at + end.size()) {
            // CR NEL is one line end, but CR and U+2028 are two.
            const bool endsTwo = end.size() == 3 && at > 0 && text[at - 1] == '\r';
            plain.append(text, copied, at - copied).append(endsTwo ? 2 : 1, '\n');
        }
        text = std::move(plain.append(text, copied));
    }
    for (std::size_t at = text.find('\r'); at != nowhere; at = text.find('\r', at + 1))
        if (text[at + 1] != '\n')
            text[at] = '\n';
}

std::string rewritten(const std::string& text, const std::vector<Rewrite>& rewrites) {
    std::size_t size = text.size();
    for (const Rewrite& rewrite : rewrites)
        size += rewrite.text.size() - (rewrite.end - rewrite.begin);
    std::string result;
    result.reserve(size);
    std::size_t copied = 0;
    for (const Rewrite& rewrite : rewrites) {
        result.append(text, copied, rewrite.begin - copied).append(rewrite.text);
        copied = rewrite.end;
    }
    result.append(text, copied);
    return result;
}

class Screening {
public:
    Screening(std::string& text, const std::string& path, const LoadLimits& limits)
        : source_(text), bytes_(text.data()), text_(text), path_(path), limits_(limits) {}

    /// In the order of the text.
    const std::vector<Rewrite>& rewrites() const { return rewrites_; }

    /// Gives the greatest depth, and adds each tag to `tags` unless that is null.
    std::size_t run(std::vector<TagSpan>* tags) {
        if (trim(text_).empty())
            throw syntaxError(0, "the file is empty");
        if (trim(text_).front() != '<')
            throw syntaxError(0, "the file is not XML", "give a model's .uml, .xmi, .mdxml or .mdzip file");
        if (const std::size_t zero = text_.find('\0'); zero != nowhere)
            throw syntaxError(zero, "the file holds a NUL byte");
        for (std::size_t at = text_.find('<'); at != nowhere; at = text_.find('<', at)) {
            if (bytes_[at + 1] == '!' || bytes_[at + 1] == '?') {
                noteBlanksBefore(at);
                at = afterMarkup_ = skipOther(at);
                continue;
            }
            const TagSpan tag = tagAt(at);
            nest(tag);
            if (tags)
                tags->push_back(tag);
            at = afterMarkup_ = tag.end;
        }
        if (!open_.empty() || elements_ == 0)
            throw cutShort();
        checkReferencesBefore(text_.size());
        return deepest_;
    }

private:
    static bool endsName(char c) { return c == '>' || c == '/' || static_cast<unsigned char>(c) <= ' '; }

    std::string_view nameAt(std::size_t at) const {
        return {bytes_ + at, std::find_if(bytes_ + at, bytes_ + text_.size(), endsName)};
    }

    std::size_t after(std::string_view marker, std::size_t from) const {
        const std::size_t at = text_.find(marker, from);
        if (at == nowhere)
            throw cutShort();
        return at + marker.size();
    }

    TagSpan tagAt(std::size_t begin) {
        std::size_t attributes = 0;
        std::size_t at = begin + 1;
        for (; bytes_[at] != '>'; ++at) {
            if (bytes_[at] == '"' || bytes_[at] == '\'') {
                at = endOfValue(at);
                ++attributes;
            }
            if (at >= text_.size())
                throw cutShort();
        }
        if (attributes > LoadLimits::attributes)
            throw limitError(begin,
                             fmt::format("an element has more than {} attributes", LoadLimits::attributes));
        const bool isEmpty = bytes_[at - 1] == '/';
        return {bytes_[begin + 1] == '/' ? TagKind::End
                : isEmpty                ? TagKind::Empty
                                         : TagKind::Start,
                begin, at + 1};
    }

    /// The place of the closing quote. In a value, a tab or a line end is a space (3.3.3), but tinyxml2 would
    /// keep it. The line breaks move behind the value, so that what follows stays on its line.
    std::size_t endOfValue(std::size_t quote) {
        const std::size_t end = text_.find(bytes_[quote], quote + 1);
        if (end == nowhere || (lineFeeds_.from(quote) > end && tabs_.from(quote) > end))
            return end;
        std::string value(text_.substr(quote, end + 1 - quote));
        const auto lines = static_cast<std::size_t>(std::ranges::count(value, '\n'));
        std::erase(value, '\r');
        std::ranges::replace_if(value, [](char c) { return c == '\n' || c == '\t'; }, ' ');
        rewrites_.push_back({quote, end + 1, std::move(value.append(lines, '\n'))});
        return end;
    }

    /// tinyxml2 drops text that is all blank. Between elements that is welcome, but in an element without
    /// others it is content (2.10), and is kept by making it a CDATA section.
    void noteBlanksBefore(std::size_t markup) {
        const std::string_view between = text_.substr(afterMarkup_, markup - afterMarkup_);
        if (isInLeaf_ && !between.empty() && between.find_first_not_of(" \t\r\n") == nowhere)
            blanks_.push_back({afterMarkup_, markup, fmt::format("<![CDATA[{}]]>", between)});
    }

    void nest(const TagSpan& tag) {
        if (tag.kind == TagKind::End) {
            noteBlanksBefore(tag.begin);
            std::ranges::move(blanks_, std::back_inserter(rewrites_));
        }
        blanks_.clear();
        isInLeaf_ = tag.kind == TagKind::Start;
        if (tag.kind == TagKind::End)
            return close(tag);
        if (endsName(bytes_[tag.begin + 1]))
            throw syntaxError(tag.begin, "a '<' starts no tag", "write it as &lt;");
        if (open_.empty() && elements_ > 0)
            throw syntaxError(tag.begin, "a second root element follows the first");
        if (++elements_ > limits_.elements)
            throw limitError(tag.begin, fmt::format("the file has more than {} elements", limits_.elements));
        deepest_ = std::max(deepest_, open_.size() + 1);
        if (deepest_ > LoadLimits::nesting)
            throw limitError(tag.begin,
                             fmt::format("elements are nested more than {} deep", LoadLimits::nesting));
        if (tag.kind == TagKind::Start)
            open_.push_back(nameAt(tag.begin + 1));
    }

    void close(const TagSpan& tag) {
        const std::string_view name = nameAt(tag.begin + 2);
        if (open_.empty())
            throw syntaxError(tag.begin, fmt::format("</{}> ends no element", name));
        if (name != open_.back())
            throw syntaxError(tag.begin, fmt::format("</{}> does not end {}", name, innermost()));
        open_.pop_back();
    }

    /// Skips a comment, CDATA section, processing instruction or document type.
    std::size_t skipOther(std::size_t begin) {
        checkReferencesBefore(begin);
        const std::string_view rest = text_.substr(begin);
        std::size_t end = 0;
        if (rest.starts_with("<!--")) {
            end = after("-->", begin + 4);
        } else if (rest.starts_with("<![CDATA[")) {
            end = after("]]>", begin);
        } else {
            end = rest[1] == '?' ? after("?>", begin + 2) : endOfDocumentType(begin);
            // tinyxml2 passes over "<! >" anywhere.
            std::replace_if(bytes_ + begin + 2, bytes_ + end - 1, [](char c) { return c != '\n'; }, ' ');
            bytes_[begin + 1] = '!';
        }
        checked_ = end;
        return end;
    }

    std::size_t endOfDocumentType(std::size_t begin) const {
        std::size_t end = after(">", begin);
        if (const std::size_t subset = text_.substr(0, end).find('[', begin); subset != nowhere)
            end = after(">", after("]", subset));
        if (const std::size_t entity = text_.substr(0, end).find("<!ENTITY", begin); entity != nowhere)
            throw syntaxError(entity, "the file declares entities, which are not expanded",
                              "remove the DOCTYPE and write out the text of its entities");
        return end;
    }

    void checkReferencesBefore(std::size_t end) {
        for (std::size_t at = 0; (at = ampersands_.from(checked_)) < end; checked_ = at + 1)
            checkReference(source_, at, path_);
    }

    std::string innermost() const {
        return fmt::format("<{}> of line {}", open_.back(), lineAt(text_, open_.back().data() - bytes_));
    }

    Error cutShort() const {
        return syntaxError(
            text_.size(),
            fmt::format("the file ends {}", open_.empty() ? "too soon" : "inside " + innermost()),
            "it may have been cut short; copy or save it again");
    }

    Error syntaxError(std::size_t at, std::string message, std::string_view remedy = saveAgain) const {
        return {"syntax", std::move(message), std::string(remedy), {path_, lineAt(text_, at)}};
    }

    Error limitError(std::size_t at, std::string message) const {
        return {
            "limit", std::move(message), "split the model into smaller parts", {path_, lineAt(text_, at)}};
    }

    std::string& source_;
    char* bytes_; ///< Ends in a NUL, so one past any character can be read.
    std::string_view text_;
    const std::string& path_;
    const LoadLimits& limits_;
    Lookout ampersands_{text_, '&'};
    Lookout lineFeeds_{text_, '\n'};
    Lookout tabs_{text_, '\t'};
    std::size_t checked_ = 0;     ///< The references before it are.
    std::size_t afterMarkup_ = 0; ///< Where the last tag, comment or the like ended.
    bool isInLeaf_ = false;       ///< The open element has had no other in it so far.
    std::vector<Rewrite> blanks_; ///< For the open element, should it stay a leaf.
    std::vector<Rewrite> rewrites_;
    std::vector<std::string_view> open_;
    std::size_t elements_ = 0;
    std::size_t deepest_ = 0;
};

} // namespace

std::size_t screen(std::string& text, const std::string& path, const LoadLimits& limits) {
    normaliseLineEnds(text, declaresVersion11(text));
    Screening screening(text, path, limits);
    const std::size_t depth = screening.run(nullptr);
    if (!screening.rewrites().empty())
        text = rewritten(text, screening.rewrites());
    return depth;
}

std::vector<TagSpan> tagsIn(std::string& text, const std::string& path, const LoadLimits& limits) {
    std::vector<TagSpan> tags;
    Screening(text, path, limits).run(&tags);
    return tags;
}

} // namespace fumlvm::xmi
