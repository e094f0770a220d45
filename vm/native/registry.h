#pragma once

#include "vm/model/model.h"
#include "vm/native/native.h"

#include <optional>

namespace fumlvm {

class Compiler;
class FrontEnd;
class Parametrics;
class SpecimenRules;

/// One declaration of a library function. The library model, the expression language and the
/// checker all draw on it.
struct FunctionDeclaration {
    /// The qualified name of the package, or of the class that owns the operation.
    std::string_view owner;
    std::string_view name;
    /// As UML writes parameters: "x: Integer, list[0..*], return result: Integer[0..1]". A type is
    /// the simple name of one that is already declared, a type parameter, or a binding such as "Set<Key>".
    std::string_view signature;
    /// The xmi:ids by which files refer to it, separated by blanks. If empty, the owner's id, "-"
    /// and the name.
    std::string_view ids;
    /// What expressions call it, separated by blanks: "+ add". `a.f(b)`, `a->f(b)` and `f(a, b)` are
    /// the same call. The first declaration whose parameters accept the arguments is the one that runs.
    std::string_view spellings;
    /// What it does, in a sentence.
    std::string_view summary;
    /// An operation receives its target as argument 0, before the parameters.
    Native native;
    /// If it is a template, the names of its type parameters, separated by blanks.
    std::string_view typeParameters;
};

struct TypeDeclaration {
    std::string_view owner;
    std::string_view name;
    Metaclass metaclass = Metaclass::DataType;
    std::string_view ids;
    /// The names of the types that it specializes, separated by blanks.
    std::string_view generals;
    /// Written like parameters, each with an optional id: "x: Real #_a1, list: Real[8]".
    std::string_view attributes;
    /// The values that a parameter of this type accepts in an expression. If zero, its general's.
    Sorts accepts = 0;
    /// If it is a template, the names of its type parameters. Only Alf text can name it and its members.
    std::string_view typeParameters;
};

/// How a library gives the model's own types and notation a meaning. Each hook is asked while a
/// program is compiled, gives nothing for what is not its business, and throws Error for what is
/// its business but wrong.
class NativeTypes {
public:
    virtual ~NativeTypes() = default;

    /// A function that makes any number of values fit a declared type, or faults. It is applied
    /// wherever values enter a parameter, pin or attribute of that type, and by `Type(value)`.
    virtual std::optional<Native> conversionTo(const Element& type) const = 0;
    /// A function that makes an instance of `type` from one argument for each of these attributes.
    /// Instance specifications use it, and CreateObjectAction with no attributes.
    virtual std::optional<Native> constructorOf(const Element& type, const Elements& attributes) const = 0;
    /// A function of one number, for the text that follows it in an expression: "m/s" in `3 m/s`.
    virtual std::optional<Native> suffix(std::string_view text) const = 0;
};

/// A function, with what overload resolution needs.
struct NativeBehavior {
    const Element* element = nullptr;
    Native native;
    std::vector<Sorts> accepts; ///< For each input parameter.
};

/// The types and functions that are plugged into the machine. As in fUML, a library is a model of
/// signatures, with an implementation registered for each. Declare everything before loading a
/// model against library(); bind() may come later, until a program is compiled.
class Registry {
public:
    /// Declares UML's five primitive types.
    Registry();

    const Model& library() const { return library_; }

    /// Packages come into being as they are named; this gives one ids of its own.
    const Element& addPackage(std::string_view qualifiedName, std::string_view ids);
    const Element& addType(const TypeDeclaration& declaration);
    const Element& addFunction(FunctionDeclaration declaration);
    /// A data value whose attributes have no values.
    void addInstance(std::string_view owner, std::string_view name, const Element& type);
    /// Another id for an element of the library.
    void addId(std::string_view id, const Element& element) { library_.publish(id, element); }
    /// Numbers a family of NativeValues, so that overloads can tell it from others.
    std::uint8_t addFamily() { return families_++; }
    void addNativeTypes(std::shared_ptr<const NativeTypes> hooks) {
        nativeTypes_.push_back(std::move(hooks));
    }
    void addSpecimenRules(std::shared_ptr<const SpecimenRules> rules) {
        specimenRules_.push_back(std::move(rules));
    }
    /// Without them, the bindings and equations of a system do nothing.
    void setParametrics(std::shared_ptr<const Parametrics> parametrics) {
        parametrics_ = std::move(parametrics);
    }
    using FrontEndMaker = std::unique_ptr<FrontEnd> (*)(Compiler&);
    /// Without it, Alf is only a dialect of the expression language.
    void setFrontEnd(FrontEndMaker maker) { frontEnd_ = maker; }
    /// Every world has one object of this class, which ReadExtentAction finds.
    void addSingleton(const Element& type) { singletons_.push_back(&type); }
    /// Implements a behavior or operation of a user's model. Throws Error if it is already bound.
    void bind(const Element& behavior, Native native, std::string_view spellings = {});

    /// The library's type of that simple name, or null.
    const Element* type(std::string_view name) const;
    const NativeBehavior* find(const Element& behavior) const;
    /// The functions with that spelling, in the order of their declaration.
    std::vector<const NativeBehavior*> spelt(std::string_view spelling) const;
    std::vector<std::string> spellings() const;
    const Parametrics* parametrics() const { return parametrics_.get(); }
    FrontEndMaker frontEnd() const { return frontEnd_; }
    const Elements& singletons() const { return singletons_; }
    const std::vector<std::shared_ptr<const SpecimenRules>>& specimenRules() const { return specimenRules_; }

    std::optional<Native> conversionTo(const Element& type) const;
    std::optional<Native> constructorOf(const Element& type, const Elements& attributes) const;
    std::optional<Native> suffix(std::string_view text) const;

private:
    Element& namespaceNamed(std::string_view qualifiedName, std::string_view ids = {});
    Element& addMember(Element& owner, PropertyName role, Metaclass metaclass, std::string_view name,
                       std::string_view ids);
    void addTypedElements(Element& owner, PropertyName role, Metaclass metaclass, std::string_view list);
    const Element& declaredType(std::string_view name, Element& user);
    Sorts sortsOf(const Element* type) const;

    Model library_;
    Document& document_;
    std::map<std::string, Element*, std::less<>> namespaces_;
    std::unordered_map<std::string_view, const Element*> types_;
    std::unordered_map<const Element*, Sorts> accepted_;
    std::unordered_map<const Element*, NativeBehavior> behaviors_;
    std::map<std::string, std::vector<const NativeBehavior*>, std::less<>> spellings_;
    std::vector<std::shared_ptr<const NativeTypes>> nativeTypes_;
    std::vector<std::shared_ptr<const SpecimenRules>> specimenRules_;
    std::shared_ptr<const Parametrics> parametrics_;
    FrontEndMaker frontEnd_ = nullptr;
    Elements singletons_;
    std::uint8_t families_ = 0;
};

} // namespace fumlvm
