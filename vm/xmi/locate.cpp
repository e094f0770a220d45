#include "vm/xmi/locate.h"

#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

namespace fumlvm::xmi {
namespace {

namespace fs = std::filesystem;
using Paths = std::vector<fs::path>;

constexpr std::string_view pathmapScheme = "pathmap://";

bool isFile(const fs::path& path) {
    std::error_code ignored;
    return fs::is_regular_file(path, ignored);
}

fs::path withExtension(fs::path path, std::string_view extension) {
    return path.replace_extension(extension);
}

/// The files that may be models, down to `depth` folders below this one.
Paths modelFilesIn(const fs::path& folder, int depth) {
    Paths found;
    std::error_code error;
    for (fs::recursive_directory_iterator entry(folder, fs::directory_options::skip_permission_denied, error);
         !error && entry != fs::recursive_directory_iterator(); entry.increment(error)) {
        const std::string name = toLower(entry->path().filename().string());
        if (entry.depth() >= depth || name.starts_with('.'))
            entry.disable_recursion_pending();
        const bool isModel = name.ends_with(".uml") || name.ends_with(".xmi") || name.ends_with(".mdxml") ||
                             name.ends_with(".mdzip");
        if (isModel && !name.starts_with('.') && !name.ends_with(".profile.uml") && isFile(entry->path()))
            found.push_back(entry->path());
    }
    std::ranges::sort(found);
    return found;
}

fs::path modelFileInFolder(const fs::path& folder) {
    Paths found = modelFilesIn(folder, 0);
    if (found.empty())
        found = modelFilesIn(folder, 2);
    if (found.empty())
        throw Error("not-a-model", "the folder holds no .uml, .xmi, .mdxml or .mdzip file",
                    "name the model's file", {folder.string()});
    // What Papyrus can open has a .di file; a library that was copied beside it has none.
    const auto isEdited = [](const fs::path& file) { return isFile(withExtension(file, ".di")); };
    if (std::ranges::count_if(found, isEdited) == 1)
        return *std::ranges::find_if(found, isEdited);
    if (found.size() == 1)
        return found.front();
    constexpr std::size_t mostNamed = 8;
    std::vector<std::string> names;
    for (std::size_t i = 0; i < std::min(found.size(), mostNamed); ++i)
        names.push_back(found[i].string());
    throw Error("not-a-model", fmt::format("the folder holds {} models", found.size()),
                fmt::format("name one: {}{}", join(names, ", "), found.size() > mostNamed ? ", ..." : ""),
                {folder.string()});
}

std::string plainPath(std::string_view uri) {
    std::string path = percentDecoded(uri);
    std::ranges::replace(path, '\\', '/');
    return path;
}

std::string_view pathmapNameOf(std::string_view uri) {
    if (!uri.starts_with(pathmapScheme))
        return {};
    uri.remove_prefix(pathmapScheme.size());
    return uri.substr(0, uri.find('/'));
}

/// Where the URI itself says that the file is.
Paths statedPlaces(const std::string& uri, const fs::path& folder, const LoadOptions& options) {
    const auto after = [&](std::size_t length) { return fs::path(uri.substr(length)).relative_path(); };
    if (const auto mapped = options.pathmaps.find(pathmapNameOf(uri)); mapped != options.pathmaps.end())
        return {mapped->second / after(pathmapScheme.size() + mapped->first.size())};
    if (constexpr std::string_view scheme = "file:"; uri.starts_with(scheme))
        return {"/" / after(scheme.size())};
    if (constexpr std::string_view scheme = "platform:/resource/"; uri.starts_with(scheme)) {
        // An Eclipse workspace is one of the folders above the model.
        Paths places;
        std::error_code ignored;
        for (fs::path above = fs::absolute(folder / ".", ignored); above.has_relative_path();
             above = above.parent_path())
            places.push_back(above / after(scheme.size()));
        return places;
    }
    return uri.find(':') == std::string::npos ? Paths{folder / uri} : Paths();
}

} // namespace

fs::path modelFileOf(const fs::path& path) {
    if (std::error_code ignored; fs::is_directory(path, ignored))
        return modelFileInFolder(path);
    const std::string extension = toLower(path.extension().string());
    if ((extension != ".di" && extension != ".notation") || !isFile(path))
        return path;
    fs::path model = withExtension(path, ".uml");
    if (!isFile(model))
        throw Error("not-a-model",
                    "the file holds only Papyrus's diagrams or settings, and its model is absent",
                    fmt::format("put {} beside it", model.filename().string()), {path.string()});
    return model;
}

std::optional<fs::path> fileAt(std::string_view uri, const fs::path& from, const fs::path& first,
                               const LoadOptions& options) {
    const std::string plain = plainPath(uri);
    Paths places = statedPlaces(plain, from.parent_path(), options);
    const fs::path name = fs::path(plain).filename();
    // Files get passed around without their folders. But a file that names another of its own name
    // does not mean itself.
    for (const fs::path& neighbour : {from, first})
        if (name != neighbour.filename())
            places.push_back(neighbour.parent_path() / name);
    const auto found = std::ranges::find_if(places, isFile);
    return found == places.end() ? std::nullopt : std::optional(found->lexically_normal());
}

std::string remedyForAbsent(std::string_view uri) {
    if (uri.find("?resource=") != std::string_view::npos)
        return "it is in a project that this one uses; save them all as local files in one folder";
    const std::string name = fs::path(plainPath(uri)).filename().string();
    std::string remedy = fmt::format("put {} beside the model", name);
    if (const std::string_view pathmap = pathmapNameOf(uri); !pathmap.empty())
        remedy += fmt::format(", or give --pathmap {}=DIR", pathmap);
    else if (uri.starts_with("http"))
        remedy += "; nothing is read from the network";
    if (name == "Alf.library.uml" || name == "CollectionClassesImpl.library.uml")
        remedy.insert(0,
                      "this part of Alf's library is not built in, and comes from your Alf installation: ");
    return remedy;
}

std::string percentDecoded(std::string_view text) {
    std::string decoded;
    for (std::size_t at = 0; at < text.size(); ++at) {
        unsigned char byte = 0;
        const char* digits = text.data() + at + 1;
        const bool isEscape = text[at] == '%' && at + 2 < text.size() &&
                              std::from_chars(digits, digits + 2, byte, 16).ptr == digits + 2 && byte != 0;
        decoded += isEscape ? static_cast<char>(byte) : text[at];
        at += isEscape ? 2 : 0;
    }
    return decoded;
}

} // namespace fumlvm::xmi
