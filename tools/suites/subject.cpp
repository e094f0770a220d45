#include "tools/suites/subject.h"

#include "tools/session/entries.h"
#include "tools/session/invariants.h"
#include "vm/model/uml.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm::suites {
namespace {

/// Whether one subject serves for both. What only the command line sets is the same in all.
bool loadAlike(const Settings& a, const Settings& b) {
    const auto settable = [](const Settings& settings) {
        const WorkspaceOptions& options = settings.workspace;
        return std::tie(options.quantities.uncertainty, options.quantities.rules, options.load.pathmaps,
                        options.compile.checksConstraints, options.compile.isSketch, options.plugins,
                        settings.definitions);
    };
    return settable(a) == settable(b);
}

Actions answering(const Elements& candidates, std::string_view name) {
    Actions named;
    for (const Element* candidate : candidates)
        if (answersTo(*candidate, name))
            named.insert(candidate);
    return named;
}

std::string nearestTo(std::string_view name, std::initializer_list<const Elements*> candidates) {
    std::vector<std::string> names;
    for (const Elements* some : candidates)
        for (const Element* each : *some)
            names.push_back(name.find("::") == std::string_view::npos ? labelOf(*each) : actionText(*each));
    return didYouMean(name, names);
}

} // namespace

Batch::Batch(const Workspace& workspace, const CompileOptions& options)
    : compiler(workspace.model(), workspace.registry(), options) {
    if (options.checksConstraints)
        invariants = std::make_shared<const Invariants>(compiler);
}

Subject::Subject(const std::filesystem::path& model, const Settings& settings)
    : workspace_(settings.workspace), warnings_(workspace_.define(settings.definitions)) {
    std::erase_if(warnings_, [](const Diagnostic& each) { return each.severity == Severity::Note; });
    if (const auto error = std::ranges::find(warnings_, Severity::Error, &Diagnostic::severity);
        error != warnings_.end())
        throw Error(*error);
    std::ranges::move(workspace_.load(model), std::back_inserter(warnings_));
    for (const Element& element : workspace_.model().elements())
        if (element.is(Metaclass::Action))
            actions_.push_back(&element);
        else if (element.is(Metaclass::State))
            states_.push_back(&element);
        else if (element.is(Metaclass::Transition))
            transitions_.push_back(&element);
}

Batch& Subject::nextBatch(const CompileOptions& options) {
    if (batches_.empty() || batches_.back().tests == Batch::mostTests ||
        batches_.back().compiler.options().choices != options.choices)
        batches_.emplace_back(workspace_, options);
    ++batches_.back().tests;
    return batches_.back();
}

void Subject::finish() {
    for (Batch& batch : batches_)
        batch.program = &batch.compiler.finish();
}

const Element& Subject::entry(const std::string& name, bool isSentEvents) {
    const Element*& known = entries_[{name, isSentEvents}];
    if (!known)
        known = &findEntry(workspace_.model(), name, isSentEvents);
    return *known;
}

const Diagnostics& Subject::mistakesIn(const Launch& launch) {
    if (const auto known = mistakes_.find(launch.entry().element); known != mistakes_.end())
        return known->second;
    return mistakes_[launch.entry().element] = launch.check();
}

Actions Subject::actions(std::string_view name) const {
    for (const Elements* candidates : {&actions_, &states_, &transitions_})
        if (Actions named = answering(*candidates, name); !named.empty())
            return named;
    const std::string nearest = nearestTo(name, {&actions_, &states_, &transitions_});
    throw Error(
        "unknown-name",
        fmt::format("the model has no action{} '{}'", states_.empty() ? "" : ", state or transition", name),
        nearest.empty() ? "name an action or structured node; control nodes are none" : nearest);
}

Actions Subject::states(std::string_view name) const {
    if (Actions named = answering(states_, name); !named.empty())
        return named;
    const std::string nearest = nearestTo(name, {&states_});
    throw Error("unknown-name", fmt::format("the model has no state '{}'", name),
                nearest.empty() ? "give one state in each text; pseudostates are none" : nearest);
}

Subjects::Known Subjects::load(const std::filesystem::path& model, const Settings& settings) {
    Known known{model, settings};
    try {
        known.subject = &subjects_.emplace_back(model, settings);
    } catch (const Error& error) {
        known.problem = error.diagnostic();
    }
    for (const Diagnostic& diagnostic :
         known.subject ? known.subject->warnings() : Diagnostics{known.problem})
        if (std::ranges::count(diagnostics_, diagnostic) == 0)
            diagnostics_.push_back(diagnostic);
    return known;
}

Subject& Subjects::of(const std::filesystem::path& model, const Settings& settings) {
    auto found = std::ranges::find_if(known_, [&](const Known& known) {
        return known.model == model && loadAlike(known.settings, settings);
    });
    if (found == known_.end())
        found = known_.insert(found, load(model, settings));
    if (!found->subject)
        throw Error(found->problem);
    return *found->subject;
}

} // namespace fumlvm::suites
