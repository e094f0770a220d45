#include "tools/cli/library_files.h"

#include "vm/support/text.h"

namespace fumlvm::cli {

/// QuantityTypes is in quantity_types.uml, as the paper's authors have it.
std::string libraryFileOf(const Element& element) {
    const Element* root = &element;
    while (root->owner())
        root = root->owner();
    std::string name;
    for (const char letter : root->name())
        name +=
            letter >= 'A' && letter <= 'Z' && !name.empty() ? std::string{'_', letter} : std::string{letter};
    return toLower(name) + ".uml";
}

} // namespace fumlvm::cli
