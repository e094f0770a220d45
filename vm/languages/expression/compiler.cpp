#include "vm/languages/expression/compiler.h"

#include "vm/languages/expression/natives.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>

namespace fumlvm {
namespace expression {
namespace {

void gatherNames(const Tree& tree, std::set<std::string_view>& names) {
    if (tree.is(Tree::Kind::Name))
        names.insert(tree.text);
    for (const Tree& part : tree.parts)
        gatherNames(part, names);
}

/// A routine's inputs must be known before its code, so these are found by their names alone.
std::vector<std::size_t> variablesMentioned(const Tree& root, const Scope& scope) {
    std::set<std::string_view> names;
    gatherNames(root, names);
    std::vector<std::size_t> mentioned;
    for (std::size_t i = 0; i < scope.variables.size(); ++i)
        if (names.erase(scope.variables[i].name) > 0)
            mentioned.push_back(i);
    return mentioned;
}

} // namespace

ExpressionCompiler::ExpressionCompiler(Compiler& compiler, const Scope& scope, std::string_view source,
                                       const Tree& root, std::int64_t origin)
    : compiler_(compiler), scope_(scope), source_(source), root_(root), origin_(origin),
      compiled_{.reads = variablesMentioned(root, scope)},
      code_(scope.site ? scope.site : scope.element, compiled_.reads.size()) {}

CompiledExpression ExpressionCompiler::compile() {
    for (const std::size_t read : compiled_.reads)
        locals_.push_back({scope_.variables[read].name, static_cast<Register>(1 + locals_.size()),
                           scope_.variables[read].type, read});
    if (root_.is(Kind::Block) && root_.parts.empty() && !scope_.isBody)
        fail(root_, "syntax", "expected a value, but the text ends");
    reserveUndeclared(root_);
    emitInto(result_, root_);
    code_.place(end_);

    Operands outputs{result_};
    for (const Local& local : locals_) {
        // An assignment that nothing reads is far more often a misspelt attribute than a new variable.
        if (local.introduction && !local.isRead && local.name != "result")
            unknown(*local.introduction, "name", local.name);
    }
    for (const std::size_t written : compiled_.writes)
        outputs.push_back(findLocal(scope_.variables[written].name)->held);
    code_.returnValues(outputs);
    compiled_.routine =
        &compiler_.addCode(code_.finish(), scope_.element, compiled_.reads.size(), outputs.size());
    return compiled_;
}

/// As in scripts, assigning to a new name makes a variable that outlasts the block.
void ExpressionCompiler::reserveUndeclared(const Tree& tree) {
    if (tree.is(Kind::Assignment) && tree.parts[0].is(Kind::Name)) {
        const std::string_view name = tree.parts[0].text;
        if (std::ranges::count(locals_, name, &Local::name) == 0 && !featureOfSelf(propertiesNamed(name)))
            locals_.push_back({.name = name, .held = code_.constant({}), .isVisible = false});
    }
    for (const Tree& part : tree.parts)
        reserveUndeclared(part);
}

void ExpressionCompiler::fail(const Tree& at, std::string code, std::string_view message,
                              std::string remedy) const {
    throw errorAt(source_, at.offset, std::move(code), message, std::move(remedy));
}

Register ExpressionCompiler::emit(const Tree& tree, const Element* expected) {
    switch (tree.kind) {
    case Kind::Constant: return code_.constant(tree.constant);
    case Kind::String:
        if (expected && expected->is(Metaclass::Enumeration))
            for (const Element* literal : expected->refs("ownedLiteral"))
                if (literal->name() == tree.text)
                    return code_.constant(Value::literal(*literal));
        return code_.constant(compiler_.string(tree.text));
    case Kind::Name: return name(tree, expected);
    case Kind::Self: return self(tree);
    case Kind::Operator: return operation(tree);
    case Kind::Suffix: return withSuffix(tree);
    case Kind::And:
    case Kind::Or:
    case Kind::Not: return truthOf(tree);
    case Kind::Conditional: return conditional(tree, expected);
    case Kind::Sequence: return sequence(tree, expected);
    case Kind::Range: return invoke(range(), emitAll(tree.parts));
    case Kind::Index: return invoke(itemAt(origin_), emitAll(tree.parts));
    case Kind::Call: return call(tree);
    case Kind::Navigation:
    case Kind::Method: return member(tree);
    case Kind::Arrow: return arrow(tree);
    case Kind::Block: return block(tree, expected);
    case Kind::Declaration: return declare(tree);
    case Kind::Assignment: return assignment(tree);
    case Kind::Loop: return loop(tree);
    case Kind::ForEach: return forEach(tree);
    case Kind::Return:
    case Kind::Break:
    case Kind::Continue: break;
    }
    return leave(tree);
}

void ExpressionCompiler::emitInto(Register to, const Tree& tree, const Element* expected) {
    const Register mark = code_.top();
    code_.move(to, emit(tree, expected));
    code_.releaseFrom(mark);
}

Operands ExpressionCompiler::emitAll(Trees trees) {
    Operands values;
    for (const Tree& tree : trees)
        values.push_back(emit(tree));
    return values;
}

Register ExpressionCompiler::copyOf(Register value) {
    const Register copy = code_.allocate();
    code_.move(copy, value);
    return copy;
}

void ExpressionCompiler::set(Register to, const Value& value) {
    const Register constant = code_.constant(value);
    code_.move(to, constant);
    code_.releaseFrom(constant);
}

void ExpressionCompiler::append(Register to, Register more) {
    code_.operate(Opcode::Append, to, to, more);
}

Register ExpressionCompiler::invoke(Native native, Operands arguments) {
    const Routine& routine = compiler_.addNative(std::move(native), arguments.size(), 1);
    arguments.insert(arguments.begin(), CodeBuilder::context);
    return code_.call(routine, arguments);
}

Register ExpressionCompiler::operation(const Tree& tree) {
    if (tree.text != "=")
        return function(tree, tree.text, emitAll(tree.parts));
    const Register left = emit(tree.parts[0], declaredTypeOf(tree.parts[1]));
    const Register right = emit(tree.parts[1], declaredTypeOf(tree.parts[0]));
    return function(tree, tree.text, {left, right});
}

Register ExpressionCompiler::withSuffix(const Tree& tree) {
    const Register number = emit(tree.parts[0]);
    std::optional<Native> native;
    try {
        native = compiler_.registry().suffix(tree.text);
    } catch (const Error& error) {
        fail(tree, error.diagnostic().code, error.what(), error.diagnostic().remedy);
    }
    if (!native)
        fail(tree, "unknown-unit", fmt::format("no library knows the unit '{}'", tree.text));
    return invoke(std::move(*native), {number});
}

Register ExpressionCompiler::sequence(const Tree& tree, const Element* expected) {
    const Register values = code_.constant({});
    for (const Tree& item : tree.parts) {
        append(values, emit(item, expected));
        code_.releaseFrom(values + 1);
    }
    return values;
}

void ExpressionCompiler::jumpIf(bool value, const Tree& condition, Label target) {
    if (condition.is(Kind::Not)) {
        jumpIf(!value, condition.parts[0], target);
    } else if (condition.is(Kind::And) || condition.is(Kind::Or)) {
        // This value of the first operand makes the second needless.
        const bool decisive = condition.is(Kind::Or);
        const Label after = code_.newLabel();
        jumpIf(decisive, condition.parts[0], value == decisive ? target : after);
        jumpIf(value, condition.parts[1], target);
        code_.place(after);
    } else {
        const Register mark = code_.top();
        code_.jump(value ? Opcode::JumpIfTrue : Opcode::JumpIfFalse, target, emit(condition));
        code_.releaseFrom(mark);
    }
}

Register ExpressionCompiler::truthOf(const Tree& condition) {
    const Register truth = code_.constant(Value::boolean(false));
    const Label after = code_.newLabel();
    jumpIf(false, condition, after);
    set(truth, Value::boolean(true));
    code_.place(after);
    return truth;
}

Register ExpressionCompiler::conditional(const Tree& tree, const Element* expected) {
    const Register value = code_.allocate();
    const Label otherwise = code_.newLabel();
    const Label after = code_.newLabel();
    jumpIf(false, tree.parts[0], otherwise);
    emitInto(value, tree.parts[1], expected);
    code_.jump(Opcode::Jump, after);
    code_.place(otherwise);
    emitInto(value, tree.parts[2], expected);
    code_.place(after);
    return value;
}

Register ExpressionCompiler::block(const Tree& tree, const Element* expected) {
    if (tree.parts.empty())
        return code_.constant({});
    const std::size_t outer = locals_.size();
    for (const Tree& statement : Trees(tree.parts).first(tree.parts.size() - 1))
        statement.is(Kind::Declaration) ? static_cast<void>(declare(statement)) : perform(statement);
    const Register value = emit(tree.parts.back(), expected);
    locals_.resize(outer);
    return value;
}

void ExpressionCompiler::perform(const Tree& statement) {
    const Register mark = code_.top();
    emit(statement);
    code_.releaseFrom(mark);
    requireEffect(statement);
}

/// A value that is thrown away shows a mistake: `x == 1;`, or `list.add(x);` meant to change the list.
void ExpressionCompiler::requireEffect(const Tree& statement) {
    const auto refuse = [&] {
        fail(statement, "syntax", "this statement has no effect", "assign its value to something");
    };
    switch (statement.kind) {
    case Kind::Block:
        if (!statement.parts.empty())
            requireEffect(statement.parts.back());
        break;
    case Kind::Conditional:
        requireEffect(statement.parts[1]);
        requireEffect(statement.parts[2]);
        break;
    case Kind::Constant: return statement.constant.empty() ? void() : refuse();
    case Kind::Method:
        if (!statement.text.starts_with("print") && statement.text != "log" &&
            operationsNamed(statement.text, statement.parts.size() - 1).empty())
            refuse();
        break;
    case Kind::String:
    case Kind::Name:
    case Kind::Self:
    case Kind::Operator:
    case Kind::Suffix:
    case Kind::Sequence:
    case Kind::Index:
    case Kind::Navigation: return refuse();
    case Kind::Arrow: return statement.parts.size() > 1 && isIterator(statement.text) ? void() : refuse();
    default: break;
    }
}

Register ExpressionCompiler::loop(const Tree& tree) {
    const Label start = code_.newLabel();
    const LoopLabels labels{code_.newLabel(), code_.newLabel()};
    code_.place(start);
    jumpIf(false, tree.parts[0], labels.exit);
    loops_.push_back(labels);
    perform(tree.parts[1]);
    loops_.pop_back();
    code_.place(labels.next);
    perform(tree.parts[2]);
    code_.jump(Opcode::Repeat, start);
    code_.place(labels.exit);
    return code_.constant({});
}

Register ExpressionCompiler::forEach(const Tree& tree) {
    const LoopLabels labels{code_.newLabel(), code_.newLabel()};
    // The body may assign to the variable that holds the sequence.
    iterate(copyOf(emit(tree.parts[1])), Trees(tree.parts).first(1), [&](Register /*item*/) {
        loops_.push_back(labels);
        perform(tree.parts[2]);
        loops_.pop_back();
        code_.place(labels.next);
    });
    code_.place(labels.exit);
    return code_.constant({});
}

Register ExpressionCompiler::leave(const Tree& tree) {
    if (tree.is(Kind::Return)) {
        emitInto(result_, tree.parts[0]);
        code_.jump(Opcode::Jump, end_);
    } else if (loops_.empty()) {
        fail(tree, "syntax", "this is not inside a loop");
    } else {
        code_.jump(Opcode::Jump, tree.is(Kind::Break) ? loops_.back().exit : loops_.back().next);
    }
    return result_;
}

void ExpressionCompiler::forEachItem(Register values, const Visit& visit) {
    const Register position = code_.constant(Value::integer(0));
    const Register item = code_.allocate();
    const Label start = code_.newLabel();
    const Label after = code_.newLabel();
    const auto fetch = [&] {
        code_.operate(Opcode::ItemAt, item, values, position);
        code_.jump(Opcode::JumpIfEmpty, after, item);
    };
    // Tested at both ends, so that navigating from one value never counts as a step.
    fetch();
    code_.place(start);
    visit(item);
    code_.increment(position);
    fetch();
    code_.jump(Opcode::Repeat, start);
    code_.place(after);
    code_.releaseFrom(position);
}

} // namespace expression

CompiledExpression Compiler::expression(std::string_view text, const Scope& scope) {
    // A label never decides whether a text is run, but it settles what two languages read differently.
    const std::string language = toLower(scope.element ? scope.element->text("language").value_or("") : "");
    try {
        const expression::Tree tree = expression::parse(
            text, {.isBody = scope.isBody, .hasFloorDivision = language.find("ython") != std::string::npos});
        return expression::ExpressionCompiler(*this, scope, text, tree, language == "alf" ? 1 : 0).compile();
    } catch (Error& error) {
        if (scope.element && error.diagnostic().location.file.empty())
            error.diagnostic().location = scope.element->location();
        throw;
    }
}

} // namespace fumlvm
