#include "tools/suites/discovery.h"

#include "tools/session/entries.h"
#include "vm/model/alf.h"
#include "vm/model/uml.h"
#include "vm/support/text.h"

#include <algorithm>
#include <set>

namespace fumlvm::suites {
namespace {

namespace fs = std::filesystem;

std::vector<fs::path> suitesBelow(const fs::path& folder) {
    std::vector<fs::path> suites;
    for (auto entry = fs::recursive_directory_iterator(folder, fs::directory_options::skip_permission_denied);
         entry != fs::recursive_directory_iterator(); ++entry) {
        const std::string name = entry->path().filename();
        if (name.starts_with('.'))
            entry.disable_recursion_pending();
        else if (toLower(name).ends_with(suiteSuffix) && !entry->is_directory())
            suites.push_back(entry->path().lexically_normal());
    }
    std::ranges::sort(suites);
    return suites;
}

bool needsNoInputs(const Element& activity) {
    return std::ranges::all_of(inputsOf(activity), [](const Element* parameter) {
        return parameter->ref("defaultValue") || multiplicityTextOf(*parameter).starts_with('0') ||
               multiplicityTextOf(*parameter) == "*";
    });
}

/// In Alf, only a public activity is a test.
bool isHelper(const Element& behavior) {
    return isFromAlf(behavior) &&
           (behavior.role() == "ownedBehavior" || behavior.text("visibility") == "private");
}

/// For each behavior, the activities that call it.
std::multimap<const Element*, const Element*> callersIn(const Model& model) {
    std::multimap<const Element*, const Element*> callers;
    for (const Element& action : model.elements()) {
        const Element* operation = action.ref("operation");
        if (action.is(Metaclass::Action))
            for (const Element* called : operation ? operation->refs("method") : action.refs("behavior"))
                callers.emplace(called, enclosing(action, Metaclass::Activity));
    }
    return callers;
}

/// What an Alf body calls is known only once it is compiled.
void addCallersInText(const Workspace& workspace, std::multimap<const Element*, const Element*>& callers) {
    Compiler compiler(workspace.model(), workspace.registry());
    for (const Element& element : workspace.model().elements())
        if (element.is(Metaclass::OpaqueBehavior) && element.ref("statement"))
            compiler.behavior(element);
    for (const Routine& routine : compiler.finish().routines) {
        if (!routine.code)
            continue;
        for (const Site& site : routine.code->sites) {
            const Element* caller = site.routine && site.element ? behaviorWithText(*site.element) : nullptr;
            if (!caller)
                continue;
            callers.emplace(site.routine->element, caller);
            for (const Routine::Method& method : site.routine->methods)
                if (method.routine)
                    callers.emplace(method.routine->element, caller);
        }
    }
}

std::set<const Element*> assertingActivities(const Workspace& workspace) {
    const Model& model = workspace.model();
    Elements pending;
    for (const Element& element : model.elements())
        if (isAssertion(element))
            pending.push_back(enclosing(element, Metaclass::Behavior));
    auto callers = callersIn(model);
    if (mainUnitOf(model))
        addCallersInText(workspace, callers);
    std::set<const Element*> seen{nullptr};
    std::set<const Element*> tests;
    for (std::size_t next = 0; next < pending.size(); ++next) {
        const Element* activity = pending[next];
        if (!seen.insert(activity).second)
            continue;
        if (needsNoInputs(*activity) && !isHelper(*activity))
            tests.insert(activity);
        else
            for (auto [call, end] = callers.equal_range(activity); call != end; ++call)
                pending.push_back(call->second);
    }
    return tests;
}

} // namespace

std::vector<fs::path> findFiles(const std::vector<std::string>& paths) {
    std::vector<fs::path> files;
    std::set<fs::path> seen;
    for (const std::string& path : paths) {
        try {
            if (!fs::exists(path))
                throw Error("io", "there is no such file or folder",
                            "name a suite, a model, or a folder of suites", {path});
            for (fs::path& file : fs::is_directory(path) ? suitesBelow(path) : std::vector{fs::path(path)})
                if (seen.insert(fs::absolute(file).lexically_normal()).second)
                    files.push_back(std::move(file));
        } catch (const fs::filesystem_error& error) {
            throw Error("io", "cannot look for suites here: " + error.code().message(), "", {path});
        }
    }
    return files;
}

bool isAssertion(const Element& action) {
    if (!action.is(Metaclass::Action))
        return false;
    if (const Element* called = action.ref("behavior"))
        return called->document().path.empty() && std::ranges::count(assertionNames, called->name()) > 0;
    return mentionsAssertion(action.is(Metaclass::Statement) ? action.name() : bodyOf(action));
}

std::vector<Test> testsIn(const Workspace& workspace, const Settings& settings) {
    const Model& model = workspace.model();
    const std::set<const Element*> asserting = assertingActivities(workspace);
    Elements entries = entriesOf(model);
    std::erase_if(entries, [&](const Element* entry) { return !asserting.contains(entry); });
    const std::vector<std::string> names = shortestNames(model, entries);
    const std::string& file = model.documents().front().path;
    std::vector<Test> tests;
    tests.reserve(entries.size());
    for (std::size_t i = 0; i < entries.size(); ++i)
        tests.push_back(
            {.name = names[i],
             .location = {entries[i]->document().text.empty() ? file : entries[i]->document().path,
                          entries[i]->line()},
             .model = file,
             .entry = names[i],
             .settings = settings,
             .mustAssert = true});
    return tests;
}

bool matches(std::string_view name, std::string_view pattern) {
    const std::string text = toLower(name);
    const std::string lowered = toLower(pattern);
    std::size_t reached = 0;
    for (const std::string_view part : split(lowered, "*")) {
        reached = text.find(part, reached);
        if (reached == std::string::npos)
            return false;
        reached += part.size();
    }
    return true;
}

} // namespace fumlvm::suites
