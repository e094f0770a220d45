// An Alf body is shown as its text, in which each statement is a node.

#include "tools/report/diagram/survey.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm::report {
namespace {

constexpr double characterWidth = 7.25;
constexpr double lineHeight = 21;
constexpr double gutter = 52;
constexpr double headRoom = 34;
constexpr std::size_t widestLine = 140;

/// Its line of the file, from 1.
std::string_view lineOf(const Document& file, int line) {
    const std::string_view rest = std::string_view(file.text).substr(file.lineStarts[line - 1]);
    return rest.substr(0, rest.find('\n'));
}

class Listing {
public:
    explicit Listing(Drawing& drawing) : drawing_(drawing) {}

    void addLine(const Document& file, int number, std::span<const Element* const> statements) {
        const std::string_view text = lineOf(file, number);
        add(nullptr, fmt::format("{}", number), 12);
        double x = gutter;
        std::size_t from = 0;
        for (std::size_t i = 0; i <= statements.size() && from < widestLine; ++i) {
            const std::size_t to =
                i < statements.size() ? statements[i]->offset() - file.lineStarts[number - 1] : text.size();
            const std::string_view part = text.substr(from, to - from);
            const std::size_t blanks = std::min(part.find_first_not_of(" \t"), part.size());
            x += characterWidth *
                 static_cast<double>(blanks + 3 * std::ranges::count(part.substr(0, blanks), '\t'));
            if (!trim(part).empty())
                x = add(i > 0 ? statements[i - 1] : nullptr, shortened(trim(part), widestLine), x) +
                    2 * characterWidth;
            from = to;
        }
        top_ += lineHeight;
    }

    /// With room for a count after the longest line.
    Rect frame() const { return {0, 0, right_ + 70, top_ + 10}; }

private:
    /// Gives its right edge.
    double add(const Element* statement, std::string text, double x) {
        const Rect box{x - 4, top_, characterWidth * static_cast<double>(widthOf(text)) + 8, lineHeight - 3};
        drawing_.shapes.push_back(
            {.element = statement, .form = Form::Code, .caption = {{std::move(text)}}, .box = box});
        right_ = std::max(right_, box.right());
        return box.right() - 4;
    }

    Drawing& drawing_;
    double top_ = headRoom;
    double right_ = 120;
};

} // namespace

void surveyListing(const Element& behavior, Drawing& drawing) {
    const Document& file = behavior.document();
    const std::string_view body = *behavior.text("body");
    const Elements statements = behavior.refs("statement");
    drawing.shapes.push_back(
        {.element = &behavior, .form = Form::Frame, .caption = {{shortened(behavior.qualifiedName(), 60)}}});
    Listing listing(drawing);
    auto next = statements.begin();
    for (int line = behavior.line(); line <= file.lineAt(body.data() + body.size() - file.text.data());
         ++line) {
        const auto end =
            std::find_if(next, statements.end(), [&](const Element* each) { return each->line() > line; });
        listing.addLine(file, line, {std::exchange(next, end), end});
    }
    Shape& frame = drawing.shapes.front();
    frame.box = listing.frame();
    frame.box.width = std::max(frame.box.width, headOf(frame).x);
    drawing.layout = "text";
}

} // namespace fumlvm::report
