#include "tools/debug/completion.h"

#include "tools/debug/places.h"
#include "vm/model/uml.h"

#include <algorithm>

namespace fumlvm::debug {
namespace {

using Words = std::vector<std::string>;

Completions among(Words words, std::string_view line, std::size_t start) {
    std::erase_if(words, [&](const std::string& word) {
        return word.empty() || !word.starts_with(line.substr(start));
    });
    std::ranges::sort(words);
    words.erase(std::ranges::unique(words).begin(), words.end());
    return {start, std::move(words)};
}

Words commandWords(std::string_view ending) {
    Words words;
    for (const Command& command : allCommands())
        words.push_back(std::string(command.name).append(command.argument.empty() ? "" : ending));
    return words;
}

Words namesOfAll(const Model& model, Metaclass metaclass) {
    Words words;
    for (const Element& element : model.elements())
        if (element.is(metaclass) && !element.is(Metaclass::Behavior))
            words.emplace_back(element.name());
    return words;
}

void addAttributes(Words& words, const Value& holder) {
    for (const Element* attribute : typeOf(holder) ? typeOf(holder)->attributes() : Elements())
        words.emplace_back(attribute->name());
}

/// The last name of a path such as `self.pump.st`.
Completions inExpression(Session& session, std::string_view line) {
    std::size_t path = line.size();
    while (path > 0 && (isInName(line[path - 1]) || line[path - 1] == '.' || line[path - 1] == '#'))
        --path;
    Pass& pass = session.debugger.pass();
    const auto [view, viewpoint] = pass.scopeOf(session.frame);
    Words words;
    if (const std::size_t dot = line.rfind('.'); dot != std::string_view::npos && dot > path) {
        const Expression holder(session.debuggee.compiler, line.substr(path, dot - path), viewpoint);
        addAttributes(words, holder.mayChange() ? Value() : holder.evaluate(pass.machine(), view));
        return among(std::move(words), line, dot + 1);
    }
    for (const Local& local : localsAt(pass.compiler(), viewpoint))
        words.push_back(local.variable.name);
    addAttributes(words, view.context);
    addAttributes(words, pass.self());
    words.emplace_back(view.context.empty() ? "" : "self");
    return among(std::move(words), line, path);
}

Words eventWords(const Session& session) {
    Words words = namesOfAll(session.debuggee.compiler.model(), Metaclass::Signal);
    const Element* self = session.debuggee.classOfSelf();
    for (const Element* ancestor : self ? ancestorsOf(*self) : Elements())
        for (const Element* operation : ancestor->refs("ownedOperation"))
            words.emplace_back(operation->name());
    return words;
}

Words branchWords(const Stop& stop) {
    Words words;
    for (const Element* branch : stop.question ? stop.question->branches : Elements())
        words.push_back(branchName(*branch));
    return words;
}

} // namespace

Completions completionsOf(Session& session, std::string_view line) try {
    const std::size_t first = std::min(line.find_first_not_of(' '), line.size());
    const std::size_t blank = line.find(' ', first);
    if (blank == std::string_view::npos)
        return among(commandWords(" "), line, first);
    const std::size_t start = std::min(line.find_first_not_of(' ', blank), line.size());
    const auto has = [&](std::string_view word) { return line.find(word, blank) != std::string_view::npos; };
    const Model& model = session.debuggee.compiler.model();
    switch (commandNamed(line.substr(first, blank - first)).takes) {
    case Command::Takes::Place:
        return has(" if ") ? inExpression(session, line) : among(namesOfPlaces(model), line, start);
    case Command::Takes::Event:
        return has(" to ") ? inExpression(session, line) : among(eventWords(session), line, start);
    case Command::Takes::Expression: return inExpression(session, line);
    case Command::Takes::Branch: return among(branchWords(session.debugger.pass().stop()), line, start);
    case Command::Takes::Class: return among(namesOfAll(model, Metaclass::Class), line, start);
    case Command::Takes::Watch: return among(session.watches, line, start);
    case Command::Takes::Command: return among(commandWords(""), line, start);
    default: return {};
    }
} catch (const Error&) {
    return {};
}

} // namespace fumlvm::debug
