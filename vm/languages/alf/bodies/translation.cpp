#include "vm/languages/alf/bodies/translation.h"

#include "vm/languages/alf/syntax/cursor.h"

namespace fumlvm::alf {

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
