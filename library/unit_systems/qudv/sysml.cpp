#include "library/unit_systems/qudv/sysml.h"

#include "library/unit_systems/qudv/names.h"
#include "library/unit_systems/qudv/qudv.h"
#include "vm/model/uml.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm {
namespace systems {
namespace {

/// A unit or kind as a type gives it: an element, or only a name.
struct Stated {
    const Element* element = nullptr;
    std::string name;

    explicit operator bool() const { return element || !name.empty(); }
};

Stated taggedValue(const Element& application, std::string_view key) {
    if (const Element* target = application.ref(PropertyName::any(key)))
        return {&extendedBy(*target)};
    return {nullptr, std::string(trim(application.text(PropertyName::any(key)).value_or("")))};
}

/// What a type and its ancestors say of its values; the nearest counts.
class Declaration {
public:
    explicit Declaration(const Element& type) {
        const Elements ancestors = ancestorsOf(type);
        for (const Element* ancestor : ancestors) {
            if (const Element* application = stereotypeOf(*ancestor, "ValueType")) {
                offer(unit_, taggedValue(*application, "unit"));
                offer(kind_, taggedValue(*application, "quantityKind"));
                offer(kind_, taggedValue(*application, "dimension"));
            } else if (ancestor->is(Metaclass::Unresolved)) {
                readAbsent(*ancestor);
            }
        }
        if ((unit_ || kind_) && !std::ranges::all_of(ancestors, isScalar))
            unit_ = kind_ = {};
    }

    bool hasUnit() const { return static_cast<bool>(unit_); }

    std::optional<Measure> measure(const Qudv& qudv, const UnitCatalog& catalog) const {
        const Kind kind = kind_.element ? qudv.kind(*kind_.element)
                          : kind_       ? isoKindNamed(kind_.name)
                                        : Kind();
        if (!unit_)
            return kind.unit() ? std::optional(Measure{*kind.unit(), kind}) : std::nullopt;
        const Unit unit = unit_.element ? qudv.unit(*unit_.element) : unitNamed(catalog);
        if (!kind)
            return Measure{unit};
        if (!kind.dimension() || *kind.dimension() == unit.dimension())
            return Measure{unit.implying(""), kind};
        // Libraries differ on angles, and what they say of their own units has been warned of.
        if (kind.dimension()->withoutAngle() == unit.dimension().withoutAngle() ||
            !unit.dimension().others().empty() ||
            (unit_.element && kind_.element && qudv.measures(*unit_.element, *kind_.element)))
            return Measure{unit};
        throw Error("inconsistent-units",
                    fmt::format("its unit is that of {}, but its kind is {}", describe(unit), kind.name()),
                    "change the ValueType's unit or its quantityKind");
    }

private:
    static void offer(Stated& nearest, Stated stated) {
        if (!nearest)
            nearest = std::move(stated);
    }

    /// The attributes of the built-in Quantity do not make a structure of it.
    static bool isScalar(const Element* type) {
        return !type->is(Metaclass::Enumeration) && !type->is(Metaclass::Class) && type->name() != "String" &&
               type->name() != "Boolean" && (!type->ref("ownedAttribute") || type->document().path.empty());
    }

    /// ISO 80000 names its types "length" and "length[metre]", and the older SI library "m".
    void readAbsent(const Element& type) {
        const std::string name = nameIn(type);
        std::string origin = toLower(
            fmt::format("{} {}", type.text("referentPath").value_or(""), type.text("href").value_or("")));
        std::erase_if(origin, [](char c) { return c == ' ' || c == '_'; });
        const auto isFrom = [&](std::string_view library) {
            return origin.find(library) != std::string::npos;
        };
        const bool isStandard = isFrom("80000.") || isFrom("iso-80000") || isFrom("iso80000") ||
                                isFrom("sidefinitions") || isFrom("sivaluetype");
        if (const std::size_t open = name.find('['); open != std::string::npos && name.ends_with(']')) {
            const std::string unit = name.substr(open + 1, name.size() - open - 2);
            if (!isStandard && !builtInUnitNamed(unit))
                return;
            offer(unit_, {nullptr, unit});
            offer(kind_, {nullptr, name.substr(0, open)});
        } else if (isStandard) {
            offer(isoKindNamed(name) || !builtInUnitNamed(name) ? kind_ : unit_, {nullptr, name});
        }
    }

    Unit unitNamed(const UnitCatalog& catalog) const {
        if (const std::optional<Unit> defined = catalog.tryParse(unit_.name))
            return *defined;
        if (const std::optional<Unit> builtIn = builtInUnitNamed(unit_.name))
            return *builtIn;
        throw Error("unknown-unit", fmt::format("its unit '{}' is neither built in nor at hand", unit_.name),
                    "put the library that defines it beside the model, or give --define FILE");
    }

    Stated unit_;
    Stated kind_;
};

} // namespace
} // namespace systems

Diagnostics defineQudvUnits(const Model& model, UnitCatalog& catalog) {
    return systems::Qudv(model, catalog).faults();
}

ValueTypes::ValueTypes(Quantities quantities, std::shared_ptr<UnitCatalog> catalog)
    : quantities_(quantities), catalog_(std::move(catalog)) {}

ValueTypes::~ValueTypes() = default;

Diagnostics ValueTypes::adopt(const Model& model) {
    if (qudv_ && !qudv_->isEmpty())
        *catalog_ = withoutModel_;
    withoutModel_ = *catalog_;
    model_ = &model;
    qudv_ = std::make_unique<const systems::Qudv>(model, *catalog_);
    return qudv_->faults();
}

Diagnostics ValueTypes::check() const {
    Diagnostics faults;
    if (!model_)
        return faults;
    for (const Element& type : model_->elements()) {
        if (!type.is(Metaclass::DataType) || &type.document() != &model_->documents().front())
            continue;
        try {
            conversionTo(type);
        } catch (const Error& error) {
            if (error.diagnostic().location == type.location())
                faults.push_back(error.diagnostic());
        }
    }
    return faults;
}

std::optional<Native> ValueTypes::conversionTo(const Element& type) const {
    if (!qudv_ || (!type.is(Metaclass::DataType) && !type.is(Metaclass::Unresolved)))
        return std::nullopt;
    try {
        const systems::Declaration declaration(type);
        const std::optional<Measure> measure = declaration.measure(*qudv_, *catalog_);
        return measure ? std::optional(quantities_.conversionTo(*measure, !declaration.hasUnit()))
                       : std::nullopt;
    } catch (Error& error) {
        if (Diagnostic& fault = error.diagnostic(); fault.location.file.empty()) {
            fault.message = fmt::format("in the type '{}', {}", type.label(), fault.message);
            fault.location = type.location();
        }
        throw;
    }
}

std::optional<Native> ValueTypes::constructorOf(const Element& type, const Elements& attributes) const {
    std::optional<Native> native =
        attributes.empty() && attributesOf(type).empty() ? conversionTo(type) : std::nullopt;
    if (!native)
        return std::nullopt;
    native->total = true;
    native->function = [convert = native->function](Call& call) {
        static constexpr std::array<std::uint32_t, 1> first{0};
        const Value zero = Value::real(0);
        Call conversion(call.world(), call.site(), &zero, first, &call.result());
        convert(conversion);
    };
    return native;
}

} // namespace fumlvm
