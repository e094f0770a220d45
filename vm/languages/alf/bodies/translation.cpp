#include "vm/languages/alf/bodies/translation.h"

#include "vm/languages/alf/syntax/cursor.h"

namespace fumlvm::alf {

void showToDebugger(Translation& t, Locals::Id id, NamedRegister lines) {
    const Locals::Local& local = t.locals[id];
    if (!t.compiler.options().keepsInputs || local.name.empty() || !local.declared)
        return;
    Model& model = t.library.places;
    Element& variable = model.addDetached(t.names.scope().document(), Metaclass::Variable, local.name);
    const Typing& declared = *local.declared;
    if (declared.type.classifier && !isTypeParameter(*declared.type.classifier))
        model.addRef(variable, "type", *declared.type.classifier);
    if (declared.isMany())
        model.addText(model.add(variable, "upperValue", Metaclass::LiteralUnlimitedNatural), "value", "*");
    t.debugged.push_back({&variable, local.held, lines.firstLine, lines.lastLine});
}

bool attempt(Translation& t, Offset offset, const std::function<void()>& work) {
    if (t.mistakes.size() >= mostMistakes)
        return false;
    const auto ownOfExpansion = t.ownOfExpansion;
    try {
        work();
        return true;
    } catch (Mistake& mistake) {
        if (!mistake.code.empty())
            t.mistakes.push_back(std::move(mistake));
    } catch (const Error& error) {
        t.mistakes.push_back({offset, error.diagnostic().code, error.what(), error.diagnostic().remedy});
    }
    t.ownOfExpansion = ownOfExpansion;
    return false;
}

} // namespace fumlvm::alf
