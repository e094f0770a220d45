#pragma once

#include "vm/compile/answers.h"
#include "vm/compile/model_index.h"
#include "vm/compile/scope.h"
#include "vm/native/registry.h"

namespace fumlvm {

class FrontEnd;
class StructureCompiler;

struct CompileOptions {
    /// Evaluate preconditions, postconditions and, after each method, its class's invariants.
    bool checksConstraints = false;
    /// Read unfinished diagrams as their authors meant them: see sketch.h.
    bool isSketch = false;
    std::vector<std::string> choices; ///< See Answers.
    // For a debugger.
    bool keepsInputs = false;       ///< An activity's parameters keep the values that they pass on.
    bool asksAtOpenChoices = false; ///< See OpenChoices::ask. No scheduler can then decide there.
};

/// Turns the elements of a model into the routines of a program: those that are asked for, and all
/// that they can reach. A mistake in the model does not make these functions throw. It becomes a
/// routine with a `problem`, which faults when a run gets there.
class Compiler {
public:
    /// Throws a bad-input Error if one of the choices fits nothing in the model.
    Compiler(const Model& model, const Registry& registry, CompileOptions options = {});
    Compiler(Compiler&&) = delete;
    ~Compiler();

    const Model& model() const { return model_; }
    const Registry& registry() const { return registry_; }
    const CompileOptions& options() const { return options_; }
    const ModelIndex& index();
    StructureCompiler& structure();
    /// Null if the registry has none.
    FrontEnd* frontEnd();
    const Answers& answers() const { return answers_; }

    /// Compiles what is still to do. No routine may be run before this.
    const Program& finish();

    /// `element` is a behavior, an operation, an active class, a system, an instance of one, or a simulation
    /// configuration; throws Error for anything else.
    Entry entry(const Element& element);

    const Routine& behavior(const Element& behavior);
    /// A behavior as an action calls it. A library function of numbers then takes native values too, by
    /// leaving them to the functions of the same spelling: fUML's `+` adds quantities.
    const Routine& called(const Element& behavior);
    /// A behavior of no class that names its caller's features, as compiled for that caller. Null for any
    /// other.
    const Routine* borrowing(const Element& behavior, const Element& context);
    /// Whether borrowing() has given a routine for it.
    bool borrows(const Element& behavior) const;
    /// Dispatches on the context's type.
    const Routine& operation(const Element& operation);
    /// Starts the behavior that `type` has, or if that is null, those of the context's classes.
    const Routine& start(const Element* type, Index inputs);

    /// Gives the context's values for an attribute or association end, which may be derived.
    const Routine& reader(const Element& property);
    /// Replaces the context's values for a property by its one input, and gives the context back:
    /// for a data value, as a changed copy.
    const Routine& writer(const Element& property);
    /// A value specification's values, evaluated in the context.
    const Routine& value(const Element& specification);
    /// Makes an instance from one input for each of the attributes.
    const Routine& constructor(const Elements& classifiers, const Elements& attributes);
    /// A new instance, with its attributes' default values if those are wanted.
    const Routine& instance(const Element& classifier, bool withDefaults);
    /// What a missing input of that type gets: 0, false, "", the first literal, or a new instance
    /// with one such value in each attribute. `type` may be null.
    const Routine& placeholder(const Element* type);
    /// Makes its one input fit a declared type; null where there is nothing to do.
    const Routine* conversion(const Element* type);
    /// Whichever library function of that spelling accepts the arguments; null if there is none
    /// with that many. Argument 0 is passed as the context, so that it can be a Dispatch's fallback.
    const Routine* overloads(std::string_view spelling, std::size_t arguments);

    /// Throws Error (syntax, unknown-name, unknown-unit...) if the text does not parse and resolve.
    CompiledExpression expression(std::string_view text, const Scope& scope);

    /// For a text that may well be prose.
    std::optional<CompiledExpression> tryExpression(std::string_view text, Scope scope);

    /// As expression(), for the body of an opaque element. Prose is `unsupported`, and so is a missing body
    /// where values are needed; elsewhere that only warns.
    CompiledExpression body(const Element& opaque, const Scope& scope, bool mustGiveValues);

    // The parts from which routines are made.
    Routine& addRoutine(Routine::Kind kind, const Element* element, std::size_t inputs, std::size_t outputs);
    const Routine& addNative(Native native, std::size_t inputs, std::size_t outputs,
                             bool takesContext = false);
    /// For code that is only a part of another routine, as an expression is.
    const Routine& addCode(std::unique_ptr<Code> code, const Element* element, std::size_t inputs,
                           std::size_t outputs);
    const Routine& addProblem(const Error& error, std::size_t inputs, std::size_t outputs);
    /// A String constant that lives as long as the program.
    Value string(std::string_view text);
    /// The value of a literal or enumeration literal; nothing if it takes a routine. Throws Error if
    /// it is malformed.
    std::optional<Value> literal(const Element& specification);
    /// Whether a LiteralString stands where no String fits, as "3 m" does for a Length.
    bool isExpressionInString(const Element& specification);
    /// A property's default value or derivation, unless it is blank.
    static const Element* derivationOf(const Element& property);
    /// Whether reading it evaluates its derivation. A number that is bound is only where its value starts.
    bool isDerived(const Element& property);
    /// Notes that objects of this class can exist, and so be started.
    void instantiates(const Element& classifier);

private:
    friend class StructureCompiler;

    enum class Purpose : std::uint8_t {
        Behavior,
        Call,
        Operation,
        Reader,
        Writer,
        Value,
        Instance,
        Defaults,
        Placeholder,
        Builder,
        Filler,
        SharedObject,
        Delegation,
    };
    using Builder = std::function<void(Routine&)>;

    /// The one routine for an element and purpose. It is filled in later, by `build`, so that
    /// recursion in the model is no recursion here.
    const Routine& deferred(Purpose purpose, const Element* element, Routine::Kind kind, std::size_t inputs,
                            std::size_t outputs, Builder build);
    const Routine& method(const Element& operation, const Element& called);
    void buildBehavior(Routine& routine, const Element* context);
    void buildAlfBehavior(Routine& routine, const Element* context);
    void buildOpaqueBehavior(Routine& routine, const Element* context);
    void giveUp(Routine& routine, const Error& error);
    std::optional<Value> untypedLiteral(const Element& specification);
    /// What the type of a value specification itself asks for, such as a unit; null if nothing.
    const Routine* ownConversion(const Element& specification);
    void buildValue(Routine& routine);
    void buildInstanceValue(Routine& routine);

    const Model& model_;
    const Registry& registry_;
    CompileOptions options_;
    Answers answers_{model_, options_.choices};
    std::unique_ptr<Program> program_ = std::make_unique<Program>();
    std::optional<ModelIndex> index_;
    std::unique_ptr<StructureCompiler> structure_;
    std::unique_ptr<FrontEnd> frontEnd_;
    std::map<std::pair<Purpose, const Element*>, const Routine*> routines_;
    /// By behavior and context.
    std::map<const Element*, std::map<const Element*, const Routine*>> borrowers_;
    std::unordered_map<const Element*, const Routine*> conversions_;
    std::map<std::pair<std::string, std::size_t>, const Routine*> overloads_;
    std::deque<std::pair<Routine*, Builder>> pending_;
    std::set<const Element*> instantiated_;
    std::size_t sharedValues_ = 0;
};

/// Text that is no expression is, to a run, something that it does not support.
Error asUnsupported(Error error, const Element& opaque);

} // namespace fumlvm
