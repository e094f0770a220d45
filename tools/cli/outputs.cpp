#include "tools/cli/outputs.h"

#include "vm/support/diagnostic.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <filesystem>
#include <fstream>

namespace fumlvm::cli {
namespace {

constexpr std::string_view outputOptions[] = {"--output", "--trace", "--listing", "--sarif",
                                              "--report", "--junit", "--series"};

constexpr std::pair<std::string_view, std::string_view> sourceExtensions[] = {
    {".alf", "a model"},        {".uml", "a model"},      {".xmi", "a model"},
    {".mdxml", "a model"},      {".mdzip", "a model"},    {".di", "a diagram"},
    {".notation", "a diagram"}, {".toml", "a suite"},     {".snap", "a suite's snapshot"},
    {".aadl", "a unit file"},   {".aadl2", "a unit file"}};

/// JUnit reports end in .xml too, and may quote a model.
bool holdsXmi(const std::filesystem::path& path) {
    constexpr std::size_t enough = std::size_t{1} << 16;
    std::string start(enough, '\0');
    std::ifstream(path, std::ios::binary).read(start.data(), std::ssize(start));
    std::erase(start, '\0'); // Which makes UTF-16 legible.
    return std::min(start.find("xmlns:xmi"), start.find("<XMI")) < start.find("<testsuite");
}

/// "a model", or nothing for a file that may be replaced.
std::string_view sourceIn(const std::filesystem::path& path) {
    std::error_code absent;
    if (!is_regular_file(path, absent))
        return {};
    for (const std::filesystem::path& name : {path, canonical(path, absent)}) {
        const std::string extension = toLower(name.extension().string());
        for (const auto& [known, source] : sourceExtensions)
            if (extension == known)
                return source;
        if (extension == ".xml" && holdsXmi(path))
            return "a model";
    }
    return {};
}

/// A spreadsheet program would refuse text under such a name, or call the file damaged.
void refuseSpreadsheet(const std::filesystem::path& path) {
    const std::string extension = toLower(path.extension().string());
    for (const std::string_view known : {".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".numbers"})
        if (extension == known)
            throw Error("usage", fmt::format("fumlvm cannot write a {} file", extension),
                        "name a .csv file, which spreadsheets open", {.file = path.string()});
}

} // namespace

void refuseToReplaceSources(const Arguments& arguments) {
    for (const std::string_view option : outputOptions) {
        const std::string path = arguments.text(option);
        refuseSpreadsheet(path);
        if (const std::string_view source = sourceIn(path); !source.empty())
            throw Error("io", fmt::format("this file is {}, and {} would overwrite it", source, option),
                        fmt::format("put the name of the file to write after {}", option), {.file = path});
    }
}

} // namespace fumlvm::cli
