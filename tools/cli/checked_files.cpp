#include "tools/cli/checked_files.h"

#include "vm/support/text.h"

#include <algorithm>
#include <fstream>
#include <set>

namespace fumlvm::cli {
namespace {

/// Many tools write .xml and .xmi files that hold no UML.
bool declaresUml(const std::filesystem::path& file) {
    std::string head(std::size_t{1} << 14U, '\0');
    std::ifstream(file, std::ios::binary).read(head.data(), std::ssize(head));
    std::erase(head, '\0'); // Which leaves the ASCII of UTF-16.
    return head.find("xmlns:uml=") != std::string::npos && head.find("xmlns:xmi=") != std::string::npos;
}

bool isCheckable(const std::filesystem::path& file) {
    const std::string name = toLower(file.filename().string());
    if (name.ends_with(".xml") || name.ends_with(".xmi"))
        return declaresUml(file);
    return (name.ends_with(".uml") && !name.ends_with(".profile.uml")) || name.ends_with(".mdxml") ||
           name.ends_with(".mdzip") || name.ends_with(".aadl") || name.ends_with(".alf");
}

std::vector<std::filesystem::path> checkableBelow(const std::filesystem::path& folder) {
    using Entries = std::filesystem::recursive_directory_iterator;
    std::vector<std::filesystem::path> files;
    std::error_code error;
    for (Entries entry(folder, std::filesystem::directory_options::skip_permission_denied, error);
         !error && entry != Entries(); entry.increment(error)) {
        std::error_code absent;
        if (entry->path().filename().string().starts_with('.'))
            entry.disable_recursion_pending();
        else if (entry->is_regular_file(absent) && isCheckable(entry->path()))
            files.push_back(entry->path().lexically_normal());
    }
    std::ranges::sort(files);
    return files;
}

} // namespace

std::vector<std::filesystem::path> filesToCheck(const std::vector<std::string>& operands) {
    std::vector<std::filesystem::path> files;
    std::set<std::filesystem::path> seen;
    for (const std::string& operand : operands) {
        const std::vector<std::filesystem::path> below = checkableBelow(operand);
        for (const std::filesystem::path& file :
             below.empty() ? std::vector<std::filesystem::path>{operand} : below)
            if (seen.insert(file.lexically_normal()).second)
                files.push_back(file);
    }
    return files;
}

} // namespace fumlvm::cli
