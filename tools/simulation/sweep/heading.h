#pragma once

// The headings of a table's columns: which input each gives, in what unit, or what it says about one.

#include "library/units/catalog.h"
#include "tools/simulation/sweep/markers.h"
#include "vm/model/element.h"

namespace fumlvm::simulation {

/// "mass [kg]", or "u(mass) [g]" for its standard uncertainty.
struct Heading {
    /// A label is only carried over to the results.
    enum class Content : std::uint8_t { Label, Text, Truth, Number, Uncertainty, CoverageFactor };

    std::string text;
    std::string name; ///< Of the input that it is about.
    std::string unit;
    Content content = Content::Label;

    // Of an uncertainty:
    bool isRelative = false;
    /// What its cells are divided by. For an expanded one, zero until the heading or a column gives it.
    double coverageFactor = 1;
    std::optional<std::size_t> factorColumn;

    bool givesInput() const {
        return content == Content::Text || content == Content::Truth || content == Content::Number;
    }
    bool isNumeric() const { return content >= Content::Number; }
};

/// What the columns are read against.
class Headings {
public:
    /// `self` is the class of the entry's object.
    Headings(const Elements& inputs, const Element& self, const UnitCatalog& units);

    /// Makes inputs of the paths from `self` that a text mentions. There may be no end to the others.
    void learnPaths(std::string_view text);
    /// Throws a bad-input Error if a label is meant as such a path.
    void refuseMisspeltPath(const Heading& label) const;
    /// The advice for a table in which no heading names an input.
    std::string adviceOnHeader() const;
    /// The advice for a label that is an attribute's bare name; otherwise empty.
    std::string adviceOnAttribute(const Heading& label) const;

    /// The unit is not checked.
    Heading read(std::string_view text) const;
    /// Makes labels such as "k(mass)" and "k" the coverage factors of the uncertainties that lack one.
    void findCoverageFactors(std::vector<Heading>& row) const;

    bool isUnit(std::string_view text) const;
    /// Throws Error if the heading's unit is unknown, or its coverage factor.
    void check(const Heading& heading) const;
    /// Throws a bad-input Error if a label, which stands above numbers, looks like an input's uncertainty.
    void refuseLostUncertainty(const Heading& label, const std::vector<Heading>& row) const;
    const std::vector<std::string>& names() const { return names_; }

private:
    bool learnPaths(const std::string& letters, const std::string& path, const Element& type);
    std::optional<std::size_t> find(std::string_view name) const;
    std::optional<Heading> asInput(std::string_view name) const;
    std::optional<Heading> asUncertainty(std::string_view name) const;
    std::optional<Heading> readWithUnit(std::string_view text) const;
    std::vector<Marked> markingsOfLabel(std::string_view text) const;
    bool fitsAnInput(std::string_view unit, const std::vector<Heading>& row) const;

    Elements inputs_;
    std::vector<std::string> names_;
    const Element& self_;
    const UnitCatalog& units_;
};

/// What the brackets hold, if the text is in brackets. "-" and "1" are no unit.
std::string_view unitIn(std::string_view text);

} // namespace fumlvm::simulation
