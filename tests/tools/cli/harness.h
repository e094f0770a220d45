#pragma once

// Calls the command line in-process, on models that tests write as XMI.

#include <atomic>
#include <filesystem>
#include <string>
#include <vector>

namespace fumlvm::testing {

using Words = std::vector<std::string>;

struct Reply {
    int status = 0;
    std::string out;
    std::string err;

    /// The part of the JSON document at a JSON pointer, written compactly with sorted keys; "absent" if
    /// there is none. Throws if standard output is not one valid document.
    std::string at(const std::string& pointer) const;
    double number(const std::string& pointer) const { return std::stod(at(pointer)); }
    std::size_t count(const std::string& pointer) const;
    /// The status and the code of the last diagnostic: "2 bad-input".
    std::string failure() const;
};

Reply call(const Words& words, const std::string& input = {}, std::atomic<bool>* interrupted = nullptr);
/// The same with --json.
Reply callForJson(Words words);

bool contains(const std::string& text, const std::string& part);

/// A model file, in a folder that is removed afterwards.
class ModelFile {
public:
    /// `elements` are the contents of a uml:Model named M.
    explicit ModelFile(const std::string& elements);
    ModelFile(const ModelFile&) = delete;
    ModelFile& operator=(const ModelFile&) = delete;
    ~ModelFile();

    std::string path(const std::string& name = "model.uml") const { return folder_ / name; }
    /// `fumlvm run` of this file with --json.
    Reply run(Words words) const;

private:
    std::filesystem::path folder_;
};

/// A piece of XMI. `name` is its id, and its name is what follows the last dot in that.
std::string element(const std::string& tag, const std::string& metaclass, const std::string& name,
                    const std::string& attributes = {}, const std::string& contents = {});
/// A `type` child: a primitive type's name, or an id. Nothing for an empty name.
std::string typed(const std::string& type);
/// The children that make the multiplicity lower..*.
std::string atLeast(int lower);
/// An activity that passes its input `x`, which has these children, to its output `y`.
std::string echo(const std::string& name, const std::string& parameter);
/// An activity whose one opaque action, named Act, has this body and the output `y`.
std::string script(const std::string& name, const std::string& body,
                   const std::string& tag = "packagedElement");

} // namespace fumlvm::testing
