#include "vm/languages/expression/alh.h"

#include "vm/actions/actions.h"
#include "vm/compile/conditions.h"
#include "vm/languages/expression/compiler.h"
#include "vm/support/text.h"

#include <fmt/core.h>

namespace fumlvm::expression {
namespace {

/// `object.a.b` for "a.b".
Tree navigation(Tree object, const Tree& path) {
    for (const std::string_view name : split(path.text, ".")) {
        Tree step{.kind = Tree::Kind::Navigation, .offset = path.offset, .text = std::string(name)};
        step.parts.push_back(std::move(object));
        object = std::move(step);
    }
    return object;
}

bool isPath(const Tree& tree) {
    const std::size_t names = split(tree.text, ".").size();
    return tree.is(Tree::Kind::String) && names > 0 && names < deepestNesting;
}

/// Where the object is left out, it is the context.
std::optional<Tree> plainFormOf(const Tree& call) {
    std::vector<Tree> arguments(call.parts.begin() + 1, call.parts.end());
    Tree self{.kind = Tree::Kind::Self, .offset = call.offset};
    if (arguments.empty() && call.text == "getContext")
        return self;
    if (arguments.empty() && call.text == "getTokenValue")
        return Tree{.kind = Tree::Kind::Name, .offset = call.offset, .text = std::string(tokenName)};
    const std::size_t count = call.text == "setValue" ? 3 : 2;
    if (arguments.size() + 1 == count)
        arguments.insert(arguments.begin(), self);
    if (arguments.size() != count)
        return std::nullopt;
    if (call.text == "inState")
        return Tree{.kind = Tree::Kind::Method,
                    .offset = call.offset,
                    .text = call.text,
                    .parts = std::move(arguments)};
    if (!isListed(call.text, "getValue setValue") || !isPath(arguments[1]))
        return std::nullopt;
    Tree feature = navigation(std::move(arguments[0]), arguments[1]);
    if (call.text == "getValue")
        return feature;
    return Tree{.kind = Tree::Kind::Assignment,
                .offset = call.offset,
                .parts = {std::move(feature), std::move(arguments[2])}};
}

/// () -> the simulated time, in the unit of the configuration that runs, or else in Cameo's own
Native configuredClock() {
    const auto function = [](Call& call) {
        const World& world = call.world();
        call.result() = Value::real(world.now * (world.isConfigured ? 1 / world.timeUnit : 1000));
    };
    return {.function = function, .total = true};
}

/// () -> the simulated time, as a number in that unit; nothing if Cameo has no such unit.
std::optional<Native> clockIn(std::string_view unit) {
    constexpr std::tuple<std::string_view, double, double> units[] = {{"nanosecond nanoseconds ns", 1e9, 1},
                                                                      {"microsecond microseconds us", 1e6, 1},
                                                                      {"millisecond milliseconds ms", 1e3, 1},
                                                                      {"second seconds sec s", 1, 1},
                                                                      {"minute minutes min m", 1, 60},
                                                                      {"hour hours h", 1, 3600},
                                                                      {"day days d", 1, 86'400}};
    for (const auto& [names, count, seconds] : units)
        if (isListed(toLower(unit), names))
            return Native{.function =
                              [times = count, per = seconds](Call& call) {
                                  call.result() = Value::real(call.world().now * times / per);
                              },
                          .total = true};
    return std::nullopt;
}

} // namespace

bool isHelperCall(const Tree& tree) {
    return tree.is(Tree::Kind::Method) && tree.parts[0].is(Tree::Kind::Name) && tree.parts[0].text == "ALH";
}

void rewriteHelperCalls(Tree& tree) {
    for (Tree& part : tree.parts)
        rewriteHelperCalls(part);
    if (std::optional<Tree> plain = isHelperCall(tree) ? plainFormOf(tree) : std::nullopt)
        tree = std::move(*plain);
}

/// As in Cameo, an active object starts as soon as it is made.
Register ExpressionCompiler::helperInstance(const Tree& name) {
    const Element& type = typeNamed(name, name.text);
    const Register instance = code_.call(compiler_.instance(type, true), {CodeBuilder::context});
    if (std::ranges::any_of(ancestorsOf(type), [](const Element* ancestor) {
            return ancestor->ref("classifierBehavior") != nullptr;
        }))
        code_.call(compiler_.start(nullptr, 0), {instance});
    return instance;
}

bool ExpressionCompiler::namesQuantity(const Tree& tree) {
    const Element* attribute = tree.is(Kind::Name) ? featureOfSelf(propertiesNamed(tree.text)) : nullptr;
    return (attribute && compiler_.conversion(attribute->ref("type"))) ||
           std::ranges::any_of(tree.parts, [&](const Tree& part) { return namesQuantity(part); });
}

/// Cameo's `simtime` is a bare number, which could not be reckoned with beside attributes that have units.
Register ExpressionCompiler::simulationTime(const Tree& at) {
    return namesQuantity(root_) ? function(at, "now", {}) : invoke(configuredClock(), {});
}

Register ExpressionCompiler::helperCall(const Tree& tree) {
    const Trees arguments = Trees(tree.parts).subspan(1);
    const bool isNamed = !arguments.empty() && arguments[0].is(Tree::Kind::String);
    if (isListed(tree.text, "createObject createSignal") && isNamed && arguments.size() == 1)
        return helperInstance(arguments[0]);
    if (tree.text == "getCurrentTime" && arguments.size() == (isNamed ? 1U : 0U))
        if (std::optional<Native> clock = isNamed ? clockIn(arguments[0].text) : configuredClock())
            return invoke(std::move(*clock), {});
    if (tree.text == "sendSignal" && (arguments.size() == 1 || arguments.size() == 2)) {
        const Register signal = isNamed ? helperInstance(arguments[0]) : emit(arguments[0]);
        // A target in quotes is a part of the context.
        Register target = arguments.size() == 1 || isPath(arguments[1]) ? self(tree) : emit(arguments[1]);
        for (const std::string_view part :
             split(arguments.size() == 2 && isPath(arguments[1]) ? std::string_view(arguments[1].text) : "",
                   ".")) {
            if (propertiesNamed(part).empty())
                unknown(arguments[1], "attribute", part);
            target = callFeature(part, propertiesNamed(part), {target});
        }
        invoke(actions::send(), {target, signal, CodeBuilder::context});
        return code_.constant({});
    }
    fail(tree, "unsupported", fmt::format("this call of ALH.{} is not supported", tree.text),
         "getValue, setValue, createObject, createSignal, sendSignal, inState and getCurrentTime are, with "
         "names in quotes");
}

} // namespace fumlvm::expression
