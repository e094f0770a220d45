#include "vm/languages/alf/units/unit_loader.h"

#include "vm/languages/alf/units/linker.h"
#include "vm/model/alf.h"
#include "vm/support/file.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm::alf {
namespace {

namespace fs = std::filesystem;

/// So that toy_car.uml is the file of ToyCar.
std::string lettersOf(std::string_view name) {
    std::string letters = toLower(name);
    std::erase_if(letters, [](char c) { return c == '_' || c == '-' || c == ' '; });
    return letters;
}

bool isDrawing(const fs::path& path) {
    const std::string name = toLower(path.filename().string());
    return (name.ends_with(".uml") && !name.ends_with(".profile.uml")) || name.ends_with(".mdzip") ||
           name.ends_with(".mdxml") || name.ends_with(".xmi");
}

class UnitLoader {
public:
    UnitLoader(const Registry& registry, const LoadOptions& options)
        : registry_(registry), options_(options), loaded_{std::make_unique<Model>(&registry.library())} {}

    LoadedModel load(std::string text, const fs::path& path) {
        const Source& main = sources_.add(std::move(text), path);
        if (!main.unit.definition)
            throw Error::ofSource(inSourceOrder(sources_.mistakes()));
        root_ = &model_.addRoot(main.document, Metaclass::Model);
        const QualifiedName& within = main.unit.within;
        model_.addText(*root_, "URI",
                       fmt::format("{}{}{}", alfScheme, within.parts.empty() ? "" : within.text() + "::",
                                   main.unit.definition->name));
        declareMain(main, path);
        link();
        if (!sources_.mistakes().empty())
            throw Error::ofSource(inSourceOrder(sources_.mistakes()));
        return std::move(loaded_);
    }

private:
    /// A subunit is reached from the top, through the stubs of its namespaces.
    void declareMain(const Source& main, const fs::path& path) {
        const QualifiedName& within = main.unit.within;
        folder_ = path.parent_path();
        for (std::size_t i = 0; i < within.parts.size(); ++i)
            folder_ = (folder_ / "..").lexically_normal();
        listFolder();
        if (main.unit.definition->isStub)
            sources_.note({main.unit.definition->offset, "syntax", "a unit cannot be a stub",
                           "give it a body in braces"},
                          main.document);
        if (within.parts.empty()) {
            declarer_.declareUnit(main, *root_, folder_);
            return;
        }
        addUnit(within.parts.front().text);
        if (std::ranges::count(declarer_.declared(), &main.unit, &Declared::unit) == 0)
            sources_.note(
                {within.offset(), "missing-reference",
                 fmt::format("no stub in {} leads to this file", within.text()),
                 fmt::format(
                     "declare '{}' there without a body, and keep this file in a folder named after it",
                     main.unit.definition->name)},
                main.document);
    }

    void listFolder() {
        std::error_code unreadable;
        for (fs::directory_iterator entry(folder_.empty() ? "." : folder_, unreadable);
             !unreadable && entry != fs::directory_iterator(); entry.increment(unreadable)) {
            if (std::error_code broken; !entry->is_regular_file(broken))
                continue;
            if (entry->path().extension() == ".alf")
                unread_.insert(entry->path().stem().string());
            else if (isDrawing(entry->path()))
                drawings_.insert(folder_ / entry->path().filename());
        }
    }

    /// Reads the unit of that name, if there is such a file. Tells whether there was.
    bool addUnit(const std::string& name) {
        if (!namespaces_.ownMembersOf(*root_, name).empty() || unread_.erase(name) == 0)
            return false;
        const Source& source = sources_.open(folder_ / (name + ".alf"));
        const std::optional<Definition>& definition = source.unit.definition;
        if (definition &&
            (definition->name != name || !source.unit.within.parts.empty() || definition->isStub))
            sources_.note({definition->offset, "missing-reference",
                           fmt::format("this file is read for the unit '{}', but does not define it", name),
                           "give the file and its unit one name"},
                          source.document);
        else if (definition)
            namespaces_.noteMember(*root_, declarer_.declareUnit(source, *root_, folder_));
        return true;
    }

    /// The file may have the name, or else the model or one of its packages.
    void addDrawing(const std::string& name) {
        auto chosen = std::ranges::find_if(drawings_, [&](const fs::path& path) {
            return lettersOf(path.stem().string()) == lettersOf(name) && defines(path, name);
        });
        if (chosen == drawings_.end())
            chosen =
                std::ranges::find_if(drawings_, [&](const fs::path& path) { return defines(path, name); });
        if (chosen != drawings_.end())
            std::ranges::move(loadInto(model_, drawings_.extract(chosen).value(), options_),
                              std::back_inserter(loaded_.warnings));
    }

    bool defines(const fs::path& path, const std::string& name) {
        const auto [known, isNew] = namesInDrawings_.try_emplace(path);
        try {
            const LoadedModel drawn = isNew ? loadModel(path, registry_.library(), options_) : LoadedModel();
            for (std::size_t i = 0; isNew && i < drawn.model->elements().size(); ++i)
                if (const Element& element = drawn.model->elements()[i];
                    (element.is(Metaclass::Package) || element.is(Metaclass::Classifier)) &&
                    !isFromAlf(element) && &element.document() == &drawn.model->documents().front() &&
                    (!element.owner() || element.owner()->is(Metaclass::Package)))
                    known->second.emplace(element.name());
        } catch (const Error&) {
            // A broken file matters only if it is plainly the one that is meant.
            if (lettersOf(path.stem().string()) == lettersOf(name))
                throw;
        }
        return known->second.contains(name);
    }

    void addImported(const Unit& unit) {
        for (const Import& import : unit.imports)
            if (const std::string& name = import.name.parts.front().text;
                !addUnit(name) && namespaces_.find(*root_, name, wanted::anything.suits).elements.empty())
                addDrawing(name);
    }

    /// A name that means nothing else may be that of a unit beside this one.
    void addMentioned(const Declared& declared) {
        for (const std::string& name : declared.definition->mentions)
            if (unread_.contains(name) &&
                !namespaces_.findInModel(*declared.element, name, isNamespace).within)
                addUnit(name);
    }

    static bool isNamespace(const Element& element) {
        return element.is(Metaclass::Classifier) || element.is(Metaclass::Package);
    }

    void link() {
        UnitLinker linker(model_, *root_, sources_, namespaces_);
        const std::deque<Declared>& declared = declarer_.declared();
        for (std::size_t scheduled = 0, searched = 0; scheduled < declared.size();) {
            for (; scheduled < declared.size(); ++scheduled) {
                linker.schedule(declared[scheduled]);
                if (declared[scheduled].unit)
                    addImported(*declared[scheduled].unit);
            }
            linker.advance();
            for (; searched < scheduled; ++searched)
                addMentioned(declared[searched]);
        }
        // After a syntax error members are missing, and their names would only add to the mistakes.
        if (std::ranges::count(sources_.mistakes(), "syntax", &Diagnostic::code) == 0)
            linker.finish(declared);
    }

    const Registry& registry_;
    const LoadOptions& options_;
    LoadedModel loaded_;
    Model& model_ = *loaded_.model;
    Sources sources_{model_, options_.limits};
    Declarer declarer_{model_, sources_};
    Namespaces namespaces_{model_, registry_};
    Element* root_ = nullptr;
    fs::path folder_;              ///< Has the units that are in no namespace.
    std::set<std::string> unread_; ///< The names of its Alf files.
    std::set<fs::path> drawings_;
    std::map<fs::path, std::set<std::string>> namesInDrawings_;
};

} // namespace

bool isAlfFile(const fs::path& path) {
    return toLower(path.extension().string()) == ".alf";
}

LoadedModel loadUnit(const fs::path& path, const Registry& registry, const LoadOptions& options) {
    return loadUnitText(readFile(path, std::min(options.limits.fileBytes, defaultMaxFileBytes)), path,
                        registry, options);
}

LoadedModel loadUnitText(std::string text, const fs::path& path, const Registry& registry,
                         const LoadOptions& options) {
    return UnitLoader(registry, options).load(std::move(text), path);
}

} // namespace fumlvm::alf
