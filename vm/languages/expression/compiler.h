#pragma once

#include "vm/compile/code_builder.h"
#include "vm/compile/compiler.h"
#include "vm/languages/expression/syntax.h"

#include <set>

namespace fumlvm::expression {

/// The variables without a declared type that are assigned values of several static types.
struct VaryingVariables {
    std::set<std::string_view> names;
    bool isAll = false;

    bool allows(std::string_view name) const { return !isAll && !names.contains(name); }
};

/// Turns one syntax tree into register code. Use it through Compiler::expression.
///
/// A function that gives a Register has emitted the code for a value. That register may be a
/// variable's own, so it is only to be read.
class ExpressionCompiler {
public:
    /// If compile() adds to `varying`, its code rests on a wrong assumption, and must be made again.
    ExpressionCompiler(Compiler& compiler, const Scope& scope, std::string_view source, const Tree& root,
                       const Dialect& dialect, VaryingVariables& varying);

    CompiledExpression compile();

private:
    using Kind = Tree::Kind;
    using Label = CodeBuilder::Label;
    using Trees = std::span<const Tree>;
    /// Emits the code for one item of a sequence.
    using Visit = std::function<void(Register item)>;
    /// Emits a jump to `skip` for an item that is not wanted.
    using Filter = std::function<void(Register item, Label skip)>;

    struct Local {
        std::string_view name;
        Register held = 0;
        const Element* type = nullptr;
        std::optional<std::size_t> variable; ///< Its position in the scope, if it comes from there.
        /// Where it was first assigned, if nothing declares it.
        const Tree* introduction = nullptr;
        bool isVisible = true;
        bool isRead = false;
        StaticType known = StaticType::Unknown;
        bool isAssumed = false; ///< `known` is only that of its first value.
    };

    /// What a loop visits: the values in a register, or the Integers from that to `last`.
    struct Items {
        Register values = 0;
        std::optional<Register> last;
    };

    struct LoopLabels {
        Label next;
        Label exit;
    };

    // compiler.cpp: values, control and statements.
    void reserveUndeclared(const Tree& tree);
    /// `expected` is the type that the place calls for. It tells enumeration literals apart.
    Register emit(const Tree& tree, const Element* expected = nullptr);
    Register emitByKind(const Tree& tree, const Element* expected);
    void emitInto(Register to, const Tree& tree, const Element* expected = nullptr);
    Operands emitAll(Trees trees);
    Register copyOf(Register value);
    void set(Register to, const Value& value);
    void append(Register to, Register more);
    Register invoke(Native native, Operands arguments);
    Register operation(const Tree& tree);
    Register needed(const Tree& tree, Register value, std::string_view usualType);
    Register withSuffix(const Tree& tree);
    void warnOfNameInUnit(const Tree& suffix);
    Register compound(const Tree& tree);
    /// Jumps if the condition has that value, and otherwise goes on.
    void jumpIf(bool value, const Tree& condition, Label target);
    Register truthOf(const Tree& condition);
    Register conditional(const Tree& tree, const Element* expected);
    Register block(const Tree& tree, const Element* expected);
    void perform(const Tree& statement);
    void requireEffect(const Tree& statement);
    Register loop(const Tree& tree);
    Register forEach(const Tree& tree);
    Register leave(const Tree& tree);
    [[noreturn]] void fail(const Tree& at, std::string code, std::string_view message,
                           std::string remedy = {}) const;

    // names.cpp: what names mean, and assignment.
    Local* findLocal(std::string_view name);
    Register declare(const Tree& declaration, std::optional<Register> value = {});
    Register self(const Tree& at);
    Register name(const Tree& tree, const Element* expected);
    Register modelValue(const Tree& at, std::string_view name, const Element* expected);
    const Element* findInModel(const Tree& at, std::string_view name,
                               const std::function<bool(const Element&)>& suits);
    const Element* findType(const Tree& at, std::string_view name);
    const Element& typeNamed(const Tree& at, std::string_view name);
    bool namesValue(const Tree& tree);
    Elements propertiesNamed(std::string_view name);
    Elements operationsNamed(std::string_view name, std::size_t inputs);
    const Element* featureOfSelf(const Elements& features) const;
    Elements propertiesMeantBy(const Tree& tree);
    const Element* declaredTypeOf(const Tree& tree);
    bool mayMeetKinds(const Tree& tree);
    Register keepingKind(const Tree& target, Register value);
    StaticType typeOfTarget(const Tree& target);
    Register assignment(const Tree& tree);
    void store(const Tree& target, Register value);
    void storeAttribute(const Tree& target, Register value);
    Register fitted(Register value, const Element* type);
    [[noreturn]] void unknown(const Tree& at, std::string_view what, std::string_view name);

    // calls.cpp: functions, navigation and operations.
    bool isFunction(std::string_view name, std::size_t arguments);
    bool takesSequence(std::string_view name, std::size_t arguments);
    Register function(const Tree& at, std::string_view name, const Operands& arguments);
    Register builtIn(const Tree& at, std::string_view name, const Operands& arguments);
    const Element* findBehavior(const Tree& tree);
    Register call(const Tree& tree);
    Register dataValue(const Tree& tree, const Element& type);
    void refuseArguments(const Tree& tree, std::size_t count);
    static Register callRoutine(CodeBuilder& code, const Routine& routine, const Element& signature,
                                const Operands& operands);
    Register stateTest(const Tree& at, Register object, Trees arguments);
    Register typeTest(const Tree& at, Register value, Trees arguments);
    Register allInstances(const Element& classifier);
    std::optional<Register> staticMember(const Tree& tree);
    Register member(const Tree& tree);
    bool isSurelyMany(const Tree& tree);
    Register memberOfEach(const Tree& tree, const Elements& features, Operands operands);
    std::optional<Register> implicitMember(const Tree& tree, const Elements& features, Trees arguments);
    Register callFeature(std::string_view name, Elements features, const Operands& operands,
                         bool writes = false);
    const Routine& routineFor(const Element& feature, bool writes);

    // alh.cpp: what only Cameo's helper can do.
    Register helperCall(const Tree& tree);
    Register helperInstance(const Tree& name);
    Register simulationTime(const Tree& at);
    bool namesQuantity(const Tree& tree);

    // iterators.cpp: what follows an arrow.
    static bool isIterator(std::string_view name);
    static bool isFold(std::string_view name);
    std::string arrowSpelling(const Tree& tree);
    Register arrow(const Tree& tree);
    Items itemsOf(const Tree& source);
    void forEachItem(Register values, const Visit& visit);
    void forEachInteger(Register first, Register last, const Visit& visit);
    void forEachOf(const Items& items, const Visit& visit);
    Register iterator(const Tree& tree, Trees variables);
    void iterate(const Items& items, Trees variables, const Visit& visit);
    Register collect(const Items& items, Trees variables, const Tree& body);
    Register select(const Items& items, Trees variables, const Filter& filter);
    Register search(const Tree& tree, const Items& items, Trees variables);
    Register quantify(const Items& items, Trees variables, const Tree& body, bool isUniversal);
    Register accumulate(const Tree& tree, const Items& items, Trees variables);
    Register closure(const Items& items, Trees variables, const Tree& body);
    Register fold(const Tree& at, std::string_view name, const Items& items);

    // collections.cpp: what depends on the kind of a collection.
    Register sequence(const Tree& tree, const Element* expected);
    std::optional<Register> collectionOperator(const Tree& tree, const Operands& operands);
    Register ofCollection(const Tree& tree, std::string_view spelling, Operands operands);

    // typing.cpp: static types.
    /// Of a tree that has been emitted.
    StaticType typeOf(const Tree& tree) const;
    /// Notes the tree's type, and gives `value` back.
    Register typed(const Tree& tree, StaticType type, Register value);
    StaticType typeOfValues(const Element* type);
    StaticType typeOfElement(const Element& element);
    StaticType typeOfFeatures(const Elements& features);
    StaticType typeOfMember(const Tree& tree);
    StaticType typeOfEither(const Tree& one, const Tree& other) const;
    StaticType inferType(const Tree& tree);
    bool isBoolean(const Tree& tree);
    void assume(Local& local, StaticType type);
    void noteAssignment(const Local& local, StaticType type);

    // dialects/emission.cpp: what other languages do in their own way.
    const Native* ownFunction(std::string_view spelling, std::size_t arguments);
    Register foreignOperation(const Tree& tree, const Operands& operands);
    std::optional<Register> listOperation(const Tree& tree, const Operands& operands);
    Register selection(const Tree& tree);
    Register asCondition(const Tree& tree, Register value);
    Register converted(Register value, StaticType from, StaticType to, bool isCast = false);
    Register castOperand(const Tree& tree);
    Register indexed(const Tree& tree);
    std::optional<Register> foreignCall(const Tree& tree, std::string_view spelling, Trees arguments,
                                        const Operands& operands);

    Compiler& compiler_;
    const Scope& scope_;
    std::string_view source_;
    const Tree& root_;
    const Dialect& dialect_;
    VaryingVariables& varying_;
    CompiledExpression compiled_;
    CodeBuilder code_;
    Register result_ = code_.allocate();
    Label end_ = code_.newLabel();
    std::vector<Local> locals_;
    /// The items of the enclosing iterators that have no variable, outermost first.
    std::vector<Register> implicitItems_;
    std::vector<LoopLabels> loops_;
    std::optional<bool> meetsKinds_; ///< mayMeetKinds of the whole text, once it has been asked.
    std::unordered_map<const Tree*, StaticType> types_;
    bool isFlattened_ = false; ///< The collection literal that comes next is flattened at once.
};

/// The classifier whose instances have a feature. An association's own end belongs to the type opposite.
const Element* holderOf(const Element& feature);
/// The output that is the value of a call: the return parameter, or else the first. Null if there is none.
const Element* resultParameterOf(const Element& signature);

} // namespace fumlvm::expression
