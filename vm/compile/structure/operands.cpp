#include "vm/compile/structure/operands.h"

#include "vm/assembly/parts.h"
#include "vm/languages/expression/syntax.h"

#include <algorithm>
#include <set>

namespace fumlvm {
namespace {

using expression::Tree;

class OperandFinder {
public:
    OperandFinder(const AttributesByName& attributes, const Tree& root) : attributes_(attributes) {
        gatherWords(root);
        visit(root, false);
        if (Elements path = pathOf(root); !path.empty() && !assembly::holdsObjects(*path.back()))
            outline.alone = std::move(path);
    }

    SideOutline outline;

private:
    void gatherWords(const Tree& tree) {
        if (tree.is(Tree::Kind::Name) || tree.is(Tree::Kind::Navigation))
            words_.insert(tree.text);
        for (const Tree& part : tree.parts)
            gatherWords(part);
    }

    /// Empty unless the tree is a name, and navigation from it through objects.
    Elements pathOf(const Tree& tree) const {
        const bool isNavigation = tree.is(Tree::Kind::Navigation);
        if (tree.is(Tree::Kind::Name) || (isNavigation && tree.parts[0].is(Tree::Kind::Self))) {
            const auto found = attributes_.find(tree.text);
            return found == attributes_.end() ? Elements() : Elements{found->second};
        }
        Elements path = isNavigation ? pathOf(tree.parts[0]) : Elements();
        const Elements members = path.empty() ? Elements() : membersOfType(*path.back());
        const auto member = std::ranges::find(members, tree.text, &Element::name);
        if (member == members.end())
            return {};
        path.push_back(*member);
        return path;
    }

    static Elements membersOfType(const Element& property) {
        const Element* type = property.ref("type");
        return type && assembly::holdsObjects(property) ? membersOf({type}, "ownedAttribute") : Elements();
    }

    void visit(const Tree& tree, bool isSummed) {
        if (Elements path = pathOf(tree); !path.empty()) {
            if (!isSummed)
                outline.notOnlySummed.push_back(path.front());
            return add(path);
        }
        for (const Tree& part : tree.parts)
            visit(part, tree.text == "sum" && tree.parts.size() == 1);
    }

    /// Of objects, it may read any attribute whose name stands in the text.
    void add(Elements& path) {
        if (!assembly::holdsObjects(*path.back())) {
            if (seen_.insert(path).second)
                outline.operands.push_back(path);
            return;
        }
        for (const Element* member : membersOfType(*path.back())) {
            if (!words_.contains(member->name()) || std::ranges::count(path, member) > 0)
                continue;
            path.push_back(member);
            add(path);
            path.pop_back();
        }
    }

    const AttributesByName& attributes_;
    std::set<std::string_view> words_;
    std::set<Elements> seen_;
};

std::optional<double> numberOf(const Tree& tree) {
    if (tree.constant.is(ValueKind::Integer))
        return static_cast<double>(tree.constant.asInteger());
    return tree.constant.is(ValueKind::Real) ? std::optional(tree.constant.asReal()) : std::nullopt;
}

void gatherFactors(const Tree& tree, bool divides, std::vector<double>& factors) {
    if (const std::optional<double> number = numberOf(tree); number && *number != 0) {
        factors.push_back(divides ? 1 / *number : *number);
    } else if (tree.is(Tree::Kind::Operator) && tree.parts.size() == 2 &&
               (tree.text == "*" || tree.text == "/")) {
        gatherFactors(tree.parts[0], divides, factors);
        gatherFactors(tree.parts[1], divides != (tree.text == "/"), factors);
    }
}

/// Each number of a product, and all of them together, as in `v * 3600 / 1000`.
std::vector<double> factorsOf(const Tree& root) {
    std::vector<double> factors;
    gatherFactors(root, false, factors);
    double product = 1;
    for (const double factor : factors)
        product *= factor;
    if (factors.size() > 1)
        factors.push_back(product);
    return factors;
}

std::optional<Tree> treeOf(std::string_view text) try {
    return expression::parse(text, {.isBody = true});
} catch (const Error&) {
    return std::nullopt;
}

} // namespace

SideOutline outlineOf(std::string_view text, const AttributesByName& attributes, const Elements& arguments) {
    if (const std::optional<Tree> root = treeOf(text)) {
        const Tree& tree = root->is(Tree::Kind::Block) && root->parts.size() == 1 ? root->parts[0] : *root;
        SideOutline outline = OperandFinder(attributes, tree).outline;
        outline.factors = factorsOf(tree);
        return outline;
    }
    SideOutline outline{.notOnlySummed = arguments};
    for (const Element* argument : arguments)
        if (!assembly::holdsObjects(*argument))
            outline.operands.push_back({argument});
    return outline;
}

} // namespace fumlvm
