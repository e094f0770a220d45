#include "vm/languages/alf/units/declarer.h"

#include "vm/languages/alf/syntax/cursor.h"
#include "vm/model/alf.h"
#include "vm/model/templates.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm::alf {
namespace {

using Sort = Definition::Kind;

Metaclass metaclassFor(Sort kind) {
    switch (kind) {
    case Sort::Package: return Metaclass::Package;
    case Sort::Class: return Metaclass::Class;
    case Sort::DataType: return Metaclass::DataType;
    case Sort::Association: return Metaclass::Association;
    case Sort::Enumeration: return Metaclass::Enumeration;
    case Sort::Signal:
    case Sort::SignalReception: return Metaclass::Signal;
    case Sort::Activity:
    case Sort::Operation: return Metaclass::OpaqueBehavior;
    default: return Metaclass::Element;
    }
}

bool hasStereotype(const Definition& definition, std::string_view name) {
    return std::ranges::count(definition.stereotypes, name) > 0;
}

/// Why that kind of member cannot be there; empty if it can.
std::string misplacementOf(const Definition& member, const Element& owner) {
    const bool isClass = owner.is(Metaclass::Class);
    if (member.is(Sort::Package) && !owner.is(Metaclass::Package))
        return "a package can only be in a package";
    if ((member.is(Sort::Reception) || member.is(Sort::SignalReception)) && !owner.flag("isActive"))
        return "only an active class can receive signals";
    if (!isClass && !owner.is(Metaclass::Package) && !member.is(Sort::Attribute) && !member.is(Sort::Literal))
        return fmt::format("{} can have only attributes, as it is no class", owner.label());
    if (member.is(Sort::Attribute) && member.body && !isClass)
        return "only an attribute of a class can have a default value";
    if (member.is(Sort::Operation) && member.isAbstract && member.body)
        return "an abstract operation has no body";
    if (member.is(Sort::Operation) && member.isAbstract && !owner.flag("isAbstract"))
        return "only an abstract class can have an abstract operation";
    return {};
}

/// Its first line, which is what a trace, a replay and a list of missed statements call it.
std::string beginningAt(std::string_view text, Offset offset, Offset end) {
    constexpr std::size_t longest = 60;
    const std::string_view start = text.substr(offset, std::min<std::size_t>(end - offset, 2 * longest));
    const std::string_view line =
        trim(start.substr(0, std::min({start.find('\n'), start.find(" {"), start.find("; ")})));
    if (line.size() <= longest)
        return std::string(line.ends_with(';') ? line.substr(0, line.size() - 1) : line);
    std::size_t length = longest;
    while (!startsCharacter(line[length]))
        --length;
    return fmt::format("{}…", line.substr(0, length));
}

} // namespace

Element& Declarer::declareUnit(const Source& source, Element& root, const std::filesystem::path& folder) {
    used_.insert(&source);
    return declareNamespace(*source.unit.definition, root, {source.document, folder, &source.unit}, false);
}

Element& Declarer::add(Element& owner, PropertyName role, Metaclass metaclass, const Definition& definition,
                       const Origin& origin) {
    Element& element = model_.addDetached(origin.document, metaclass, definition.name);
    model_.adopt(owner, role, element);
    Model::place(element, definition.offset);
    if (const std::string_view visibility = (origin.stub ? *origin.stub : definition).visibility;
        visibility == "private" || visibility == "protected")
        model_.addText(element, "visibility", visibility);
    if (definition.isAbstract)
        model_.addText(element, "isAbstract", "true");
    if (definition.isActive)
        model_.addText(element, "isActive", "true");
    if (!definition.comment.empty())
        model_.addText(model_.add(element, "ownedComment", Metaclass::Comment), "body", definition.comment);
    declared_.push_back({&element, &definition, origin.unit});
    return element;
}

void Declarer::declareMember(const Definition& definition, Element& owner, const Origin& origin,
                             bool isBehavior) {
    if (std::string why = misplacementOf(definition, owner); !why.empty())
        return sources_.note(
            {definition.offset, "syntax", std::move(why), "move it, or change what holds it"},
            origin.document);
    if (definition.is(Sort::Operation))
        return declareOperation(definition, owner, origin);
    if (metaclassFor(definition.kind) == Metaclass::Element)
        return declareFeature(definition, owner, origin);
    const Source* subunit = definition.isStub ? subunitFor(definition, owner, origin) : nullptr;
    const Element& declared =
        subunit
            ? declareNamespace(*subunit->unit.definition, owner,
                               {subunit->document, origin.folder, &subunit->unit, &definition}, isBehavior)
            : declareNamespace(definition, owner, origin, isBehavior);
    if (definition.is(Sort::SignalReception)) {
        Element& reception = model_.add(owner, "ownedReception", Metaclass::Reception, definition.name);
        Model::place(reception, definition.offset);
        model_.addRef(reception, "signal", declared);
    }
}

const Source* Declarer::subunitFor(const Definition& stub, const Element& owner, const Origin& origin) {
    const std::filesystem::path path = origin.folder / (stub.name + ".alf");
    const auto refuse = [&](std::string code, std::string message, std::string remedy) {
        sources_.note({stub.offset, std::move(code), std::move(message), std::move(remedy)}, origin.document);
        return nullptr;
    };
    if (std::error_code absent; stub.name.find('/') != std::string::npos || !is_regular_file(path, absent))
        return refuse(
            "missing-reference",
            fmt::format("'{}' is a stub, and there is no file {}", stub.name, path.string()),
            fmt::format("give it a body in braces, or write that file, starting with 'namespace {};'",
                        owner.qualifiedName()));
    const Source& source = sources_.open(path);
    const std::optional<Definition>& whole = source.unit.definition;
    if (!whole)
        return nullptr;
    if (depth_ >= deepestNesting || !used_.insert(&source).second)
        return refuse("limit", fmt::format("{} is in use already, or lies too deep", path.string()),
                      "give each stub a file of its own");
    if (whole->name != stub.name || metaclassFor(whole->kind) != metaclassFor(stub.kind) || whole->isStub ||
        source.unit.within.parts.empty() || source.unit.within.last() != owner.name())
        return refuse(
            "missing-reference", fmt::format("{} does not define this stub", path.string()),
            fmt::format("start that file with 'namespace {};', and give its unit the stub's name and kind",
                        owner.qualifiedName()));
    return &source;
}

Element& Declarer::declareNamespace(const Definition& definition, Element& owner, const Origin& origin,
                                    bool isBehavior) {
    Element& space = add(owner, isBehavior ? "ownedBehavior" : roleOfClassifierIn(owner),
                         metaclassFor(definition.kind), definition, origin);
    for (const Definition::TypeParameter& parameter : definition.typeParameters)
        Model::place(addTypeParameter(model_, space, parameter.name), definition.offset);
    if (isBehavior)
        model_.addRef(owner, "classifierBehavior", space);
    if (definition.is(Sort::Activity)) {
        declareParameters(definition, space);
        if (definition.body && !hasStereotype(definition, "primitive"))
            addBody(space, *definition.body);
        return space;
    }
    const std::filesystem::path folder = origin.folder / definition.name;
    ++depth_;
    for (const Definition& member : definition.members)
        declareMember(member, space, {origin.document, folder},
                      member.is(Sort::Activity) && member.name == definition.behaviorName);
    if (definition.is(Sort::Class))
        declareDefaultConstructor(space, definition, origin);
    if (!definition.behaviorName.empty() && !space.ref("classifierBehavior")) {
        const Definition& stub = implied_.emplace_back(Definition{.kind = Sort::Activity,
                                                                  .name = definition.behaviorName,
                                                                  .offset = definition.offset,
                                                                  .isStub = true});
        declareMember(stub, space, {origin.document, folder}, true);
    }
    --depth_;
    if (definition.body)
        declareBehaviorOf(space, definition);
    return space;
}

void Declarer::declareBehaviorOf(Element& type, const Definition& definition) {
    Element& behavior =
        model_.add(type, "ownedBehavior", Metaclass::OpaqueBehavior, definition.name + "Behavior");
    Model::place(behavior, definition.body->begin - 1);
    model_.addRef(type, "classifierBehavior", behavior);
    addBody(behavior, *definition.body);
}

void Declarer::declareFeature(const Definition& definition, Element& owner, const Origin& origin) {
    if (definition.is(Sort::Literal) || definition.is(Sort::Reception)) {
        definition.is(Sort::Literal)
            ? add(owner, "ownedLiteral", Metaclass::EnumerationLiteral, definition, origin)
            : add(owner, "ownedReception", Metaclass::Reception, definition, origin);
        return;
    }
    const bool isEnd = owner.is(Metaclass::Association);
    Element& property = add(owner, isEnd ? PropertyName("ownedEnd") : "ownedAttribute", Metaclass::Property,
                            definition, origin);
    if (isEnd) {
        model_.addRef(owner, "memberEnd", property);
        model_.addRef(property, "association", owner);
    }
    if (definition.isComposite)
        model_.addText(property, "aggregation", "composite");
    addBounds(property, definition);
    if (!definition.body)
        return;
    Element& value = model_.add(property, "defaultValue", Metaclass::OpaqueExpression);
    Model::place(value, definition.body->begin);
    addBody(value, *definition.body);
}

void Declarer::declareOperation(const Definition& definition, Element& owner, const Origin& origin) {
    Element& operation = add(owner, "ownedOperation", Metaclass::Operation, definition, origin);
    for (const std::string_view name : {"Create", "Destroy"})
        if (hasStereotype(definition, name))
            addStereotype(operation, name);
    declareParameters(definition, operation);
    if (isConstructor(operation) && !definition.members.empty() &&
        definition.members.back().direction == "return")
        sources_.note(
            {definition.members.back().offset, "syntax", "a constructor has no return type", "remove it"},
            origin.document);
    else if (isConstructor(operation))
        addSelfResult(operation, owner);
    if (const Source* subunit = definition.isStub ? subunitFor(definition, owner, origin) : nullptr)
        addMethod(operation, *subunit->unit.definition, {subunit->document, origin.folder, &subunit->unit});
    else if (definition.body)
        addMethod(operation, definition, origin);
}

Element& Declarer::addMethod(Element& operation, const Definition& definition, const Origin& origin) {
    Element& type = *model_.edit(*operation.owner());
    Element& method = add(type, "ownedBehavior", Metaclass::OpaqueBehavior, definition, origin);
    model_.addRef(method, "specification", operation);
    model_.addRef(operation, "method", method);
    declareParameters(definition, method);
    // The subunit of a constructor may declare the result that the constructor has by itself.
    if (isConstructor(operation) &&
        (definition.members.empty() || definition.members.back().direction != "return"))
        addSelfResult(method, type);
    addBody(method, *definition.body);
    return method;
}

void Declarer::declareDefaultConstructor(Element& type, const Definition& definition, const Origin& origin) {
    if (std::ranges::any_of(definition.members, [](const Definition& member) {
            return member.is(Sort::Operation) && hasStereotype(member, "Create");
        }))
        return;
    Definition& implied = implied_.emplace_back(
        Definition{.kind = Sort::Operation, .name = definition.name, .offset = definition.offset});
    implied.stereotypes.emplace_back("Create");
    implied.body.emplace();
    declareOperation(implied, type, {origin.document, origin.folder});
}

void Declarer::declareParameters(const Definition& definition, Element& behavior) {
    const std::filesystem::path none;
    for (const Definition& member : definition.members) {
        Element& parameter =
            add(behavior, "ownedParameter", Metaclass::Parameter, member, {behavior.document(), none});
        if (member.direction != "in")
            model_.addText(parameter, "direction", member.direction);
        addBounds(parameter, member);
    }
}

void Declarer::addSelfResult(Element& behavior, const Element& type) {
    Element& result = model_.add(behavior, "ownedParameter", Metaclass::Parameter);
    model_.addText(result, "direction", "return");
    model_.addRef(result, "type", type);
}

void Declarer::addStereotype(Element& element, std::string_view name) {
    model_.addRef(element, "stereotype",
                  model_.addDetached(element.document(), Metaclass::StereotypeApplication, name));
}

void Declarer::addBounds(Element& typed, const Definition& definition) {
    const auto [lower, upper] = definition.bounds;
    if (definition.isOrdered)
        model_.addText(typed, "isOrdered", "true");
    if (!definition.isUnique)
        model_.addText(typed, "isUnique", "false");
    if (lower == 1 && upper == 1)
        return;
    model_.addText(model_.add(typed, "lowerValue", Metaclass::LiteralInteger), "value",
                   std::to_string(lower));
    model_.addText(model_.add(typed, "upperValue", Metaclass::LiteralUnlimitedNatural), "value",
                   upper == Multiplicity::unlimited ? "*" : std::to_string(upper));
}

void Declarer::addBody(Element& opaque, const Body& body) {
    const std::string_view file = opaque.document().text;
    const std::string_view text = file.substr(body.begin, body.end - body.begin);
    model_.addText(opaque, "language", "Alf");
    // A blank body would be one that has not been written yet.
    trim(text).empty() ? model_.addText(opaque, "body", ";") : model_.addSource(opaque, "body", text);
    for (std::size_t i = 0; i < body.statements.size(); ++i) {
        const Offset next = i + 1 < body.statements.size() ? body.statements[i + 1] : body.end;
        Model::place(model_.add(opaque, "statement", Metaclass::Statement,
                                beginningAt(file, body.statements[i], next)),
                     body.statements[i]);
    }
}

} // namespace fumlvm::alf
