#include "vm/languages/alf/bodies/routines.h"

#include "vm/languages/alf/bodies/conditions.h"
#include "vm/languages/alf/bodies/conversions.h"
#include "vm/languages/alf/bodies/expressions.h"
#include "vm/languages/alf/bodies/invocations.h"
#include "vm/languages/alf/bodies/natives.h"
#include "vm/languages/alf/bodies/objects.h"
#include "vm/languages/alf/bodies/statements.h"
#include "vm/languages/alf/syntax/statement_parser.h"
#include "vm/model/structure.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm::alf {
namespace {

void throwMistakes(Translation& t) {
    Diagnostics diagnostics;
    for (Mistake& mistake : t.mistakes)
        diagnostics.push_back(t.code.diagnosticOf(std::move(mistake)));
    if (!diagnostics.empty())
        throw Error::ofSource(std::move(diagnostics));
}

Locals::Id addGiven(Translation& t, std::string_view name, Register held, const Typing& declared,
                    bool hasValue) {
    return t.locals.add({.name = name,
                         .held = held,
                         .known = {Knowledge::State::Assigned,
                                   {declared.type, {0, declared.bounds.upper}},
                                   declared.type,
                                   hasValue}});
}

/// An assignment may stand in the middle of an expression, so each name has its register from the start.
void reserveLocals(Translation& t, const Statement& body) {
    attempt(t, body.offset, [&] {
        for (const std::string_view name : namesAssignedIn(body))
            if (!t.locals.find(name))
                t.locals.add({.name = name, .held = t.code.empty()});
    });
    throwMistakes(t);
}

std::unique_ptr<Code> finish(Translation& t, const Operands& outputs) {
    throwMistakes(t);
    t.code.returnValues(outputs);
    std::unique_ptr<Code> code = t.code.finish();
    for (Locals::Id id = 0; id < t.locals.size(); ++id)
        if (t.locals.find(t.locals[id].name) == id)
            showToDebugger(t, id);
    code->locals = std::move(t.debugged);
    return code;
}

class BehaviorTranslation {
public:
    BehaviorTranslation(Library& library, const Element& behavior, const Element* context)
        : behavior_(behavior),
          t_(library, behavior, alfBodyOf(behavior), isNestedAlfActivity(behavior) ? nullptr : context,
             inputsOf(behavior).size()),
          body_(parseBody(t_.text, t_.mistakes)) {
        t_.isBehavior = true;
    }

    std::unique_ptr<Code> translate() {
        throwMistakes(t_);
        const Element* operation = behavior_.ref("specification");
        const bool constructs = operation && isConstructor(*operation) && t_.self.classifier;
        addParameters();
        reserveLocals(t_, body_);
        Statements statements(t_, {result_.held, constructs ? std::nullopt : result_.declared});
        if (constructs)
            construct(statements);
        else if (statements.perform(body_) == Statements::Exit::GoesOn)
            fallOffEnd(statements.returnsValue());
        t_.code.place(statements.end());
        if (constructs && result_.declared)
            t_.code.move(result_.held, Emitter::context);
        return finish(t_, outputs_);
    }

private:
    void addParameters() {
        Register next = 1;
        for (const Element* parameter : effectiveParametersOf(behavior_)) {
            const Direction direction = directionOf(*parameter);
            const bool isInput = direction == Direction::In || direction == Direction::InOut;
            const Typing declared = typingOf(*parameter);
            const Register held = isInput ? next++ : t_.code.empty();
            const Locals::Id id =
                addGiven(t_, parameter->name(), held, declared, isInput && !declared.isOptional());
            if (direction == Direction::In)
                t_.locals[id].fixedAs = "an in parameter";
            else
                outputs_.push_back(held);
            if (direction == Direction::Return)
                result_ = {held, declared};
            if (direction == Direction::Return ||
                (direction == Direction::Out && outputsOf(behavior_).size() == 1))
                valueOutput_ = id;
            if (const Routine* fit = isInput ? t_.compiler.conversion(parameter->ref("type")) : nullptr) {
                const Element* outer = t_.code.blame(parameter);
                const Register mark = t_.code.top();
                t_.code.move(held, t_.code.call(*fit, {Emitter::context, held}));
                t_.code.releaseFrom(mark);
                t_.code.blame(outer);
            }
        }
    }

    void fallOffEnd(bool returnsValue) {
        const auto end = static_cast<Offset>(t_.text.size());
        const bool needsResult = result_.declared && !result_.declared->isOptional();
        // In a drawn model, people expect the last value of a body to be its result.
        if (t_.isDrawn ? valueOutput_ && !t_.locals[*valueOutput_].isWritten && !returnsValue
                       : needsResult && !returnsValue && t_.text != ";")
            t_.mistakes.push_back({end, "missing-output",
                                   fmt::format("'{}' has a result, but returns none", behavior_.label()),
                                   "end it with 'return value;'"});
        else if (needsResult && !t_.isDrawn)
            t_.code.apply(end, missingReturn(behavior_), {});
    }

    /// The superclasses come first, then the default values, and then its own statements. One that begins
    /// with another constructor of its class leaves the first two to that.
    void construct(Statements& statements) {
        const Element& type = *t_.self.classifier;
        const auto own = std::ranges::find_if_not(
            body_.parts, [&](const Statement& each) { return callsConstructor(t_, each); });
        const bool delegates = own != body_.parts.begin() && !isOnSuper(body_.parts.front());
        if (t_.library.isInheritedTwice(type))
            t_.code.jump(Opcode::JumpIfFalse, statements.end(),
                         t_.code.apply(0, awaitsConstruction(type, !delegates), {Emitter::context}));
        Elements constructed;
        for (auto next = body_.parts.begin(); next != own; ++next) {
            const bool isAllowed = next == body_.parts.begin() || (!delegates && isOnSuper(*next));
            t_.constructed = isAllowed ? &constructed : nullptr;
            statements.perform(*next);
        }
        t_.constructed = nullptr;
        if (!delegates)
            attempt(t_, 0, [&] { initialize(t_, type, constructed, 0); });
        std::for_each(own, body_.parts.end(), [&](const Statement& each) { statements.perform(each); });
    }

    static bool isOnSuper(const Statement& call) {
        const Expression& target = call.expressions[0].parts[0];
        return (target.parts.empty() ? target : target.parts[0]).is(Expression::Kind::Super);
    }

    const Element& behavior_;
    Translation t_;
    Statement body_;
    Statements::Result result_;
    std::optional<Locals::Id> valueOutput_;
    Operands outputs_;
};

/// A routine's inputs must be known before its code, so these are found by their names alone.
std::vector<std::size_t> variablesMentionedIn(const Statement& text, const Scope& scope) {
    NameSet names = namesAssignedIn(text);
    forEachExpression(text, [&](const Expression& each) { names.insert(each.simpleName()); });
    names.erase("");
    std::vector<std::size_t> mentioned;
    for (std::size_t i = 0; i < scope.variables.size(); ++i)
        if (names.erase(scope.variables[i].name) > 0)
            mentioned.push_back(i);
    return mentioned;
}

TextOutline outlineOf(const Statement& text) {
    using Kind = Expression::Kind;
    TextOutline outline;
    const auto isOfSelf = [](const Expression& part) {
        return part.is(Kind::Feature) && part.parts[0].is(Kind::This);
    };
    forEachStatement(text, [&](const Statement& each) {
        outline.returns = outline.returns || each.is(Statement::Kind::Return);
    });
    std::set<const Expression*> called;
    forEachExpression(text, [&](const Expression& each) {
        if (each.is(Kind::Call))
            called.insert(each.parts.data());
        if (each.is(Kind::Feature) && !called.contains(&each))
            (isOfSelf(each) ? outline.featuresOfSelf : outline.featuresOfOthers).push_back(each.name.last());
        if (each.is(Kind::Assignment) && each.text.empty() && isOfSelf(each.parts[0]) &&
            each.parts[0].name.last() == each.parts[1].simpleName())
            outline.copiedToSelf.push_back(each.parts[0].name.last());
    });
    return outline;
}

Register translateValue(Translation& t, const Expression& expression, const Scope& scope) {
    if (scope.isCondition)
        return truthOf(t, expression).held;
    const Element* property =
        scope.element->role() == "defaultValue" && !t.isDrawn ? scope.element->owner() : nullptr;
    if (!property)
        return evaluate(t, expression).held;
    const Typing declared = typingOf(*property);
    const std::string place = fmt::format("'{}'", property->label());
    const Typed value = fitted(t, evaluate(t, expression, &declared), declared, place);
    requireValue(t, value, declared, place);
    return value.isMany() && property->flag("isUnique", true)
               ? t.code.apply(value.offset, withoutRepeats(), {value.held})
               : value.held;
}

} // namespace

std::unique_ptr<Code> translateBehavior(Library& library, const Element& behavior, const Element* context) {
    return BehaviorTranslation(library, behavior, context).translate();
}

CompiledExpression translateText(Library& library, std::string_view text, const Scope& scope) {
    Mistakes mistakes;
    Statement parsed = parseValue(text, mistakes);
    const bool isValue = mistakes.empty();
    if (!isValue)
        parsed = parseBody(text, mistakes = {});
    CompiledExpression compiled{.reads = variablesMentionedIn(parsed, scope), .outline = outlineOf(parsed)};
    Translation t(library, *scope.element, text, scope.context, compiled.reads.size());
    t.mistakes = std::move(mistakes);
    // Outside a body, people write = to compare.
    if (isValue && !scope.isBody && t.isDrawn && parsed.expressions[0].is(Expression::Kind::Assignment))
        t.mistakes.push_back({parsed.expressions[0].offset, "syntax", "this assigns, where a value is wanted",
                              "to compare, write =="});
    throwMistakes(t);
    for (const std::size_t read : compiled.reads) {
        const Scope::Variable& variable = scope.variables[read];
        const Multiplicity bounds = variable.element ? multiplicityOf(*variable.element) : Multiplicity();
        addGiven(t, variable.name, static_cast<Register>(1 + t.locals.size()),
                 {boundTypeOf(variable.type), bounds}, bounds.lower > 0);
    }
    Operands outputs{t.code.empty()};
    reserveLocals(t, parsed);
    Statements statements(t, {static_cast<Register>(outputs[0]), Typing{{}, anyNumber}});
    statements.last = parsed.parts.empty() ? nullptr : &parsed.parts.back();
    if (isValue)
        attempt(t, 0, [&] {
            t.code.move(static_cast<Register>(outputs[0]), translateValue(t, parsed.expressions[0], scope));
        });
    else
        statements.perform(parsed);
    t.code.place(statements.end());
    for (Locals::Id id = 0; id < compiled.reads.size(); ++id)
        if (t.locals[id].isWritten) {
            compiled.writes.push_back(compiled.reads[id]);
            outputs.push_back(t.locals[id].held);
        }
    compiled.usesContext = t.usesSelf;
    compiled.routine =
        &library.compiler.addCode(finish(t, outputs), scope.element, compiled.reads.size(), outputs.size());
    return compiled;
}

const Routine& translateConstruction(Library& library, const Element& type) {
    Translation t(library, type, {}, nullptr, 0);
    const Register object = t.code.call(library.compiler.constructor({&type}, {}), {Emitter::context});
    t.code.call(library.compiler.operation(*plainConstructorOf(type)), {object});
    startBehaviors(t, type, object, 0, classifierBehaviorOf(type));
    return library.compiler.addCode(finish(t, {object}), &type, 0, 1);
}

} // namespace fumlvm::alf
