#include "vm/compile/compiler.h"

#include "vm/actions/actions.h"
#include "vm/compile/activity/compiler.h"
#include "vm/compile/code_builder.h"
#include "vm/compile/contexts.h"
#include "vm/compile/cycles.h"
#include "vm/compile/front_end.h"
#include "vm/compile/machine/compiler.h"
#include "vm/compile/sketch.h"
#include "vm/compile/structure/compiler.h"
#include "vm/model/alf.h"
#include "vm/model/circularity.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm {
namespace {

void turnIntoProblem(Routine& routine, Diagnostic problem) {
    if (problem.location.file.empty() && routine.element)
        problem.location = routine.element->location();
    routine.kind = Routine::Kind::Native;
    routine.takesContext = false;
    routine.native = {[problem](Call&) { throw Error(problem); }};
    routine.problem = std::move(problem);
    routine.code.reset();
    routine.activity.reset();
    routine.machine.reset();
}

Error cannotRun(const Element& behavior) {
    return {"unsupported",
            fmt::format("'{}' is a {}, which cannot be run", behavior.label(),
                        behavior.text("metaclass").value_or(nameOf(behavior.metaclass()))),
            "describe the behavior as an activity or a state machine", behavior.location()};
}

} // namespace

Compiler::Compiler(const Model& model, const Registry& registry, CompileOptions options)
    : model_(model), registry_(registry), options_(std::move(options)) {}

Compiler::~Compiler() = default;

StructureCompiler& Compiler::structure() {
    if (!structure_)
        structure_ = std::make_unique<StructureCompiler>(*this, program_->blueprints);
    return *structure_;
}

FrontEnd* Compiler::frontEnd() {
    if (!frontEnd_ && registry_.frontEnd())
        frontEnd_ = registry_.frontEnd()(*this);
    return frontEnd_.get();
}

const ModelIndex& Compiler::index() {
    return index_ ? *index_ : index_.emplace(model_);
}

const Program& Compiler::finish() {
    const bool hasNewRoutines = !pending_.empty();
    while (!pending_.empty()) {
        const auto [routine, build] = std::move(pending_.front());
        pending_.pop_front();
        try {
            build(*routine);
        } catch (const Error& error) {
            giveUp(*routine, error);
        }
    }
    for (const Index index : hasNewRoutines ? circularDefinitions(*program_) : Indices()) {
        Routine& routine = program_->routines[index];
        turnIntoProblem(
            routine, {.code = "cyclic-definition",
                      .message = fmt::format("the value of '{}' depends on itself", routine.element->label()),
                      .remedy = "break the cycle"});
    }
    return *program_;
}

Routine& Compiler::addRoutine(Routine::Kind kind, const Element* element, std::size_t inputs,
                              std::size_t outputs) {
    Routine& routine = program_->routines.emplace_back();
    routine.kind = kind;
    routine.index = static_cast<Index>(program_->routines.size() - 1);
    routine.element = element;
    routine.inputs = static_cast<Index>(inputs);
    routine.outputs = static_cast<Index>(outputs);
    return routine;
}

const Routine& Compiler::addNative(Native native, std::size_t inputs, std::size_t outputs,
                                   bool takesContext) {
    Routine& routine = addRoutine(Routine::Kind::Native, nullptr, inputs, outputs);
    routine.native = std::move(native);
    routine.takesContext = takesContext;
    return routine;
}

const Routine& Compiler::addCode(std::unique_ptr<Code> code, const Element* element, std::size_t inputs,
                                 std::size_t outputs) {
    Routine& routine = addRoutine(Routine::Kind::Code, element, inputs, outputs);
    routine.code = std::move(code);
    routine.addsDepth = false;
    return routine;
}

const Routine& Compiler::addProblem(const Error& error, std::size_t inputs, std::size_t outputs) {
    Routine& routine = addRoutine(Routine::Kind::Native, nullptr, inputs, outputs);
    turnIntoProblem(routine, error.diagnostic());
    return routine;
}

const Routine& Compiler::deferred(Purpose purpose, const Element* element, Routine::Kind kind,
                                  std::size_t inputs, std::size_t outputs, Builder build) {
    const Routine*& known = routines_[{purpose, element}];
    if (known)
        return *known;
    Routine& routine = addRoutine(kind, element, inputs, outputs);
    known = &routine;
    // Callers look into a native, for its intrinsics, so it cannot wait. It calls nothing.
    if (kind != Routine::Kind::Native) {
        pending_.emplace_back(&routine, std::move(build));
        return routine;
    }
    try {
        build(routine);
    } catch (const Error& error) {
        giveUp(routine, error);
    }
    return routine;
}

void Compiler::giveUp(Routine& routine, const Error& error) {
    if (standInIfUnfinished(*this, routine, error.diagnostic()))
        return;
    Diagnostic problem = error.diagnostic();
    if (routine.element && routine.element->is(Metaclass::OpaqueBehavior))
        suggestSketch(problem);
    turnIntoProblem(routine, std::move(problem));
}

Value Compiler::string(std::string_view text) {
    return program_->strings.emplace_back(Value::string(program_->constants, text)).borrowed();
}

const Routine& Compiler::behavior(const Element& behavior) {
    if (const auto known = routines_.find({Purpose::Behavior, &behavior}); known != routines_.end())
        return *known->second;
    const auto compile = [&](Routine::Kind kind, Builder build) -> const Routine& {
        return deferred(Purpose::Behavior, &behavior, kind, inputsOf(behavior).size(),
                        outputsOf(behavior).size(), std::move(build));
    };
    if (const NativeBehavior* bound = registry_.find(behavior))
        return compile(Routine::Kind::Native, [&](Routine& routine) {
            routine.native = bound->native;
            routine.takesContext = behavior.is(Metaclass::Operation);
        });
    if (behavior.is(Metaclass::Activity) || behavior.is(Metaclass::OpaqueBehavior))
        return compile(behavior.is(Metaclass::Activity) ? Routine::Kind::Activity : Routine::Kind::Code,
                       [this, &behavior](Routine& routine) { buildBehavior(routine, contextOf(behavior)); });
    if (behavior.is(Metaclass::StateMachine))
        return compile(Routine::Kind::StateMachine, [this, &behavior](Routine& routine) {
            routine.machine = compileStateMachine(*this, behavior);
        });
    return compile(Routine::Kind::Native, [&](Routine&) {
        throw behavior.is(Metaclass::Unresolved) ? missingReference(behavior, "definition", &behavior)
                                                 : cannotRun(behavior);
    });
}

const Routine* Compiler::borrowing(const Element& behavior, const Element& context) {
    const auto [known, isNew] = borrowers_[&behavior].try_emplace(&context, nullptr);
    if (!isNew || !hasFeatures(context) || registry_.find(behavior) ||
        !needsContext(*this, behavior, context))
        return known->second;
    Routine& routine =
        addRoutine(behavior.is(Metaclass::Activity) ? Routine::Kind::Activity : Routine::Kind::Code,
                   &behavior, inputsOf(behavior).size(), outputsOf(behavior).size());
    pending_.emplace_back(&routine, [this, &context](Routine& built) { buildBehavior(built, &context); });
    return known->second = &routine;
}

bool Compiler::borrows(const Element& behavior) const {
    const auto found = borrowers_.find(&behavior);
    return found != borrowers_.end() &&
           std::ranges::any_of(found->second, [](const auto& entry) { return entry.second != nullptr; });
}

void Compiler::buildBehavior(Routine& routine, const Element* context) {
    if (routine.kind == Routine::Kind::Activity)
        routine.activity = ActivityCompiler(*this, *routine.element, context).compile();
    else if (!alfBodyOf(*routine.element).empty() && frontEnd())
        buildAlfBehavior(routine, context);
    else
        buildOpaqueBehavior(routine, context);
}

void Compiler::buildAlfBehavior(Routine& routine, const Element* context) {
    preferringAlf(
        *routine.element, [&] { routine.code = frontEnd()->behavior(*routine.element, context); },
        [&] { buildOpaqueBehavior(routine, context); });
}

void Compiler::buildOpaqueBehavior(Routine& routine, const Element* context) {
    const Element& behavior = *routine.element;
    const Elements inputs = inputsOf(behavior);
    const Elements outputs = outputsOf(behavior);
    CodeBuilder code(&behavior, inputs.size());
    // Each parameter is a variable, held in a register of its own.
    Scope scope{.element = &behavior, .context = context, .isBody = true};
    for (const Element* output : outputs)
        if (outputs.size() == 1 || directionOf(*output) == Direction::Return)
            scope.resultType = output->ref("type");
    std::map<const Element*, Register> registers;
    const Elements parameters = effectiveParametersOf(behavior);
    for (const Element* parameter : parameters) {
        const auto input = std::ranges::find(inputs, parameter);
        const Register held =
            input == inputs.end() ? code.constant({}) : static_cast<Register>(1 + (input - inputs.begin()));
        if (const Routine* fit = input == inputs.end() ? nullptr : conversion(parameter->ref("type")))
            code.move(held, code.call(*fit, {CodeBuilder::context, held}));
        registers[parameter] = held;
        scope.variables.push_back({std::string(parameter->name()), parameter->ref("type"), parameter});
    }
    const CompiledExpression body = this->body(behavior, scope, !outputs.empty());
    Operands operands{CodeBuilder::context};
    for (const std::size_t read : body.reads)
        operands.push_back(registers[parameters[read]]);
    const Register value = code.call(*body.routine, operands);
    for (const Element* output : outputs)
        if (directionOf(*output) == Direction::Return ||
            (outputs.size() == 1 && directionOf(*output) == Direction::Out))
            code.move(registers[output], value);
    for (std::size_t i = 0; i < body.writes.size(); ++i)
        code.move(registers[parameters[body.writes[i]]], static_cast<Register>(value + 1 + i));
    Operands results;
    for (const Element* output : outputs) {
        const Routine* fit = conversion(output->ref("type"));
        results.push_back(fit ? code.call(*fit, {CodeBuilder::context, registers[output]})
                              : registers[output]);
    }
    code.returnValues(results);
    routine.code = code.finish();
}

CompiledExpression Compiler::body(const Element& opaque, const Scope& scope, bool mustGiveValues) {
    const std::vector<std::string_view> texts = opaque.texts("body");
    if (bodyOf(opaque).empty() && mustGiveValues)
        throw Error("unsupported",
                    fmt::format("'{}' has no body, and no native implements it", opaque.label()),
                    "write its body as an expression, or load a plug-in with --plugin", opaque.location());
    if (bodyOf(opaque).empty())
        return {&addNative(actions::warn("sketch",
                                         fmt::format("'{}' has no body, so it does nothing", opaque.label()),
                                         "give it a body or a behavior"),
                           0, 1)};
    // The language label is unreliable, so the first body that compiles is the one.
    std::optional<Error> firstFailure;
    for (const std::string_view text : texts) {
        try {
            if (!trim(text).empty())
                return expression(text, scope);
        } catch (const Error& error) {
            firstFailure = firstFailure.value_or(error);
        }
    }
    throw asUnsupported(*firstFailure, opaque);
}

Error asUnsupported(Error error, const Element& opaque) {
    Diagnostic& diagnostic = error.diagnostic();
    if (error.isOfSource() && isFromAlf(opaque))
        return error;
    if (error.isOfSource()) {
        diagnostic.code = "unsupported";
        diagnostic.message = "this text cannot be run as Alf: " + diagnostic.message;
        return Error(diagnostic);
    }
    if (diagnostic.code == "syntax" || diagnostic.code == "unknown-name") {
        diagnostic.code = "unsupported";
        diagnostic.message = "this text cannot be run as an expression: " + diagnostic.message;
        if (diagnostic.remedy.empty())
            diagnostic.remedy = "write it as an expression over the pins, parameters and attributes in scope";
    }
    if (diagnostic.location.file.empty())
        diagnostic.location = opaque.location();
    return error;
}

void Compiler::instantiates(const Element& classifier) {
    if (instantiated_.contains(&classifier))
        return;
    if (!options_.isSketch)
        refuseCircularity(classifier);
    instantiated_.insert(&classifier);
    for (const Element* ancestor : ancestorsOf(classifier))
        if (const Element* own = classifierBehaviorOf(*ancestor))
            program_->classifierBehaviors.emplace(ancestor, &behavior(*own));
}

const Routine& Compiler::start(const Element* type, Index inputs) {
    return addRoutine(Routine::Kind::Start, type, inputs, 0);
}

const Routine* Compiler::conversion(const Element* type) {
    if (!type)
        return nullptr;
    const auto [entry, isNew] = conversions_.try_emplace(type, nullptr);
    if (!isNew)
        return entry->second;
    try {
        if (std::optional<Native> native = registry_.conversionTo(*type)) {
            Routine& routine = addRoutine(Routine::Kind::Native, type, 1, 1);
            routine.native = std::move(*native);
            entry->second = &routine;
        }
    } catch (const Error& error) {
        entry->second = &addProblem(error, 1, 1);
    }
    return entry->second;
}

} // namespace fumlvm
