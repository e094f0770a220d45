#include "vm/languages/expression/compiler.h"

#include "vm/actions/actions.h"
#include "vm/compile/sketch.h"
#include "vm/languages/expression/natives.h"
#include "vm/model/uml.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>

namespace fumlvm::expression {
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

void addToOutline(const Tree& tree, TextOutline& outline) {
    using Kind = Tree::Kind;
    const auto isOfSelf = [](const Tree& part) {
        return part.is(Kind::Navigation) && part.parts[0].is(Kind::Self);
    };
    outline.returns = outline.returns || tree.is(Kind::Return);
    if (tree.is(Kind::Navigation))
        (isOfSelf(tree) ? outline.featuresOfSelf : outline.featuresOfOthers).push_back(tree.text);
    if (tree.is(Kind::Assignment) && tree.text.empty() && isOfSelf(tree.parts[0]) &&
        tree.parts[1].is(Kind::Name) && tree.parts[0].text == tree.parts[1].text)
        outline.copiedToSelf.push_back(tree.parts[1].text);
    for (const Tree& part : tree.parts)
        addToOutline(part, outline);
}

} // namespace

ExpressionCompiler::ExpressionCompiler(Compiler& compiler, const Scope& scope, std::string_view source,
                                       const Tree& root, const Dialect& dialect, VaryingVariables& varying)
    : compiler_(compiler), scope_(scope), source_(source), root_(root), dialect_(dialect), varying_(varying),
      compiled_{.reads = variablesMentioned(root, scope)},
      code_(scope.site ? scope.site : scope.element, compiled_.reads.size()) {}

CompiledExpression ExpressionCompiler::compile() {
    code_.setSource(source_);
    for (const std::size_t read : compiled_.reads) {
        const Scope::Variable& variable = scope_.variables[read];
        locals_.push_back({variable.name, static_cast<Register>(1 + locals_.size()), variable.type, read});
        locals_.back().known =
            variable.element ? typeOfElement(*variable.element) : typeOfValues(variable.type);
    }
    if (root_.is(Kind::Block) && root_.parts.empty() && !scope_.isBody)
        fail(root_, "syntax", "expected a value, but the text ends");
    reserveUndeclared(root_);
    emitInto(result_, root_);
    code_.place(end_);
    if (scope_.isCondition && compiler_.options().isSketch && !dialect_.has(Dialect::Truthiness))
        code_.move(result_,
                   needed(root_.is(Kind::Block) && root_.parts.size() == 1 ? root_.parts.front() : root_,
                          result_, "Boolean"));
    if (scope_.isCondition && dialect_.has(Dialect::Truthiness))
        code_.move(result_, asCondition(root_, result_));
    const bool isConverted = scope_.isBody && dialect_.has(Dialect::AssignmentTruncates) && scope_.element &&
                             scope_.element->is(Metaclass::Behavior);
    if (const Element* returned = isConverted ? resultParameterOf(*scope_.element) : nullptr;
        returned && directionOf(*returned) == Direction::Return)
        code_.move(result_, converted(result_, StaticType::Unknown, typeOfElement(*returned)));
    // Pins are often mistyped, so whatever is no whole number flows on as it is.
    if (scope_.resultType && scope_.resultType == compiler_.registry().type("Integer") && mayMeetKinds(root_))
        code_.move(result_, invoke(wholeToIntegers(), {result_}));

    Operands outputs{result_};
    for (const Local& local : locals_) {
        // An assignment that nothing reads is far more often a misspelt attribute than a new variable.
        if (local.introduction && !local.isRead && local.name != "result")
            unknown(*local.introduction, "name", local.name);
    }
    for (const std::size_t written : compiled_.writes)
        outputs.push_back(findLocal(scope_.variables[written].name)->held);
    code_.returnValues(outputs);
    addToOutline(root_, compiled_.outline);
    compiled_.isCondition = scope_.isTrial && isBoolean(root_);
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
    const std::size_t outer = code_.moveTo(tree.offset);
    const Register value = emitByKind(tree, expected);
    code_.moveTo(outer);
    return types_.contains(&tree) ? value : typed(tree, inferType(tree), value);
}

Register ExpressionCompiler::emitByKind(const Tree& tree, const Element* expected) {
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
    case Kind::Compound: return compound(tree);
    case Kind::Cast: return castOperand(tree);
    case Kind::And:
    case Kind::Or: return dialect_.has(Dialect::ConnectivesSelect) ? selection(tree) : truthOf(tree);
    case Kind::Not: return truthOf(tree);
    case Kind::Conditional: return conditional(tree, expected);
    case Kind::Sequence: return sequence(tree, expected);
    case Kind::Range: return invoke(range(), emitAll(tree.parts));
    case Kind::Index: return indexed(tree);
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
    if (tree.text == "??")
        return selection(tree);
    const bool isEquality = tree.text == "=" || tree.text == "===";
    Operands operands = isEquality ? Operands{emit(tree.parts[0], declaredTypeOf(tree.parts[1])),
                                              emit(tree.parts[1], declaredTypeOf(tree.parts[0]))}
                                   : emitAll(tree.parts);
    for (std::size_t i = 0; i < operands.size() && isListed(tree.text, "< <= > >= + - * /"); ++i)
        operands[i] = needed(tree.parts[i], static_cast<Register>(operands[i]), "Integer");
    if (const std::optional<Register> value = collectionOperator(tree, operands))
        return *value;
    return dialect_.has(Dialect::ForeignOperators) ? foreignOperation(tree, operands)
                                                   : function(tree, tree.text, operands);
}

/// In a sketch, what should have given an attribute or variable its value may have been skipped.
Register ExpressionCompiler::needed(const Tree& tree, Register value, std::string_view usualType) {
    if (!compiler_.options().isSketch || scope_.isTyped ||
        (!tree.is(Kind::Name) && !tree.is(Kind::Navigation)) || isSurelyMany(tree))
        return value;
    const Elements properties = propertiesMeantBy(tree);
    const Element* type = declaredTypeOf(tree);
    const Routine& fill =
        orPlaceholder(compiler_, type ? type : compiler_.registry().type(usualType),
                      properties.size() == 1 ? properties.front() : scope_.element,
                      fmt::format("'{}' has no value, so a placeholder is used", tree.text));
    return code_.call(fill, {CodeBuilder::context, value});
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
    warnOfNameInUnit(tree);
    return invoke(std::move(*native), {number});
}

/// Whoever has a variable `t` and writes `2 m/t` may not mean metres per tonne.
void ExpressionCompiler::warnOfNameInUnit(const Tree& suffix) {
    if (source_.substr(suffix.offset).starts_with('['))
        return;
    const std::string_view unit = suffix.text;
    for (std::size_t at = unit.find_first_of("*/"); at != unit.npos; at = unit.find_first_of("*/", at + 1)) {
        const std::string_view name = unit.substr(at + 1, unit.find_first_of("*/^", at + 1) - at - 1);
        if (!findLocal(name) && std::ranges::count(scope_.variables, name, &Scope::Variable::name) == 0 &&
            !featureOfSelf(propertiesNamed(name)))
            continue;
        const Native warning = actions::warn(
            "ambiguous-unit",
            fmt::format("in '{}', {} is read as a unit, and not as the variable", unit, name),
            fmt::format("put blanks around the '{}' for the variable, or write [{}] for the unit", unit[at],
                        unit));
        code_.releaseFrom(code_.call(compiler_.addNative(warning, 0, 0), {CodeBuilder::context}));
        return;
    }
}

/// The sum of the parts, in the unit of the first. Each must be less than 1 in the unit before it.
Register ExpressionCompiler::compound(const Tree& tree) {
    const auto inUnitOf = [&](Register value, const Tree& part) {
        return function(tree, "convertTo", {value, code_.constant(compiler_.string(part.text))});
    };
    Register total = emit(tree.parts.front());
    for (std::size_t i = 1; i < tree.parts.size(); ++i) {
        const Tree& larger = tree.parts[i - 1];
        if (tree.parts[i].text == larger.text)
            fail(tree.parts[i], "syntax", "two parts have the same unit", "put an operator between them");
        const Register part = emit(tree.parts[i]);
        invoke(requireFraction(larger.text), {function(tree, "x", {inUnitOf(part, larger)}), part});
        total = function(tree, "+", {total, inUnitOf(part, tree.parts.front())});
    }
    return total;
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
        const Register tested = emit(condition);
        code_.jump(value ? Opcode::JumpIfTrue : Opcode::JumpIfFalse, target,
                   asCondition(condition, dialect_.has(Dialect::Truthiness)
                                              ? tested
                                              : needed(condition, tested, "Boolean")));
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
    // Under static typing both branches have one type: `c ? 1 : 2.5` is never the Integer 1.
    const StaticType lesser = std::min(typeOf(tree.parts[1]), typeOf(tree.parts[2]));
    const StaticType common = typeOfEither(tree.parts[1], tree.parts[2]);
    return lesser == common || lesser == StaticType::Unknown ? value : converted(value, lesser, common, true);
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
    case Kind::Compound:
    case Kind::Cast:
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
    Items items = itemsOf(tree.parts[1]);
    // The body may assign to the variable that holds the sequence.
    items.values = copyOf(items.values);
    iterate(items, Trees(tree.parts).first(1), [&](Register /*item*/) {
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

} // namespace fumlvm::expression
