#include "vm/xmi/archive.h"

#include "vm/support/optional_library.h"
#include "vm/support/text.h"

#include <fmt/core.h>
#include <zip.h>

#include <algorithm>
#include <memory>

namespace fumlvm::xmi {
namespace {

/// libzip brings in cryptography and compression libraries. Linking to it would add a millisecond
/// to the start of every run, so it is opened only for an archive.
class Libzip {
    OptionalLibrary library_;

public:
    explicit Libzip(const std::string& path)
        : library_({"libzip.so.5", "libzip.so.4", "libzip.so", "libzip.dylib"},
                   {.code = "io",
                    .message = "reading an archive needs libzip, which is not installed",
                    .remedy = "install libzip, or save the project as .mdxml",
                    .location = Location{path}}) {}

#define LIBZIP_FUNCTION(member, name) decltype(name)* const member = library_.find<decltype(name)>(#name)
    LIBZIP_FUNCTION(createSource, zip_source_buffer_create);
    LIBZIP_FUNCTION(freeSource, zip_source_free);
    LIBZIP_FUNCTION(openArchive, zip_open_from_source);
    LIBZIP_FUNCTION(closeArchive, zip_discard);
    LIBZIP_FUNCTION(countEntries, zip_get_num_entries);
    LIBZIP_FUNCTION(describeEntry, zip_stat_index);
    LIBZIP_FUNCTION(openEntry, zip_fopen_index);
    LIBZIP_FUNCTION(readEntry, zip_fread);
    LIBZIP_FUNCTION(closeEntry, zip_fclose);
#undef LIBZIP_FUNCTION
};

using Entries = std::vector<zip_stat_t>;

class Archive {
public:
    Archive(std::string_view bytes, const std::string& path) : path_(path), zip_(path) {
        zip_source_t* source = zip_.createSource(bytes.data(), bytes.size(), 0, nullptr);
        archive_.reset(source ? zip_.openArchive(source, ZIP_RDONLY, nullptr) : nullptr);
        if (!archive_) {
            zip_.freeSource(source);
            throw damaged();
        }
    }

    Entries entries() const {
        Entries all(zip_.countEntries(archive_.get(), 0));
        for (std::size_t index = 0; index < all.size(); ++index)
            if (zip_.describeEntry(archive_.get(), index, 0, &all[index]) != 0 || !all[index].name)
                throw damaged();
        return all;
    }

    std::string read(const zip_stat_t& entry) const {
        const std::unique_ptr<zip_file_t, decltype(zip_.closeEntry)> file(
            zip_.openEntry(archive_.get(), entry.index, 0), zip_.closeEntry);
        if (!file)
            throw damaged();
        // The size that an entry states is believed only as far as its data bears it out.
        std::string bytes;
        char chunk[1 << 16];
        while (const zip_int64_t count = zip_.readEntry(file.get(), chunk, sizeof chunk)) {
            if (count < 0 || bytes.size() + count > entry.size)
                throw damaged();
            bytes.append(chunk, count);
        }
        return bytes;
    }

private:
    Error damaged() const {
        return {"syntax",
                "the archive is damaged or encrypted",
                "copy or save it again, without a password",
                {path_}};
    }

    const std::string& path_;
    Libzip zip_;
    std::unique_ptr<zip_t, decltype(zip_discard)*> archive_{nullptr, zip_.closeArchive};
};

/// MagicDraw's private and shared parts; or, as in its older versions, one file with all of the model.
Entries holdingTheModel(const Entries& entries) {
    Entries chosen;
    for (const std::string_view part : {"model", "shared_model"})
        for (const zip_stat_t& entry : entries)
            if (entry.name == fmt::format("com.nomagic.magicdraw.uml_model.{}", part))
                chosen.push_back(entry);
    if (!chosen.empty())
        return chosen;
    for (const std::string_view extension : {".mdxml", ".uml", ".xmi", ".xml"}) {
        std::ranges::copy_if(entries, std::back_inserter(chosen), [&](const zip_stat_t& entry) {
            const std::string name = toLower(entry.name);
            return name.ends_with(extension) && !name.starts_with("__macosx/");
        });
        if (!chosen.empty())
            break;
    }
    return chosen.size() == 1 ? chosen : Entries();
}

std::vector<std::string> contentsOf(const Archive& archive, const Entries& entries, const std::string& path,
                                    const LoadLimits& limits) {
    std::vector<std::string> contents;
    std::uint64_t allowed = limits.fileBytes;
    for (const zip_stat_t& entry : entries) {
        if (entry.size > allowed)
            throw Error("limit", fmt::format("the archive expands to more than {} bytes", limits.fileBytes),
                        "split the model into smaller parts", {path});
        allowed -= entry.size;
        contents.push_back(archive.read(entry));
    }
    return contents;
}

} // namespace

bool isArchive(std::string_view bytes) {
    return bytes.starts_with("PK\3\4") || bytes.starts_with("PK\5\6");
}

std::vector<std::string> modelEntriesOf(std::string_view bytes, const std::string& path,
                                        const LoadLimits& limits) {
    const Archive archive(bytes, path);
    const Entries entries = holdingTheModel(archive.entries());
    if (entries.empty())
        throw Error("not-a-model", "the archive holds neither a MagicDraw project nor exactly one model",
                    "unpack it and name the model's file", {path});
    return contentsOf(archive, entries, path, limits);
}

std::vector<std::string> diagramEntriesOf(std::string_view bytes, const std::string& path,
                                          const LoadLimits& limits) {
    const Archive archive(bytes, path);
    Entries attachments = archive.entries();
    std::erase_if(attachments, [](const zip_stat_t& entry) {
        return !std::string_view(entry.name).starts_with("BINARY-");
    });
    std::vector<std::string> contents = contentsOf(archive, attachments, path, limits);
    std::erase_if(contents,
                  [](std::string_view content) { return !trim(content.substr(0, 16)).starts_with('<'); });
    return contents.empty() ? contentsOf(archive, holdingTheModel(archive.entries()), path, limits)
                            : contents;
}

} // namespace fumlvm::xmi
