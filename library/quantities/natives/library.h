#pragma once

#include "library/quantities/natives/measurement.h"
#include "library/uncertainty/statistics.h"

namespace fumlvm::measurement {

/// One of the three data types.
struct Family {
    std::uint8_t number = 0;
    const Element* type = nullptr;
};

/// What registration settles. It is immutable from then on, and shared by all runs.
struct Library {
    QuantityOptions options;
    Family ureal;
    Family unit;
    Family quantity;
    Elements kindTypes; ///< In the order of standardKinds().
    /// The sources that options.correlations names, and their matrix.
    std::vector<std::string> correlatedNames;
    std::shared_ptr<const Correlation> correlation;

    /// The library's type for a standard kind, or null.
    const Element* typeOfKind(std::string_view name) const;
};

/// Declares functions in one package.
class Functions {
public:
    using Implementation = void (*)(const Library&, Call&);

    Functions(Registry& registry, const Library& library, std::string_view package)
        : registry_(registry), library_(library), package_(package) {}

    /// A function without effects that always has one result.
    void add(std::string_view name, std::string_view spellings, std::string_view signature,
             std::string_view summary, Implementation implementation, std::string_view id = {}) const;
    void addPartial(std::string_view name, std::string_view spellings, std::string_view signature,
                    std::string_view summary, Implementation implementation) const;
    /// A function by which a model can ask what a quantity's dimension, unit or kind is.
    void addInspection(std::string_view name, std::string_view spellings, std::string_view signature,
                       std::string_view summary, Implementation implementation) const;

private:
    Native nativeOf(Implementation implementation, bool isTotal) const;

    Registry& registry_;
    const Library& library_;
    std::string_view package_;
};

// In the order in which overloads are tried.
void addURealFunctions(const Functions& functions);
void addQuantityFunctions(const Functions& functions);
void addLengthFunctions(const Functions& functions);
void addUnitFunctions(const Functions& functions);
void addStatisticalFunctions(const Functions& functions);

/// The hooks keep the library alive.
std::shared_ptr<const NativeTypes> makeNativeTypes(std::shared_ptr<const Library> library);
std::shared_ptr<const SpecimenRules> makeSpecimenRules(std::shared_ptr<const Library> library);

} // namespace fumlvm::measurement
