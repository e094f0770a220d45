#pragma once

#include "vm/compile/compiler.h"
#include "vm/engine/machine.h"

namespace fumlvm {

/// The way from an object to something in it, as the user writes that: `pump.stroke`, `system Design.speed`.
/// It is resolved by the attributes' declared types. Through an attribute with several values, it leads to
/// each of them.
class AttributePath {
public:
    /// The text may begin with `self`, and a name may be in quotes. Throws a bad-input Error.
    AttributePath(const Element& root, std::string_view text);
    AttributePath(const Element& root, const Element& attribute) : root_(&root), attributes_{&attribute} {}

    /// Whether a name is `self` and a path, as those of some inputs are.
    static bool isOfSelf(std::string_view name) { return name.starts_with("self."); }

    /// None if it is `self` alone.
    const Elements& attributes() const { return attributes_; }
    /// "self.pump.stroke", or so many of its steps.
    std::string text(std::size_t steps = std::string::npos) const;
    /// The declared type of what lies at its end, which may be null.
    const Element* type() const { return attributes_.empty() ? root_ : attributes_.back()->ref("type"); }

private:
    const Element* root_;
    Elements attributes_;
};

/// A path with the routines that follow it in a run.
class PathAccess {
public:
    enum class Use : std::uint8_t { Reading, Writing };

    /// Throws Error if the path cannot be used so.
    PathAccess(Compiler& compiler, AttributePath path, Use use);

    const AttributePath& path() const { return path_; }
    /// While a run is at rest. No value if there is none on the way.
    Value read(Machine& machine, const Value& root) const;
    /// Before a run. Gives the root back. Throws a bad-input Error if there is no value on the way.
    Value write(Machine& machine, const Value& root, const Value& value) const {
        return writeFrom(0, machine, root, value);
    }

private:
    Value writeFrom(std::size_t step, Machine& machine, const Value& holder, const Value& value) const;

    AttributePath path_;
    std::vector<const Routine*> readers_;
    std::vector<const Routine*> writers_;
};

} // namespace fumlvm
