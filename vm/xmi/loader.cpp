#include "vm/xmi/loader.h"

#include "vm/model/alf.h"
#include "vm/support/file.h"
#include "vm/support/text.h"
#include "vm/xmi/archive.h"
#include "vm/xmi/builtin.h"
#include "vm/xmi/completion.h"
#include "vm/xmi/locate.h"
#include "vm/xmi/reader.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm {
namespace {

namespace fs = std::filesystem;
using namespace xmi;

struct Href {
    std::string_view file; ///< Empty within one file.
    std::string_view id;

    explicit Href(std::string_view text) : id(text) {
        if (const std::size_t hash = text.find('#'); hash != std::string_view::npos) {
            file = text.substr(0, hash);
            id = text.substr(hash + 1);
        }
    }

    /// MagicDraw names the parts of one archive by the project's id.
    bool isLocal() const { return file.empty() || file.find("?resource=") != std::string_view::npos; }
};

/// Removes the first word from `text` and gives it; empty if there is none.
std::string_view takeWord(std::string_view& text) {
    const auto isBlank = [](char c) { return static_cast<unsigned char>(c) <= ' '; };
    const auto* begin = std::ranges::find_if_not(text, isBlank);
    const auto* end = std::find_if(begin, text.end(), isBlank);
    text = {end, text.end()};
    return {begin, end};
}

/// Reads files and binds their references, reading further files as the references call for them.
class Linker {
public:
    Linker(Model& model, const LoadOptions& options)
        : model_(model), library_(*model.library()), options_(options) {}

    Diagnostics load(std::string bytes, const fs::path& path) {
        first_ = path;
        files_[identityOf(path)].unit = &read(parse(std::move(bytes), path), path);
        for (std::size_t next = 0; next < units_.size(); ++next) // NOLINT(modernize-loop-convert): it grows
            for (const Reference& reference : units_[next].source.references())
                bind(reference, units_[next]);
        moveMembers(model_, memberships_, warnings_);
        for (Unit& unit : units_)
            std::erase_if(unit.source.document().roots, [](const Element* root) { return root->owner(); });
        addOpposites(model_);
        return std::move(warnings_);
    }

private:
    struct File;

    struct Unit {
        Source source;
        std::unordered_map<std::string_view, const File*> files; ///< By the URI that this source gives them.
        std::unordered_map<std::string_view, const Element*> unresolved;

        explicit Unit(Document& document) : source(document) {}
    };

    struct File {
        Unit* unit = nullptr;
        std::string trouble; ///< Why it could not be read.
    };

    static fs::path identityOf(const fs::path& path) {
        std::error_code error;
        const fs::path canonical = fs::canonical(path, error);
        return error ? path : canonical;
    }

    std::deque<XmlDocument> parse(std::string bytes, const fs::path& path) const {
        std::deque<XmlDocument> parts;
        if (!isArchive(bytes))
            parts.emplace_back(std::move(bytes), path.string(), options_.limits);
        else
            for (std::string& entry : modelEntriesOf(bytes, path.string(), options_.limits))
                parts.emplace_back(std::move(entry), path.string(), options_.limits);
        return parts;
    }

    Unit& read(const std::deque<XmlDocument>& parts, const fs::path& path) {
        Unit& unit = units_.emplace_back(model_.addDocument(path.string()));
        for (const XmlDocument& part : parts) {
            warnings_.insert(warnings_.end(), part.warnings().begin(), part.warnings().end());
            readElements(part, unit.source, model_, options_.limits);
        }
        unit.source.index();
        if (units_.size() == 1 && unit.source.document().roots.empty())
            throw notAModel(parts.front(), path.string());
        return unit;
    }

    /// A file that cannot be used spoils only the references into it.
    const File& open(const fs::path& path) {
        const auto [known, isNew] = files_.try_emplace(identityOf(path));
        File& file = known->second;
        if (!isNew)
            return file;
        if (files_.size() > options_.limits.files)
            throw Error("limit", fmt::format("the model has more than {} files", options_.limits.files),
                        "merge some of them", {path.string()});
        std::deque<XmlDocument> parts;
        try {
            parts = parse(readFile(path, options_.limits.fileBytes), path);
        } catch (const Error& error) {
            if (error.diagnostic().code == "limit")
                throw;
            warnings_.push_back(error.diagnostic());
            warnings_.back().severity = Severity::Warning;
            file.trouble = fmt::format("mend {}: {}", path.string(), error.what());
            return file;
        }
        file.unit = &read(parts, path);
        return file;
    }

    /// Null if the file is not at hand.
    const File* fileFor(std::string_view uri, Unit& from) {
        const auto [known, isNew] = from.files.try_emplace(uri);
        if (isNew)
            if (const auto path = fileAt(uri, from.source.document().path, first_, options_))
                known->second = &open(*path);
        return known->second;
    }

    void bind(const Reference& reference, Unit& unit) {
        switch (reference.form) {
        case Reference::Form::One: return link(reference, resolve(reference.target, reference, unit));
        case Reference::Form::List: return bindList(reference, unit);
        case Reference::Form::Tagged:
            if (isListOfIds(reference.target, unit))
                return bindList(reference, unit);
            return model_.addText(*reference.from, PropertyName::any(reference.key), reference.target);
        case Reference::Form::Member:
        case Reference::Form::Fragment: return bindMember(reference, unit);
        }
    }

    static bool isListOfIds(std::string_view text, Unit& unit) {
        // Nobody who writes a number as a tagged value means the element with that id.
        if (parseReal(text))
            return false;
        if (unit.source.withId(text))
            return true;
        std::string_view word = takeWord(text);
        const bool hasWords = !word.empty();
        while (!word.empty() &&
               (unit.source.withId(word) || (word.starts_with("//") && unit.source.find(word))))
            word = takeWord(text);
        return hasWords && word.empty();
    }

    void bindList(const Reference& reference, Unit& unit) {
        // One id is the usual case, and it may even have blanks in it.
        if (const Element* only = unit.source.withId(reference.target))
            return link(reference, accept(*only, reference, unit));
        std::string_view rest = reference.target;
        for (std::string_view word = takeWord(rest); !word.empty(); word = takeWord(rest)) {
            // Eclipse may put a type before an href: "uml:Class other.uml#id".
            const bool isType = word.starts_with("uml:") && word.find('#') == std::string_view::npos;
            if (!isType)
                link(reference, resolve(word, reference, unit));
        }
    }

    void bindMember(const Reference& reference, Unit& unit) {
        const Href href(reference.target);
        const bool isFragment = reference.form == Reference::Form::Fragment && !href.isLocal();
        if (isFragment && library_.published(href.id))
            return;
        const File* file = isFragment ? fileFor(href.file, unit) : nullptr;
        Unit* home = href.isLocal() ? &unit : file ? file->unit : nullptr;
        if (const Element* member = home ? home->source.find(href.id) : nullptr)
            memberships_.push_back({reference.from, PropertyName::any(reference.key), model_.edit(*member)});
        else if (isFragment)
            warnings_.push_back({Severity::Warning, "missing-reference",
                                 fmt::format("a part of '{}' is saved as '{}', which was not found",
                                             reference.from->label(), reference.target),
                                 remedyFor(href, file), reference.from->location()});
    }

    void link(const Reference& reference, const Element& target) {
        model_.addRef(*reference.from, PropertyName::any(reference.key), target);
        Element* extended = isExtension(reference) ? model_.edit(target) : nullptr;
        // An application names its element once for each metaclass that the stereotype extends.
        if (extended && (target.entries().empty() || target.entries().back().element != reference.from))
            model_.addRef(*extended, "stereotype", *reference.from);
    }

    static bool isExtension(const Reference& reference) {
        return reference.from->metaclass() == Metaclass::StereotypeApplication &&
               reference.key.starts_with("base_");
    }

    /// Whether a run or a unit definition could depend on the target, so that its file is worth reading.
    static bool matters(const Reference& reference) {
        const Metaclass from = reference.from->metaclass();
        if (from == Metaclass::ElementImport || from == Metaclass::PackageImport ||
            from == Metaclass::ClassifierTemplateParameter ||
            from == Metaclass::TemplateParameterSubstitution)
            return isFromAlf(*reference.from);
        return from != Metaclass::Unknown && from != Metaclass::Comment &&
               reference.key != "subsettedProperty";
    }

    const Element& resolve(std::string_view text, const Reference& reference, Unit& unit) {
        const Href href(text);
        if (const Element* own = href.isLocal() ? unit.source.find(href.id) : nullptr)
            return accept(*own, reference, unit);
        if (const Element* builtIn = builtInAt(library_, href.id, reference.referentPath))
            return *builtIn;
        const File* file = !href.isLocal() && matters(reference) ? fileFor(href.file, unit) : nullptr;
        if (const Element* other = file && file->unit ? file->unit->source.find(href.id) : nullptr)
            return accept(*other, reference, *file->unit);
        if (const Element* builtIn = builtInForAbsent(library_, href.file, href.id, reference.referentPath))
            return *builtIn;
        if (!matters(reference))
            return addUnresolved(text, reference, unit, {});
        const Element*& unresolved = unit.unresolved[text];
        if (!unresolved)
            unresolved = &addUnresolved(text, reference, unit, remedyFor(href, file));
        return *unresolved;
    }

    const Element& accept(const Element& target, const Reference& reference, Unit& home) {
        if (home.source.takeAmbiguity(target))
            warnings_.push_back({Severity::Warning, "duplicate-id",
                                 fmt::format("several elements have the id '{}'; references to it are "
                                             "taken to mean the first, '{}'",
                                             target.id(), target.label()),
                                 "give each element an id of its own", target.location()});
        // A copy of a library keeps its own parameters and stereotypes.
        const bool isInternal = reference.key == "parameter" || isExtension(reference);
        const Element* builtIn = isInternal ? nullptr : builtInFor(library_, target);
        return builtIn ? *builtIn : target;
    }

    static std::string remedyFor(const Href& href, const File* file) {
        if (href.file.empty())
            return "the file has no element with that id; set the reference again in the modelling tool";
        if (!file)
            return remedyForAbsent(href.file);
        if (!file->unit)
            return file->trouble;
        return fmt::format(
            "{} has no element with that id; it may be another version than the model was made with",
            file->unit->source.document().path);
    }

    const Element& addUnresolved(std::string_view href, const Reference& reference, Unit& unit,
                                 std::string_view remedy) {
        const std::string_view path = reference.referentPath;
        const std::size_t last = path.rfind("::");
        const std::string_view name = last == std::string_view::npos ? path : path.substr(last + 2);
        Element& element = model_.addDetached(unit.source.document(), Metaclass::Unresolved,
                                              name.empty() ? Href(href).id : name);
        model_.identify(element, {}, reference.from->line());
        model_.addText(element, "href", href);
        if (!path.empty())
            model_.addText(element, "referentPath", path);
        if (!remedy.empty())
            model_.addText(element, "remedy", remedy);
        return element;
    }

    Model& model_;
    const Model& library_;
    const LoadOptions& options_;
    Diagnostics warnings_;
    fs::path first_;
    std::deque<Unit> units_;
    std::map<fs::path, File> files_;
    std::vector<Membership> memberships_;
};

} // namespace

Diagnostics loadInto(Model& model, const fs::path& path, const LoadOptions& options) {
    const fs::path file = modelFileOf(path);
    return Linker(model, options).load(readFile(file, options.limits.fileBytes), file);
}

LoadedModel loadModel(const fs::path& path, const Model& library, const LoadOptions& options) {
    LoadedModel loaded{std::make_unique<Model>(&library)};
    loaded.warnings = loadInto(*loaded.model, path, options);
    return loaded;
}

LoadedModel loadModelText(std::string_view text, const fs::path& path, const Model& library,
                          const LoadOptions& options) {
    LoadedModel loaded{std::make_unique<Model>(&library)};
    loaded.warnings = Linker(*loaded.model, options).load(std::string(text), path);
    return loaded;
}

} // namespace fumlvm
