// PSCS's default construction, as register code, so that a default value may be any behavior.

#include "vm/assembly/parts.h"
#include "vm/assembly/wiring.h"
#include "vm/compile/code_builder.h"
#include "vm/compile/structure/compiler.h"
#include "vm/compile/structure/distributions.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm {
namespace {

constexpr Register composite = CodeBuilder::context;

Elements classifiersOf(const Element& subject) {
    return subject.metaclass() == Metaclass::InstanceSpecification ? subject.refs("classifier")
                                                                   : Elements{&subject};
}

/// An interaction point that no class or interface describes has the port itself as its type. So has one
/// whose type is its own owner, as some tools write to say that it offers all of that.
const Element& typeOfPart(const Element& part) {
    const Element* type = part.ref("type");
    const bool isDescribed = type && (type->is(Metaclass::Class) || type->is(Metaclass::Interface));
    const bool isOfOwner = part.is(Metaclass::Port) && type == part.owner();
    return isDescribed && !isOfOwner ? *type : part;
}

/// Tools leave empty value specifications behind when a value is deleted.
bool isBlank(const Element& specification, const Element& property) {
    const Element* type = property.ref("type");
    if (specification.is(Metaclass::LiteralString))
        return trim(specification.text("value").value_or("")).empty() && !(type && type->name() == "String");
    if (specification.is(Metaclass::OpaqueExpression))
        return bodyOf(specification).empty() && !specification.ref("behavior");
    return specification.is(Metaclass::LiteralNull) ||
           (specification.is(Metaclass::InstanceValue) && !specification.ref("instance"));
}

Elements withoutBlanks(Elements specifications, const Element& property) {
    std::erase_if(specifications, [&](const Element* each) { return isBlank(*each, property); });
    return specifications;
}

/// How many default construction makes. A bound that is no number is the blueprint's to report.
std::uint32_t countOf(const Element& property) try {
    const bool isBuilt = isPart(property) && withoutBlanks(property.refs("defaultValue"), property).empty();
    return isBuilt ? multiplicityOf(property).lower : 0;
} catch (const Error&) {
    return 0;
}

/// Calls `routine` with each of the objects in a register as its context.
void callOnEach(CodeBuilder& code, const Routine& routine, Register objects) {
    const Register position = code.constant(Value::integer(0));
    const Register object = code.allocate();
    const CodeBuilder::Label next = code.newLabel();
    const CodeBuilder::Label after = code.newLabel();
    code.place(next);
    code.operate(Opcode::ItemAt, object, objects, position);
    code.jump(Opcode::JumpIfEmpty, after, object);
    code.call(routine, {object});
    code.increment(position);
    code.jump(Opcode::Repeat, next);
    code.place(after);
}

struct Visit {
    const Element* classifier;
    Elements parts; ///< Those that are still to be looked at. The last is the one that is.
};

Error containsItself(const std::vector<Visit>& path, const Element& again) {
    constexpr std::size_t mostNamed = 8;
    const auto first = std::ranges::find(path, &again, &Visit::classifier);
    std::vector<std::string> steps;
    for (auto step = first; step != path.end() && steps.size() <= mostNamed; ++step)
        steps.push_back(steps.size() == mostNamed
                            ? "…"
                            : fmt::format("{}.{}", step->classifier->label(), step->parts.back()->label()));
    return {"cyclic-definition",
            fmt::format("'{}' contains itself, through {}", again.label(), join(steps, " and ")),
            "give one of these parts the lower bound 0, or make it a reference",
            first->parts.back()->location()};
}

} // namespace

/// Writes the code that fills one object.
class Construction {
public:
    Construction(StructureCompiler& structure, const Element& subject)
        : structure_(structure), compiler_(structure.compiler_), code_(&subject, 0), subject_(subject) {
        for (const Element* slot : subject.refs("slot"))
            if (const Element* feature = slot->ref("definingFeature");
                feature && feature->is(Metaclass::Property))
                for (const Element* value : withoutBlanks(slot->refs("value"), *feature))
                    slots_[feature].push_back(value);
    }

    std::unique_ptr<Code> compile() {
        const Elements classifiers = classifiersOf(subject_);
        invoke(assembly::adopt(structure_.blueprint(classifiers)), {composite}, 0);
        for (const Element* property : membersOf(classifiers, "ownedAttribute")) {
            fill(*property);
            code_.releaseFrom(composite + 1);
        }
        code_.returnValues({composite});
        return code_.finish();
    }

private:
    Register invoke(Native native, Operands arguments, std::size_t outputs) {
        const Routine& routine = compiler_.addNative(std::move(native), arguments.size(), outputs);
        arguments.insert(arguments.begin(), composite);
        return code_.call(routine, arguments);
    }

    void fill(const Element& property) {
        if (compiler_.isDerived(property))
            return;
        if (const Elements* values = slotOf(property))
            return store(property, valuesOf(*values, property, false), Provenance::Slot);
        if (const Routine* source = distributedValue(compiler_, property))
            return store(property, code_.call(*source, {composite}), Provenance::Default);
        if (const Elements initial = withoutBlanks(property.refs("defaultValue"), property); !initial.empty())
            return store(property, valuesOf(initial, property, true), Provenance::Default);
        if (const std::uint32_t count = countOf(property); count > 0) {
            const Element& type = typeOfPart(property);
            const Register parts = invoke(assembly::createParts(property, {&type}, count), {composite}, 1);
            if (count == 1)
                code_.call(structure_.filler(type), {parts});
            else
                callOnEach(code_, structure_.filler(type), parts);
        }
    }

    const Elements* slotOf(const Element& property) const {
        if (const auto own = slots_.find(&property); own != slots_.end())
            return &own->second;
        if (!redefinedBy(property).empty())
            for (const Element* slot : subject_.refs("slot"))
                if (const auto other = slots_.find(slot->ref("definingFeature"));
                    other != slots_.end() && standsFor(property, *other->first))
                    return &other->second;
        return nullptr;
    }

    /// The instances that a default value names are built anew for each object that has it.
    Register valuesOf(const Elements& specifications, const Element& property, bool isDefault) {
        const Register values = code_.constant({});
        for (const Element* specification : specifications) {
            const Element* instance = specification->ref("instance");
            if (instance && isSystemInstance(*instance))
                append(values, isDefault ? structure_.builder(*instance) : structure_.objectOf(*instance));
            else
                appendValue(values, *specification, property);
            code_.releaseFrom(values + 1);
        }
        return values;
    }

    void append(Register values, const Routine& routine) {
        code_.operate(Opcode::Append, values, values, code_.call(routine, {composite}));
    }

    /// One value that cannot be read, somewhere among a system's parts, is no reason not to run the rest.
    void appendValue(Register values, const Element& specification, const Element& property) {
        try {
            if (const std::optional<Value> literal = compiler_.literal(specification))
                return code_.operate(Opcode::Append, values, values, code_.constant(*literal));
        } catch (const Error&) { // NOLINT(bugprone-empty-catch): its routine has the same problem
        }
        const Routine& value = compiler_.value(specification);
        const CodeBuilder::Label after = code_.newLabel();
        code_.jump(Opcode::JumpIfFalse, after, invoke(assembly::isSound(value, property), {}, 1));
        append(values, value);
        code_.place(after);
    }

    void store(const Element& property, Register values, Provenance provenance) {
        if (const Routine* fit = compiler_.conversion(property.ref("type")))
            values = code_.call(*fit, {composite, values});
        invoke(assembly::store(property, provenance), {composite, values}, 0);
    }

    StructureCompiler& structure_;
    Compiler& compiler_;
    CodeBuilder code_;
    const Element& subject_;
    std::unordered_map<const Element*, Elements> slots_;
};

void StructureCompiler::requireFinite(const Element& classifier) {
    std::vector<Visit> path;
    std::unordered_set<const Element*> open;
    const auto enter = [&](const Element& type) {
        if (!open.insert(&type).second)
            throw containsItself(path, type);
        Elements parts = membersOf({&type}, "ownedAttribute");
        std::erase_if(parts, [](const Element* part) { return countOf(*part) == 0; });
        path.push_back({&type, std::move(parts)});
    };
    if (!finite_.contains(&classifier))
        enter(classifier);
    while (!path.empty()) {
        Elements& parts = path.back().parts;
        if (parts.empty()) {
            finite_.insert(path.back().classifier);
            path.pop_back();
        } else if (const Element& type = typeOfPart(*parts.back()); finite_.contains(&type)) {
            parts.pop_back();
        } else {
            enter(type);
        }
    }
}

// These routines have a class as their element, or they would count as definitions, which must not be
// circular.

const Routine& StructureCompiler::filler(const Element& subject) {
    return compiler_.deferred(Compiler::Purpose::Filler, &subject, Routine::Kind::Code, 0, 1,
                              [this, &subject](Routine& routine) {
                                  routine.element = classifiersOf(subject).front();
                                  if (routine.element == &subject)
                                      requireFinite(subject);
                                  routine.code = Construction(*this, subject).compile();
                              });
}

const Routine& StructureCompiler::objectOf(const Element& instance) {
    const auto build = [this, &instance](Routine& routine) {
        routine.element = instance.ref("classifier");
        CodeBuilder code(&instance, 0);
        const Register object = code.call(compiler_.addNative(assembly::recall(instance), 0, 1), {composite});
        const CodeBuilder::Label isNew = code.newLabel();
        code.jump(Opcode::JumpIfEmpty, isNew, object);
        code.returnValues({object});
        code.place(isNew);
        code.move(object, code.call(compiler_.addNative(assembly::create(classifiersOf(instance)), 0, 1),
                                    {composite}));
        code.call(compiler_.addNative(assembly::remember(instance), 1, 0), {composite, object});
        code.call(filler(instance), {object});
        code.returnValues({object});
        routine.code = code.finish();
    };
    return compiler_.deferred(Compiler::Purpose::SharedObject, &instance, Routine::Kind::Code, 0, 1, build);
}

const Routine& StructureCompiler::builder(const Element& subject) {
    const auto build = [this, &subject](Routine& routine) {
        routine.element = classifiersOf(subject).front();
        CodeBuilder code(&subject, 0);
        Register object = 0;
        if (routine.element == &subject) {
            object = code.call(compiler_.addNative(assembly::create({&subject}), 0, 1), {composite});
            code.call(filler(subject), {object});
        } else {
            code.call(compiler_.addNative(assembly::openScope(), 0, 0), {composite});
            object = code.call(objectOf(subject), {composite});
            code.call(compiler_.addNative(assembly::closeScope(), 0, 0), {composite});
        }
        code.returnValues({object});
        routine.code = code.finish();
    };
    return compiler_.deferred(Compiler::Purpose::Builder, &subject, Routine::Kind::Code, 0, 1, build);
}

const Routine& StructureCompiler::commissioning() {
    if (commissioning_)
        return *commissioning_;
    CodeBuilder code(nullptr, 0);
    const Native commission = assembly::commission(blueprints_, compiler_.registry().parametrics());
    callOnEach(code, compiler_.start(nullptr, 0),
               code.call(compiler_.addNative(commission, 1, 1), {composite, composite}));
    code.returnValues({composite});
    return *(commissioning_ = &compiler_.addCode(code.finish(), nullptr, 0, 1));
}

const Routine& StructureCompiler::constructor(const Element& operation) {
    const Elements outputs = outputsOf(operation);
    CodeBuilder code(&operation, inputsOf(operation).size());
    code.call(filler(*operation.owner()), {composite});
    code.call(commissioning(), {composite});
    Operands results;
    for (const Element* output : outputs)
        results.push_back(directionOf(*output) == Direction::Return ? composite : code.constant({}));
    code.returnValues(results);
    return compiler_.addCode(code.finish(), &operation, inputsOf(operation).size(), outputs.size());
}

} // namespace fumlvm
