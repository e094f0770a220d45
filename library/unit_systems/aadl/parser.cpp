// Finds the unit types, constants and unit relations in core AADL.

#include "library/unit_systems/aadl/cursor.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm::systems::aadl {
namespace {

bool startsClassifier(const LexicalElement& token) {
    constexpr std::string_view categories[] = {"abstract", "bus",    "data",    "device",    "feature",
                                               "memory",   "port",   "process", "processor", "subprogram",
                                               "system",   "thread", "virtual"};
    return std::ranges::any_of(categories, [&](std::string_view category) { return token.is(category); });
}

class FileParser {
public:
    FileParser(std::string_view text, const std::string& path, Diagnostics& faults)
        : in_(text), faults_(faults), current_{.location = {path}} {}

    std::vector<Namespace> parse() {
        std::vector<Namespace> all;
        // Where a namespace's start is not understood, neither is what follows.
        for (bool isSound = true; isSound && (all.empty() || !in_.atEnd());) {
            current_ = {.location = {current_.location.file, in_.peek().line}};
            isSound = attempt(in_, [&] { outermost(); });
            all.push_back(current_);
        }
        std::erase_if(all, [](const Namespace& one) { return one.name.empty(); });
        return all;
    }

private:
    template <class Parse>
    bool attempt(const Cursor& cursor, Parse parse) {
        try {
            parse();
            return true;
        } catch (Error& error) {
            error.diagnostic().location = current_.at(cursor.peek().line);
            faults_.push_back(std::move(error.diagnostic()));
            return false;
        }
    }

    void outermost() {
        // AADL 1 has components outside packages.
        if (startsClassifier(in_.peek()))
            return classifier();
        current_.isPackage = in_.take("package");
        if (!current_.isPackage && !(in_.take("property") && in_.take("set")))
            in_.fail("'property set' or 'package'");
        current_.name = in_.name().text();
        in_.take("is");
        while (!in_.take("end")) {
            if (in_.atEnd() || in_.peek().kind == LexicalElement::Kind::Unclosed)
                in_.fail(fmt::format("'end {};'", current_.name));
            if (!attempt(in_, [&] { member(); }))
                skipStatement();
        }
        in_.name();
        in_.expect(";");
    }

    void member() {
        if (in_.take("with"))
            imports();
        else if (in_.peek().is("annex"))
            annex(true);
        else if (!current_.isPackage)
            declaration();
        else if (startsClassifier(in_.peek()))
            classifier();
        else if (!in_.take("public") && !in_.take("private"))
            skipStatement();
    }

    void imports() {
        do
            current_.imports.push_back(in_.name().text());
        while (in_.take(","));
        in_.expect(";");
    }

    /// Goes past the next semicolon that is in no record, or up to what shows that one is missing.
    void skipStatement() {
        for (int depth = 0; !in_.atEnd() && in_.peek().kind != LexicalElement::Kind::Unclosed;
             in_.advance()) {
            const LexicalElement& token = in_.peek();
            if (token.is("end") || token.is("annex") || atUnitType() || (depth <= 0 && in_.take(";")))
                return;
            depth += (token.is("(") || token.is("[")) - (token.is(")") || token.is("]"));
        }
    }

    bool atUnitType() const {
        return !current_.isPackage && in_.peek().kind == LexicalElement::Kind::Word && in_.peek(1).is(":") &&
               in_.peek(2).is("type") && in_.peek(3).is("units");
    }

    void classifier() {
        while (!in_.atEnd() && in_.peek().kind != LexicalElement::Kind::Unclosed) {
            if (in_.peek().is("annex"))
                annex(false);
            else if (!in_.advance().is("end"))
                continue;
            else if (!(in_.take("to") && in_.take("end"))) // An "end to end flow" ends nothing.
                return skipStatement();
        }
        in_.fail("the 'end' of a component");
    }

    void annex(bool isAllowed) {
        const int line = in_.advance().line;
        const bool isOurs = toLower(in_.identifier()) == "unit_relations";
        if (in_.peek().kind != LexicalElement::Kind::Annex && !in_.peek().is("none"))
            in_.fail("'{** ... **}'");
        const LexicalElement body = in_.advance();
        // The annex's own examples have no semicolon here.
        in_.take(";");
        if (!isOurs || body.kind != LexicalElement::Kind::Annex)
            return;
        if (isAllowed)
            return relations(Cursor(body.text, body.line));
        faults_.push_back({Severity::Error, "illegal-relation",
                           "a unit_relations annex is inside a component (legality rule 3)",
                           "move it to the package, or to a property set", current_.at(line)});
    }

    void relations(Cursor annex) {
        do {
            if (!attempt(annex, [&] { current_.relations.push_back(annex.relation()); }))
                while (!annex.atEnd() && !annex.advance().is(";")) {
                }
        } while (!annex.atEnd());
    }

    void declaration() {
        const bool isUnitType = atUnitType();
        const int line = in_.peek().line;
        std::string name = in_.identifier();
        in_.expect(":");
        Declaration& declared =
            current_.declarations.emplace_back(Declaration{.name = std::move(name), .line = line});
        if (isUnitType)
            return unitType(declared);
        if (in_.take("constant"))
            constant(declared);
        skipStatement();
    }

    void unitType(Declaration& type) {
        type.kind = Declaration::Kind::Malformed;
        for (const std::string_view word : {"type", "units", "("})
            in_.expect(word);
        do {
            UnitDeclaration unit{.line = in_.peek().line};
            unit.name = in_.identifier();
            if (!type.units.empty()) {
                in_.expect("=>");
                unit.base = in_.identifier();
                in_.expect("*");
                unit.factor = in_.signedValue();
            }
            type.units.push_back(std::move(unit));
        } while (in_.take(","));
        in_.expect(")");
        type.kind = Declaration::Kind::UnitType;
        in_.expect(";");
    }

    /// Only a plain number, or another constant, can be of use.
    void constant(Declaration& constant) {
        while (!in_.take("=>")) {
            if (in_.atEnd() || in_.peek().is(";") || in_.peek().is("(") || in_.peek().is("end"))
                return;
            in_.advance();
        }
        const LexicalElement::Kind kind = in_.peek(in_.peek().is("-") || in_.peek().is("+") ? 1 : 0).kind;
        if (kind != LexicalElement::Kind::Number && kind != LexicalElement::Kind::Word)
            return;
        constant.value = in_.signedValue();
        if (in_.peek().is(";"))
            constant.kind = Declaration::Kind::Constant;
    }

    Cursor in_;
    Diagnostics& faults_;
    Namespace current_;
};

} // namespace

std::vector<Namespace> parse(std::string_view text, const std::string& path, Diagnostics& faults) {
    return FileParser(text, path, faults).parse();
}

} // namespace fumlvm::systems::aadl
