#include "vm/support/file.h"

#include "vm/support/diagnostic.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <memory>

namespace fumlvm {
namespace {

namespace fs = std::filesystem;

Error ioError(std::string_view verb, const fs::path& path, int number) {
    const std::string reason = std::generic_category().message(number ? number : EIO);
    return {"io",
            fmt::format("cannot {} '{}': {}", verb, path.string(), reason),
            number == ENOENT ? "check the spelling of the path, and that its folder exists" : "",
            {.file = path.string()}};
}

Error tooLarge(const fs::path& path, std::uint64_t maxBytes) {
    return {"limit",
            fmt::format("'{}' is larger than the limit of {} bytes", path.string(), maxBytes),
            "split it into several files",
            {.file = path.string()}};
}

/// Creates an empty file beside `target` that nobody else is writing. Gives no path if it cannot.
fs::path createDraft(const fs::path& target) {
    for (int attempt = 0;; ++attempt) {
        fs::path draft = target.parent_path() / fmt::format(".fumlvm-{}-{}.tmp", getpid(), attempt);
        const int descriptor = open(draft.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (descriptor >= 0) {
            close(descriptor);
            return draft;
        }
        if (errno != EEXIST)
            return {};
    }
}

/// Such a path leads to a regular file when output is redirected, but the shell still holds that file.
bool namesAnOpenFile(const fs::path& path) {
    return path == "/dev/stdout" || path == "/dev/stderr" || path.parent_path() == "/dev/fd";
}

/// Renaming asks only the folder's permission, and root has every permission, so neither would tell.
bool isReadOnly(const fs::path& path, const fs::file_status& status) {
    constexpr fs::perms writing = fs::perms::owner_write | fs::perms::group_write | fs::perms::others_write;
    return (status.permissions() & writing) == fs::perms::none ||
           (access(path.c_str(), W_OK) != 0 && errno == EACCES);
}

} // namespace

std::string readFile(const fs::path& path, std::uint64_t maxBytes) {
    const auto closeFile = [](std::FILE* opened) { std::fclose(opened); };
    const std::unique_ptr<std::FILE, decltype(closeFile)> file(std::fopen(path.c_str(), "rb"), closeFile);
    struct stat status{};
    if (!file || fstat(fileno(file.get()), &status) != 0)
        throw ioError("read", path, errno);
    const auto stated = static_cast<std::size_t>(status.st_size);
    if (stated > maxBytes)
        throw tooLarge(path, maxBytes);

    // A pipe states no size, so only a short read shows the end.
    std::string bytes(stated + 1, '\0');
    std::size_t size = 0;
    while ((size += std::fread(bytes.data() + size, 1, bytes.size() - size, file.get())) == bytes.size()) {
        if (size > maxBytes)
            throw tooLarge(path, maxBytes);
        bytes.resize(size + std::min<std::uint64_t>(size + BUFSIZ, maxBytes - size) + 1);
    }
    if (std::ferror(file.get()))
        throw ioError("read", path, errno);
    bytes.resize(size);
    return bytes;
}

void writeFile(const fs::path& path, std::string_view bytes) {
    AtomicFile file(path);
    file.stream() << bytes;
    file.commit();
}

AtomicFile::AtomicFile(fs::path path) : path_(std::move(path)), target_(path_) {
    std::error_code ignored;
    const fs::file_status status = fs::status(path_, ignored);
    const bool replaces = fs::is_regular_file(status) && !namesAnOpenFile(path_);
    if (replaces && isReadOnly(path_, status))
        throw Error("io", fmt::format("cannot write '{}': it is read-only", path_.string()),
                    "name another file, or make this one writable", {.file = path_.string()});
    if (replaces)
        target_ = fs::canonical(path_, ignored);
    if (replaces || !fs::exists(status)) {
        draft_ = createDraft(target_);
        if (draft_.empty())
            throw ioError("write", path_, errno);
    }
    stream_.open(draft_.empty() ? path_ : draft_, std::ios::binary | std::ios::app);
    if (!stream_) {
        const int reason = errno;
        fs::remove(draft_, ignored);
        throw ioError("write", path_, reason);
    }
    if (replaces)
        fs::permissions(draft_, status.permissions(), ignored);
}

AtomicFile::~AtomicFile() {
    std::error_code ignored;
    if (!draft_.empty())
        fs::remove(draft_, ignored);
}

void AtomicFile::commit() {
    stream_.close();
    if (!stream_ || (!draft_.empty() && std::rename(draft_.c_str(), target_.c_str()) != 0))
        throw ioError("write", path_, errno);
    draft_.clear();
}

} // namespace fumlvm
