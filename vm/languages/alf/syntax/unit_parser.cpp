#include "vm/languages/alf/syntax/unit_parser.h"

#include "vm/languages/alf/syntax/statement_parser.h"

#include <algorithm>
#include <utility>

namespace fumlvm::alf {
namespace {

class UnitParser {
public:
    UnitParser(std::string_view text, Mistakes& mistakes) : cursor_(text, mistakes) {}

    Unit unit() {
        Unit parsed;
        if (cursor_.take("namespace"))
            cursor_.recovering([&] {
                parsed.within = cursor_.qualifiedName();
                cursor_.expectSemicolon();
            });
        while (cursor_.sees("import") || cursor_.peek(1).is("import"))
            cursor_.recovering([&] { parsed.imports.push_back(import()); });
        cursor_.recovering([&] {
            parsed.definition = member(nullptr);
            if (!cursor_.isAtEnd())
                cursor_.expected("the end of the file", "a file holds one unit; put several into a package");
        });
        return parsed;
    }

private:
    using Kind = Definition::Kind;

    Import import() {
        Import parsed{.isPublic = cursor_.take("public")};
        if (!parsed.isPublic && !cursor_.take("private"))
            cursor_.expected("'private' or 'public'", "write 'private import'");
        cursor_.expect("import");
        parsed.name = cursor_.qualifiedName();
        parsed.isOfPackage = cursor_.take("::") || cursor_.take(".");
        if (parsed.isOfPackage)
            cursor_.expect("*");
        else if (cursor_.take("as"))
            parsed.alias = cursor_.name();
        cursor_.expectSemicolon();
        return parsed;
    }

    /// `owner` is null for the unit itself.
    Definition member(const Definition* owner) {
        const Cursor::Nesting nesting(cursor_);
        std::set<std::string> outerMentions = std::exchange(cursor_.mentions, {});
        Definition parsed{.comment = cursor_.peek().comment};
        readStereotypes(parsed);
        if (cursor_.sees("public") || cursor_.sees("private") || cursor_.sees("protected"))
            parsed.visibility = cursor_.advance().text;
        parsed.isAbstract = cursor_.take("abstract");
        parsed.isActive = cursor_.take("active");
        if (!parseNamespace(parsed)) {
            if (!owner || owner->is(Kind::Package) || parsed.isActive)
                cursor_.expected("a package, class, activity or other definition",
                                 owner ? "" : "put statements into 'activity Name() { ... }'");
            parseFeature(parsed);
        }
        parsed.mentions = std::exchange(cursor_.mentions, std::move(outerMentions));
        return parsed;
    }

    /// Their tagged values mean nothing to a run.
    void readStereotypes(Definition& definition) {
        while (cursor_.take("@")) {
            do
                definition.stereotypes.push_back(cursor_.name());
            while (cursor_.take("::"));
            if (!cursor_.take("("))
                continue;
            while (!cursor_.isAtEnd() && !cursor_.sees(")"))
                cursor_.advance();
            cursor_.expect(")");
        }
    }

    void readName(Definition& definition) {
        definition.offset = cursor_.peek().offset;
        definition.name = cursor_.name();
    }

    bool parseNamespace(Definition& definition) {
        constexpr std::pair<std::string_view, Kind> keywords[] = {
            {"package", Kind::Package},   {"class", Kind::Class},      {"datatype", Kind::DataType},
            {"assoc", Kind::Association}, {"enum", Kind::Enumeration}, {"signal", Kind::Signal},
            {"activity", Kind::Activity}};
        const bool isReceived = cursor_.peek(1).is("signal") && cursor_.take("receive");
        const auto* keyword =
            std::ranges::find_if(keywords, [&](const auto& each) { return cursor_.sees(each.first); });
        if (keyword == std::end(keywords))
            return false;
        if (definition.isActive && keyword->second != Kind::Class)
            cursor_.expected("'class'");
        cursor_.advance();
        definition.kind = isReceived ? Kind::SignalReception : keyword->second;
        readName(definition);
        if (!definition.is(Kind::Package) && !definition.is(Kind::Enumeration))
            readTypeParameters(definition);
        if (definition.is(Kind::Activity)) {
            readSignature(definition);
            readBodyOrStub(definition);
            return true;
        }
        if (!definition.is(Kind::Package) && cursor_.take("specializes"))
            readRelated(definition);
        definition.isStub = cursor_.take(";");
        if (!definition.isStub)
            definition.is(Kind::Enumeration) ? readLiterals(definition) : readMembers(definition);
        return true;
    }

    void readTypeParameters(Definition& definition) {
        if (!cursor_.take("<"))
            return;
        do {
            definition.typeParameters.push_back({cursor_.name()});
            if (cursor_.take("specializes"))
                definition.typeParameters.back().constraint = cursor_.qualifiedName();
        } while (cursor_.take(","));
        cursor_.expect(">");
    }

    void readRelated(Definition& definition) {
        do
            definition.related.push_back(cursor_.qualifiedName());
        while (cursor_.take(","));
    }

    void readLiterals(Definition& enumeration) {
        cursor_.expect("{");
        do
            readName(enumeration.members.emplace_back(
                Definition{.kind = Kind::Literal, .comment = cursor_.peek().comment}));
        while (cursor_.take(",") && !cursor_.sees("}"));
        cursor_.expect("}");
    }

    void readMembers(Definition& owner) {
        cursor_.expect("{");
        while (!cursor_.isAtEnd() && !cursor_.sees("}"))
            cursor_.recovering([&] { owner.members.push_back(member(&owner)); });
        cursor_.expect("}");
        if (!cursor_.sees("do"))
            return;
        if (!owner.isActive)
            cursor_.note({cursor_.peek().offset, "syntax", "only an active class has a behavior",
                          "write 'active class'"});
        cursor_.advance();
        if (cursor_.sees("{"))
            owner.body = body();
        else
            owner.behaviorName = cursor_.name();
    }

    void parseFeature(Definition& feature) {
        if (cursor_.take("receive")) {
            feature.kind = Kind::Reception;
            feature.offset = cursor_.peek().offset;
            feature.name = feature.related.emplace_back(cursor_.qualifiedName()).last();
            return cursor_.expectSemicolon();
        }
        readName(feature);
        if (cursor_.sees("("))
            return parseOperation(feature);
        feature.kind = Kind::Attribute;
        if (!cursor_.take(":"))
            cursor_.expected("':' or '('",
                             "the type comes last, as in 'level: Integer;' and 'size(): Integer'");
        feature.isComposite = cursor_.take("compose");
        readType(feature);
        if (cursor_.take("=")) {
            const Offset begin = cursor_.peek().offset;
            ExpressionParser(cursor_).initializer();
            feature.body = {begin, cursor_.previous().end()};
        }
        cursor_.expectSemicolon();
    }

    void parseOperation(Definition& operation) {
        operation.kind = Kind::Operation;
        readSignature(operation);
        if (cursor_.take("redefines"))
            readRelated(operation);
        readBodyOrStub(operation);
        operation.isStub = operation.isStub && !operation.isAbstract;
    }

    void readSignature(Definition& behavior) {
        cursor_.expect("(");
        for (bool hasMore = !cursor_.sees(")"); hasMore; hasMore = cursor_.take(",")) {
            Definition& parameter = behavior.members.emplace_back(Definition{.kind = Kind::Parameter});
            readStereotypes(parameter);
            if (!cursor_.sees("in") && !cursor_.sees("out") && !cursor_.sees("inout"))
                cursor_.expected("'in', 'out' or 'inout'", "write a parameter as 'in name: Type'");
            parameter.direction = cursor_.advance().text;
            readName(parameter);
            cursor_.expect(":");
            readType(parameter);
        }
        cursor_.expect(")");
        if (cursor_.take(":"))
            readType(behavior.members.emplace_back(
                Definition{.kind = Kind::Parameter, .offset = cursor_.peek().offset, .direction = "return"}));
    }

    void readType(Definition& typed) {
        typed.type = cursor_.typeName();
        if (!cursor_.take("["))
            return;
        // Empty brackets mean a sequence.
        typed.isOrdered = cursor_.sees("]");
        typed.isUnique = !typed.isOrdered;
        typed.bounds = cursor_.sees("]") ? Multiplicity{0, Multiplicity::unlimited} : bounds();
        cursor_.expect("]");
        while (cursor_.sees("ordered") || cursor_.sees("nonunique") || cursor_.sees("sequence")) {
            typed.isOrdered = typed.isOrdered || !cursor_.sees("nonunique");
            typed.isUnique = cursor_.advance().is("ordered") && typed.isUnique;
        }
    }

    Multiplicity bounds() {
        const auto bound = [&] {
            return static_cast<std::uint32_t>(
                cursor_.take("*")
                    ? Multiplicity::unlimited
                    : std::min<std::int64_t>(ExpressionParser(cursor_).natural(), Multiplicity::unlimited));
        };
        const Offset offset = cursor_.peek().offset;
        const std::uint32_t first = bound();
        if (first == Multiplicity::unlimited)
            return {0, first};
        const Multiplicity both{first, cursor_.take("..") ? bound() : first};
        if (both.lower > both.upper)
            cursor_.note({offset, "syntax", "the lower bound is above the upper one", "swap them"});
        return both;
    }

    void readBodyOrStub(Definition& behavior) {
        behavior.isStub = cursor_.take(";");
        if (!behavior.isStub)
            behavior.body = body();
    }

    Body body() {
        cursor_.expect("{");
        const Offset begin = cursor_.previous().end();
        StatementParser parser(cursor_);
        parser.statements();
        const Offset end = cursor_.peek().offset;
        cursor_.expect("}");
        return {begin, end, parser.offsets()};
    }

    Cursor cursor_;
};

} // namespace

Unit parseUnit(std::string_view text, Mistakes& mistakes) {
    return UnitParser(text, mistakes).unit();
}

} // namespace fumlvm::alf
