#include "vm/xmi/xml.h"

#include "vm/xmi/encoding.h"
#include "vm/xmi/screening.h"

#include <utility>

namespace fumlvm {
namespace {

using namespace xmi;

void parse(tinyxml2::XMLDocument& document, const std::string& text, const std::string& path) {
    const tinyxml2::XMLError result = document.Parse(text.data(), text.size());
    if (result == tinyxml2::XML_SUCCESS && document.RootElement())
        return;
    throw Error("syntax",
                result == tinyxml2::XML_ERROR_PARSING_ATTRIBUTE ? "an attribute is malformed or given twice"
                                                                : "the XML is not well-formed",
                std::string(saveAgain), {path, document.ErrorLineNum()});
}

/// tinyxml2 refuses to nest more than about a hundred elements, as a long Alf expression may. So it
/// parses every tag as an empty element, on its own line still, and the tree is put together after.
void parseDeep(tinyxml2::XMLDocument& document, std::string& text, const std::string& path,
               const LoadLimits& limits) {
    const std::vector<TagSpan> tags = tagsIn(text, path, limits);
    std::string flat;
    std::size_t copied = 0;
    for (const TagSpan& tag : tags) {
        const std::size_t name = tag.begin + (tag.kind == TagKind::End ? 2 : 1);
        flat.append(text, copied, tag.begin + 1 - copied).append(text, name, tag.end - 1 - name);
        flat += tag.kind == TagKind::Empty ? ">" : "/>";
        copied = tag.end;
    }
    parse(document, flat, path);

    tinyxml2::XMLNode* parent = &document;
    tinyxml2::XMLNode* next = document.FirstChild();
    for (auto tag = tags.begin(); next && tag != tags.end();) {
        tinyxml2::XMLNode* node = std::exchange(next, next->NextSibling());
        const TagKind kind = node->ToElement() ? tag++->kind : TagKind::Empty;
        if (kind == TagKind::End) {
            document.DeleteChild(node);
            parent = parent->Parent();
        } else if (parent != &document) {
            parent->InsertEndChild(node);
        }
        if (kind == TagKind::Start)
            parent = node;
    }
}

} // namespace

XmlDocument::XmlDocument(std::string bytes, const std::string& path, const LoadLimits& limits) {
    std::string text = decodeXml(std::move(bytes), path, warnings_);
    if (screen(text, path, limits) + 2 < TINYXML2_MAX_ELEMENT_DEPTH)
        parse(document_, text, path);
    else
        parseDeep(document_, text, path, limits);
}

} // namespace fumlvm
