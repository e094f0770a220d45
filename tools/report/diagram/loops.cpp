#include "tools/report/diagram/loops.h"

namespace fumlvm::report {
namespace {

constexpr double loopReach = 26;

} // namespace

Loops::Loops(Drawing& drawing) : drawing_(drawing) {
    for (std::size_t link = 0; link < drawing.links.size(); ++link)
        if (has(link) && drawing.links[link].route.empty())
            links_[drawing.links[link].source].push_back(link);
}

bool Loops::has(std::size_t link) const {
    return drawing_.isMachine() && drawing_.links[link].source == drawing_.links[link].target;
}

double Loops::heightOf(std::size_t link) const {
    return std::max(drawing_.links[link].caption.size().y + 6, 26.0);
}

double Loops::heightOf(const std::vector<std::size_t>& links) const {
    double height = 0;
    for (const std::size_t link : links)
        height += heightOf(link);
    return height;
}

void Loops::makeRoom() {
    for (const auto& [index, links] : links_)
        if (Shape& shape = drawing_.shapes[index]; shape.isState())
            shape.box.height = std::max(shape.box.height, heightOf(links) + 8);
}

double Loops::roomBeside(std::size_t shape) const {
    double room = 0;
    if (const auto found = links_.find(shape); found != links_.end())
        for (const std::size_t link : found->second)
            room = std::max(room, loopReach + drawing_.links[link].caption.size().x + 16);
    return room;
}

void Loops::route() {
    for (const auto& [shape, links] : links_) {
        const Rect& box = drawing_.shapes[shape].box;
        const auto onSide = [&](double y) { return Point{box.right(), std::clamp(y, box.y, box.bottom())}; };
        double top = box.centre().y - heightOf(links) / 2;
        for (const std::size_t index : links) {
            Link& link = drawing_.links[index];
            const double middle = top + heightOf(index) / 2;
            const double far = box.right() + loopReach * 4 / 3;
            link.route = {onSide(middle - 7), {far, middle - 15}, {far, middle + 15}, onSide(middle + 7)};
            link.captionCentre = {box.right() + loopReach + 5 + link.caption.size().x / 2, middle};
            top += heightOf(index);
        }
    }
}

} // namespace fumlvm::report
