#include "tools/session/attribute_path.h"

#include "tools/session/entries.h"
#include "tools/session/notation.h"
#include "vm/model/uml.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm {
namespace {

/// How much of a path's text is that name, bare or in quotes; 0 if it begins with something else.
std::size_t lengthOfStep(std::string_view text, const std::string& name) {
    for (const std::string& form : {name, "'" + name + "'", "_'" + name + "'", '"' + name + '"'})
        if (text.starts_with(form) && (text.size() == form.size() || text[form.size()] == '.'))
            return form.size();
    return 0;
}

/// Takes a name off the front of `rest`. Names may have dots, so the longest that fits is meant.
const Element& takeAttribute(std::string_view& rest, const Element* owner, const std::string& soFar) {
    const Elements attributes = owner ? attributesOf(*owner) : Elements();
    const std::vector<std::string> names = distinctNames(attributes);
    const auto length = [&](const std::string& name) { return lengthOfStep(rest, name); };
    const auto best = std::ranges::max_element(names, {}, length);
    if (best == names.end() || length(*best) == 0) {
        const std::string_view word = rest.substr(0, rest.find('.'));
        throw Error("bad-input",
                    fmt::format("{}{} has no attribute '{}'", soFar,
                                owner ? fmt::format(" ({})", owner->label()) : "", word),
                    choicesFor(word, names, "attributes"), owner ? owner->location() : Location());
    }
    rest.remove_prefix(length(*best));
    return *attributes[static_cast<std::size_t>(best - names.begin())];
}

} // namespace

AttributePath::AttributePath(const Element& root, std::string_view text) : root_(&root) {
    std::string_view rest = trim(text);
    if (rest == "self" || isOfSelf(rest))
        rest.remove_prefix(std::string_view("self").size());
    else
        attributes_.push_back(&takeAttribute(rest, root_, "self"));
    while (!rest.empty()) {
        rest.remove_prefix(1);
        attributes_.push_back(&takeAttribute(rest, type(), this->text()));
    }
}

std::string AttributePath::text(std::size_t steps) const {
    std::string text = "self";
    for (std::size_t i = 0; i < std::min(steps, attributes_.size()); ++i)
        text += "." + attributes_[i]->label();
    return text;
}

PathAccess::PathAccess(Compiler& compiler, AttributePath path, Use use) : path_(std::move(path)) {
    for (const Element* attribute : path_.attributes()) {
        readers_.push_back(&compiler.reader(*attribute));
        if (use == Use::Writing)
            writers_.push_back(&compiler.writer(*attribute));
    }
    if (const Element* last = use == Use::Writing ? path_.attributes().back() : nullptr;
        last && compiler.isDerived(*last))
        throw Error("bad-input", fmt::format("{} is derived, so it cannot be set", path_.text()),
                    "set what it is computed from", last->location());
}

Value PathAccess::read(Machine& machine, const Value& root) const {
    Value reached = root;
    for (const Routine* reader : readers_)
        for (const Value holders = std::exchange(reached, {}); const Value& holder : holders.items())
            reached.append(machine.world().heap(), machine.inspect(*reader, holder));
    return reached;
}

Value PathAccess::writeFrom(std::size_t step, Machine& machine, const Value& holder,
                            const Value& value) const {
    if (step + 1 == writers_.size())
        return machine.evaluate(*writers_[step], holder, {&value, 1});
    const Value parts = machine.evaluate(*readers_[step], holder);
    if (parts.empty())
        throw Error("bad-input",
                    fmt::format("{} cannot be set: {} has no value", path_.text(), path_.text(step + 1)),
                    fmt::format("give that one too: --in '{}={{}}'", path_.text(step + 1)),
                    path_.attributes()[step]->location());
    Value changed;
    for (const Value& part : parts.items())
        changed.append(machine.world().heap(), writeFrom(step + 1, machine, part, value));
    // An object changes where it is, but of a data value there is now a changed copy.
    return parts.items().front().is(ValueKind::Object)
               ? holder
               : machine.evaluate(*writers_[step], holder, {&changed, 1});
}

} // namespace fumlvm
