#include "vm/languages/alf/bodies/front_end.h"

#include "vm/compile/front_end.h"
#include "vm/languages/alf/bodies/routines.h"
#include "vm/languages/alf/units/sources.h"

#include <algorithm>

namespace fumlvm::alf {
namespace {

class AlfFrontEnd final : public FrontEnd {
public:
    explicit AlfFrontEnd(Compiler& compiler) : library_(compiler) {}

    std::unique_ptr<Code> behavior(const Element& behavior, const Element* context) override {
        return translateBehavior(library_, behavior, context);
    }
    CompiledExpression text(std::string_view text, const Scope& scope) override {
        return translateText(library_, text, scope);
    }
    const Routine& construction(const Element& type) override {
        return translateConstruction(library_, type);
    }

private:
    Library library_;
};

} // namespace

void registerFrontEnd(Registry& registry) {
    registry.setFrontEnd([](Compiler& compiler) -> std::unique_ptr<FrontEnd> {
        return std::make_unique<AlfFrontEnd>(compiler);
    });
}

void checkBodies(const Model& model, const Registry& registry) {
    // Its code is thrown away, since plug-ins and options may still change what the real compiler makes.
    Compiler compiler(model, registry);
    FrontEnd& frontEnd = *compiler.frontEnd();
    Diagnostics mistakes;
    for (const Element& element : model.elements()) {
        const bool isOpaque =
            element.is(Metaclass::OpaqueBehavior) || element.is(Metaclass::OpaqueExpression);
        if (!isOpaque || element.document().text.empty() || alfBodyOf(element).empty() ||
            mistakes.size() >= Sources::mostReported)
            continue;
        try {
            if (element.is(Metaclass::Behavior))
                frontEnd.behavior(element, contextOf(element));
            else
                frontEnd.text(alfBodyOf(element),
                              {.element = &element, .context = enclosing(element, Metaclass::Class)});
        } catch (const Error& error) {
            std::ranges::move(error.all(), std::back_inserter(mistakes));
        }
    }
    if (!mistakes.empty())
        throw Error::ofSource(inSourceOrder(std::move(mistakes)));
}

} // namespace fumlvm::alf
