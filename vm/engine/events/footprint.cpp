#include "vm/engine/events/footprint.h"

#include <algorithm>

namespace fumlvm {
namespace {

bool addReadsOf(const Routine& routine, Footprint& footprint, int depth);

bool addReadsOfNative(const Routine& routine, Footprint& footprint, int depth) {
    const Native& native = routine.native;
    if (native.fastPath.kind == FastPath::Kind::GetSlot) {
        footprint.push_back(native.fastPath.attribute);
        return true;
    }
    const bool isPure = native.rule == StaticRule::BySpecimen || native.isIdentity ||
                        native.fastPath.kind == FastPath::Kind::Keep;
    const auto addReads = [&](const Routine::Method& overload) {
        return addReadsOf(*overload.routine, footprint, depth + 1);
    };
    return isPure || (!routine.methods.empty() && std::ranges::all_of(routine.methods, addReads));
}

bool addReadsOfInstruction(const Instruction& instruction, Footprint& footprint, int depth) {
    return instruction.info().site != OpcodeInfo::SiteUse::Call ||
           addReadsOf(*instruction.site->routine, footprint, depth + 1);
}

bool addReadsOf(const Routine& routine, Footprint& footprint, int depth) {
    constexpr int deepest = 6;
    if (depth > deepest)
        return false;
    switch (routine.kind) {
    case Routine::Kind::Native: return addReadsOfNative(routine, footprint, depth);
    case Routine::Kind::Code:
        // An observer is told of each call of a behavior.
        return !(routine.element && routine.element->is(Metaclass::Behavior)) &&
               std::ranges::all_of(routine.code->instructions, [&](const Instruction& instruction) {
                   return addReadsOfInstruction(instruction, footprint, depth);
               });
    case Routine::Kind::Dispatch:
        // Of an attribute's name, the fallback is a fault or a library's function of a value.
        return routine.element && routine.element->is(Metaclass::Property) &&
               (!routine.fallback || routine.fallback->methods.empty() ||
                addReadsOf(*routine.fallback, footprint, depth + 1)) &&
               std::ranges::all_of(routine.methods, [&](const Routine::Method& method) {
                   return addReadsOf(*method.routine, footprint, depth + 1);
               });
    default: return false;
    }
}

} // namespace

std::optional<Footprint> footprintOf(const Routine& routine) {
    Footprint footprint;
    return addReadsOf(routine, footprint, 0) ? std::optional(std::move(footprint)) : std::nullopt;
}

std::optional<std::vector<Object*>> objectsWithin(const Footprint& footprint, const Value& context) {
    constexpr std::size_t mostValues = 32;
    // Each with the number of reads that lead to it. Until a loop repeats, which counts a step, no path has
    // more than the footprint.
    std::vector<std::pair<const Value*, std::size_t>> reached{{&context, 0}};
    std::vector<Object*> objects;
    for (std::size_t i = 0; i < reached.size(); ++i) {
        const Value& holder = *reached[i].first;
        const std::size_t reads = reached[i].second + 1;
        if (!typeOf(holder))
            continue;
        if (holder.is(ValueKind::Object)) {
            if (std::ranges::count(objects, &holder.as<Object>()) > 0)
                continue;
            objects.push_back(&holder.as<Object>());
        }
        for (std::size_t read = 0; read < footprint.size() && reads <= footprint.size(); ++read) {
            const std::uint32_t slot = typeOf(holder)->slotOf(*footprint[read]);
            if (slot == Type::absent)
                continue;
            const Value& values = holder.as<StructuredValue>().slots()[slot];
            if (reached.size() + values.size() > mostValues)
                return std::nullopt;
            for (const Value& value : values.items())
                if (typeOf(value))
                    reached.emplace_back(&value, reads);
        }
    }
    return objects;
}

} // namespace fumlvm
