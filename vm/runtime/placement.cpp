#include "vm/runtime/placement.h"

#include "vm/model/structure.h"
#include "vm/support/text.h"

#include <algorithm>

namespace fumlvm {
namespace {

const Value* containerOf(const Value& object) {
    const Placement* placement = placementOf(object);
    return placement && !placement->container.empty() ? &placement->container : nullptr;
}

std::string stepTo(const Value& part) {
    const Placement& placement = *placementOf(part);
    std::string step = nameOfRole(*placement.role);
    if (placement.position > 0)
        step += "[" + std::to_string(placement.position) + "]";
    return step;
}

} // namespace

bool liesWithin(const Value& part, const Value& whole) {
    for (const Value* next = &part; next; next = containerOf(*next))
        if (next->is(ValueKind::Object) && equal(*next, whole))
            return true;
    return false;
}

std::string pathTo(const Value& object) {
    constexpr std::size_t mostSteps = 12;
    std::vector<std::string> steps;
    const Value* part = &object;
    for (; containerOf(*part) && steps.size() < mostSteps; part = containerOf(*part))
        steps.push_back(stepTo(*part));
    if (containerOf(*part))
        steps.emplace_back("…");
    std::ranges::reverse(steps);
    return join(steps, ".");
}

std::string pathTo(const Value& object, const Element& property) {
    const std::string path = pathTo(object);
    return path.empty() ? nameOfRole(property) : path + "." + nameOfRole(property);
}

Value valuesOf(World& world, const Value& object, const Element& property) {
    const Element* association = associationOf(property);
    if (!association) {
        const Type* type = typeOf(object);
        const std::uint32_t slot = type ? type->slotOf(property) : Type::absent;
        return slot == Type::absent ? Value() : object.as<StructuredValue>().slots()[slot];
    }
    const Elements ends = association->refs("memberEnd");
    const std::size_t far = ends.front() == &property ? 0 : 1;
    const LinkList* list = ends.size() == 2 ? world.links().find(*ends[1 - far], object) : nullptr;
    Value values;
    for (Link* link = list ? list->first : nullptr; link; link = link->ends()[1 - far].next)
        values.append(world.heap(), link->ends()[far].value);
    return values;
}

} // namespace fumlvm
