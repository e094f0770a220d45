// Calls whose target is chosen while the model runs: operations, and overloaded functions.

#include "vm/compile/sketch.h"
#include "vm/compile/structure/compiler.h"
#include "vm/model/alf.h"
#include "vm/model/circularity.h"
#include "vm/runtime/structured.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm {
namespace {

/// The operation, and those that can stand in for it.
Elements implementationsOf(const Element& operation, const ModelIndex& index) {
    Elements found{&operation};
    const auto add = [&](const Element* other) {
        if (std::ranges::count(found, other) == 0)
            found.push_back(other);
    };
    // A class realizes an interface's operation by its name and parameters alone.
    if (operation.owner()->is(Metaclass::Interface) ||
        (operation.flag("isAbstract") && !operation.ref("method") && !isFromAlf(operation)))
        for (const Element* other : index.named(operation.name()))
            if (other->is(Metaclass::Operation) && inputsOf(*other).size() == inputsOf(operation).size() &&
                other->owner() != operation.owner() && conformsTo(*other->owner(), *operation.owner()))
                add(other);
    for (std::size_t i = 0; i < found.size(); ++i) // NOLINT(modernize-loop-convert): it grows
        std::ranges::for_each(index.redefinitionsOf(*found[i]), add);
    return found;
}

class Overloads {
public:
    Overloads(std::string_view spelling, std::vector<const NativeBehavior*> candidates)
        : spelling_(spelling), candidates_(std::move(candidates)) {}

    void operator()(Call& call) const {
        if (const Native* native = accepting(call))
            return native->function(call);
        for (const NativeBehavior* candidate : candidates_)
            if (acceptsAsIntegers(*candidate, call))
                return candidate->native.function(call);
        refuse(call);
    }

    const Native* accepting(const Call& call) const {
        for (const NativeBehavior* candidate : candidates_) {
            std::size_t i = 0;
            while (i < call.size() && (candidate->accepts[i] & sortOf(call[i])) != 0)
                ++i;
            if (i == call.size())
                return &candidate->native;
        }
        return nullptr;
    }

    /// The native that two values of one kind would reach, or null.
    const Native* forTwo(ValueKind kind) const {
        for (const NativeBehavior* candidate : candidates_)
            if (candidate->accepts.size() == 2 &&
                (candidate->accepts[0] & candidate->accepts[1] & sortOf(kind)) != 0)
                return &candidate->native;
        return nullptr;
    }

private:
    /// Whether it would accept the arguments if a library's whole numbers among them were Integers.
    static bool acceptsAsIntegers(const NativeBehavior& candidate, const Call& call) {
        for (std::size_t i = 0; i < call.size(); ++i) {
            const Sorts sorts = candidate.accepts[i];
            const bool wantsInteger =
                (sorts & sortOf(ValueKind::Integer)) != 0 && (sorts & sortOf(ValueKind::Real)) == 0;
            if ((sorts & sortOf(call[i])) == 0 &&
                !(wantsInteger && call[i].is(ValueKind::Native) && call[i].as<NativeValue>().toInteger(call)))
                return false;
        }
        return true;
    }

    [[noreturn]] void refuse(const Call& call) const {
        std::vector<std::string> kinds;
        kinds.reserve(call.size());
        for (std::size_t i = 0; i < call.size(); ++i)
            kinds.push_back(describeKind(call[i]) +
                            (call[i].isSingle() ? " (" + excerptOf(call[i]) + ")" : ""));
        throw Error("type-mismatch",
                    fmt::format("'{}' does not apply to {}", spelling_, join(kinds, " and ")),
                    "check the operands' types, and that each has a value");
    }

    std::string spelling_;
    std::vector<const NativeBehavior*> candidates_;
};

/// The functions that do to native values what this one does to numbers.
std::vector<const NativeBehavior*> extensionsOf(const NativeBehavior& function, const Registry& registry) {
    const auto takesOnlyNumbers = [](Sorts sorts) {
        return (sorts & ~(sortOf(ValueKind::Integer) | sortOf(ValueKind::Real))) == 0;
    };
    const auto takesNatives = [](Sorts sorts) { return sorts >> firstFamilyBit != 0; };
    std::vector<const NativeBehavior*> found;
    if (!std::ranges::all_of(function.accepts, takesOnlyNumbers))
        return found;
    for (const std::string_view spelling : split(function.element->text("spellings").value_or(""), " "))
        for (const NativeBehavior* other : registry.spelt(spelling))
            if (other->accepts.size() == function.accepts.size() &&
                std::ranges::any_of(other->accepts, takesNatives) && std::ranges::count(found, other) == 0)
                found.push_back(other);
    return found;
}

} // namespace

const Routine& Compiler::called(const Element& behavior) {
    const Routine& plain = this->behavior(behavior);
    const NativeBehavior* bound = registry_.find(behavior);
    if (const auto known = routines_.find({Purpose::Call, &behavior}); known != routines_.end())
        return *known->second;
    const auto extensions = bound ? extensionsOf(*bound, registry_) : std::vector<const NativeBehavior*>();
    if (extensions.empty())
        return *(routines_[{Purpose::Call, &behavior}] = &plain);
    return deferred(Purpose::Call, &behavior, plain.kind, plain.inputs, plain.outputs, [&](Routine& routine) {
        // It keeps the intrinsics, so plain numbers still need no call.
        routine.native = plain.native;
        routine.methods.push_back({nullptr, &plain});
        for (const NativeBehavior* extension : extensions) {
            routine.methods.push_back({nullptr, &this->behavior(*extension->element)});
            routine.native.total = routine.native.total && extension->native.total;
        }
        routine.native.function = [bound, choice = Overloads(behavior.name(), extensions)](Call& call) {
            const bool hasNative =
                call[0].is(ValueKind::Native) || call[call.size() - 1].is(ValueKind::Native);
            const Native* other = hasNative ? choice.accepting(call) : nullptr;
            (other ? *other : bound->native).function(call);
        };
    });
}

const Routine& Compiler::method(const Element& operation, const Element& called) {
    const std::size_t inputs = inputsOf(called).size();
    const std::size_t outputs = outputsOf(called).size();
    const Element* body = registry_.find(operation) ? &operation : operation.ref("method");
    if (!body && isDefaultConstructor(operation) && outputsOf(operation).size() == outputs)
        return structure().constructor(operation);
    if (!body && options_.isSketch && !index().isAwaited(operation)) {
        Routine& routine = addRoutine(Routine::Kind::Code, &called, inputs, outputs);
        standIn(*this, routine,
                fmt::format("the operation '{}' has no method, so it does nothing", operation.label()));
        return routine;
    }
    if (!body)
        return addRoutine(Routine::Kind::CallEvent, &operation, inputs, outputs);
    if (body->is(Metaclass::Unresolved))
        return addProblem(missingReference(operation, "method", body), inputs, outputs);
    const Routine& routine = behavior(*body);
    if (routine.inputs == inputs && routine.outputs == outputs)
        return routine;
    return addProblem(
        Error("parameter-mismatch",
              fmt::format("'{}' has {} inputs and {} outputs, but the operation '{}' has {} and {}",
                          body->label(), routine.inputs, routine.outputs, called.label(), inputs, outputs),
              "give the method the operation's parameters", body->location()),
        inputs, outputs);
}

const Routine& Compiler::operation(const Element& operation) {
    return deferred(Purpose::Operation, &operation, Routine::Kind::Dispatch, inputsOf(operation).size(),
                    outputsOf(operation).size(), [this, &operation](Routine& routine) {
                        refuseCircularity(operation);
                        for (const Element* implementation : implementationsOf(operation, index()))
                            routine.methods.push_back(
                                {implementation->owner(), &method(*implementation, operation)});
                        if (structure().index().isOfPort(operation) && !stereotypeOf(operation, "Create"))
                            routine.delegation = &structure().delegation(operation);
                    });
}

const Routine* Compiler::overloads(std::string_view spelling, std::size_t arguments) {
    const auto [entry, isNew] = overloads_.try_emplace({std::string(spelling), arguments}, nullptr);
    if (!isNew)
        return entry->second;
    std::vector<const NativeBehavior*> candidates = registry_.spelt(spelling);
    std::erase_if(candidates,
                  [&](const NativeBehavior* candidate) { return candidate->accepts.size() != arguments; });
    if (candidates.empty())
        return nullptr;
    Routine& routine = addRoutine(Routine::Kind::Native, nullptr, arguments > 0 ? arguments - 1 : 0, 1);
    routine.takesContext = arguments > 0;
    for (const NativeBehavior* candidate : candidates) {
        routine.methods.push_back({nullptr, &behavior(*candidate->element)});
        routine.outputs = std::max(routine.outputs, routine.methods.back().routine->outputs);
    }
    const Overloads choice(spelling, std::move(candidates));
    routine.native.function = choice;
    if (const Native* native = choice.forTwo(ValueKind::Integer))
        routine.native.onIntegers = native->onIntegers;
    if (const Native* native = choice.forTwo(ValueKind::Real))
        routine.native.onReals = native->onReals;
    return entry->second = &routine;
}

} // namespace fumlvm
