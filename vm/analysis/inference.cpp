#include "vm/analysis/inference.h"

#include "vm/runtime/structured.h"

#include <algorithm>

namespace fumlvm::analysis {
namespace {

// These bound the work for each routine, so that the whole is linear.
constexpr Index mostSummariesWithConstants = 32;
constexpr Index mostSummaries = 256;
/// A routine that calls itself with ever new types is followed this far.
constexpr Index deepestRecursion = 2;
/// Below this many calls, a routine is checked on its own, so the C++ stack stays small.
constexpr Index deepestCall = 100;

Indices keyOf(const Routine& routine, const Facts& inputs) {
    Indices key{routine.index};
    for (const Fact& input : inputs) {
        key.push_back(input.isUnknown ? noIndex : static_cast<Index>(input.alternatives.size()));
        key.push_back(input.constant);
        for (const Alternative alternative : input.alternatives)
            key.push_back(alternative.shape);
    }
    return key;
}

bool suits(const Shape& context, const Element& owner) {
    if (const Element* classifier = context.classifier())
        return owner.is(Metaclass::Interface) || conformsTo(*classifier, owner) ||
               conformsTo(owner, *classifier);
    return isInstanceOf(context.specimen.value, owner);
}

} // namespace

void merge(Notes& notes, Notes more) {
    std::ranges::move(more.findings, std::back_inserter(notes.findings));
    notes.inspectsValues = notes.inspectsValues || more.inspectsValues;
}

Diagnostics Inference::check(std::vector<const Routine*> roots) {
    roots_ = std::move(roots);
    std::deque<Summary> calls;
    std::vector<const Summary*> summaries;
    for (std::size_t i = 0; i < roots_.size(); ++i) { // NOLINT(modernize-loop-convert): it grows
        const Routine& root = *roots_[i];
        call(root, Facts(root.inputs + 1, Fact::unknown()), nullptr, calls.emplace_back().notes);
        summaries.push_back(&calls.back());
    }
    return explain(summaries, *this);
}

const Summary& Inference::alone(const Routine& routine) {
    return *summaryOf(routine, Facts(routine.inputs + 1, Fact::unknown()));
}

Facts Inference::call(const Routine& routine, Facts inputs, const Element* site, Notes& notes) {
    switch (routine.kind) {
    case Routine::Kind::Native:
        if (!routine.takesContext)
            inputs.erase(inputs.begin());
        return trials_.call(routine, inputs, site, notes);
    case Routine::Kind::Dispatch: return dispatch(routine, inputs, site, notes);
    case Routine::Kind::StateMachine: inputs.assign(routine.inputs + 1, Fact::unknown()); break;
    case Routine::Kind::CallEvent: return trials_.signatureOf(routine).outputs;
    case Routine::Kind::Start:
    case Routine::Kind::Delay: return {};
    case Routine::Kind::Accept: return {Fact::unknown()};
    case Routine::Kind::Parallel: {
        Facts outputs;
        for (const Routine::Method& branch : routine.methods)
            std::ranges::move(call(*branch.routine, inputs, site, notes), std::back_inserter(outputs));
        return outputs;
    }
    default: break;
    }
    const Summary* summary = summaryOf(routine, inputs);
    if (!summary)
        return trials_.signatureOf(routine).outputs;
    if (!summary->notes.findings.empty())
        notes.findings.push_back({.element = site, .operands = std::move(inputs), .callee = summary});
    // What the callee has learnt of a type comes back in a result that is no library's value.
    const auto canTell = [&](const Fact& output) {
        return output.isUnknown ||
               (!output.isEmpty() && !lattice_.shape(output.alternatives.front().shape).rules);
    };
    if (summary->notes.inspectsValues && std::ranges::any_of(summary->outputs, canTell))
        notes.inspectsValues = true;
    return summary->outputs;
}

void Inference::normalise(const Routine& routine, Facts& inputs) {
    const Signature& signature = trials_.signatureOf(routine);
    const Index known = usage_[&routine].summaries;
    inputs.resize(routine.inputs + 1);
    if (routine.kind == Routine::Kind::Activity || inputs.front().isUnknown)
        inputs.front() = signature.context;
    for (Index i = 0; i < routine.inputs; ++i) {
        Fact& input = inputs[i + 1];
        if (input.isUnknown || known >= mostSummaries)
            input = signature.inputs[i];
        // Without its constant, a library's value could fail where that very value passes, as zero does.
        if (known >= mostSummariesWithConstants && input.constant != noIndex &&
            !lattice_.shape(input.alternatives.front().shape).rules)
            input.constant = noIndex;
    }
}

const Summary* Inference::summaryOf(const Routine& routine, Facts inputs) {
    normalise(routine, inputs);
    Indices key = keyOf(routine, inputs);
    if (const auto known = summaries_.find(key); known != summaries_.end())
        return known->second ? &*known->second : nullptr;
    Usage& usage = usage_[&routine];
    if (usage.active == deepestRecursion)
        return nullptr;
    if (depth_ == deepestCall) {
        roots_.push_back(&routine);
        return nullptr;
    }
    std::optional<Summary>& summary = summaries_[std::move(key)];
    ++usage.summaries;
    ++usage.active;
    ++depth_;
    summary = analyse(routine, std::move(inputs));
    --depth_;
    --usage.active;
    return &*summary;
}

Summary Inference::analyse(const Routine& routine, Facts inputs) {
    for (Index i = 0; i < inputs.size(); ++i)
        trails_.startAtArgument(inputs[i], i);
    Summary summary = routine.machine    ? flowThrough(*routine.machine, *this)
                      : routine.activity ? flowThrough(*routine.activity, std::move(inputs), *this)
                                         : flowThrough(*routine.code, std::move(inputs), *this);
    summary.routine = &routine;
    summary.outputs.resize(routine.outputs);
    for (Index i = 0; i < routine.outputs; ++i) {
        Fact& output = summary.outputs[i];
        if (summary.notes.inspectsValues)
            lattice_.collapse(output);
        if (output.isUnknown)
            output = trials_.signatureOf(routine).outputs[i];
        for (Alternative& alternative : output.alternatives)
            alternative.trail = noIndex;
    }
    return summary;
}

Facts Inference::dispatch(const Routine& routine, const Facts& inputs, const Element* site, Notes& notes) {
    const Fact& context = inputs.front();
    const auto reaches = [&](const Routine::Method& method) {
        return context.isUnknown || std::ranges::any_of(context.alternatives, [&](Alternative one) {
                   return suits(lattice_.shape(one.shape), *method.owner);
               });
    };
    std::vector<Routine::Method> methods;
    std::ranges::copy_if(routine.methods, std::back_inserter(methods), reaches);
    const bool hasFunction = routine.fallback && !routine.fallback->methods.empty();
    if (methods.empty() && hasFunction)
        return call(*routine.fallback, inputs, site, notes);
    // An expression finds features by their name, so of several, some may have nothing to do with it.
    const bool isGuess = routine.fallback && (methods.size() > 1 || (context.isUnknown && hasFunction));
    Facts outputs(routine.outputs,
                  (methods.empty() && !context.isEmpty()) || (context.isUnknown && hasFunction)
                      ? Fact::unknown()
                      : Fact());
    for (const Routine::Method& method : methods) {
        Facts passed = isGuess ? Facts(inputs.size(), Fact::unknown()) : inputs;
        passed.front() = trials_.declared(method.owner);
        const Facts results = call(*method.routine, std::move(passed), site, notes);
        for (std::size_t i = 0; i < std::min(results.size(), outputs.size()); ++i)
            methods.size() == 1 ? lattice_.join(outputs[i], results[i])
                                : lattice_.widen(outputs[i], results[i]);
    }
    return outputs;
}

} // namespace fumlvm::analysis
