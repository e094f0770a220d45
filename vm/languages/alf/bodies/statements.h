#pragma once

#include "vm/languages/alf/bodies/translation.h"

namespace fumlvm::alf {

/// Translates the statements of one body. Each one's mistake is noted, and the next is tried all the same.
class Statements {
public:
    /// How control leaves a statement.
    enum class Exit : std::uint8_t { Returns, Breaks, GoesOn };
    /// Where `return` puts its value.
    struct Result {
        Register held = 0;
        std::optional<Typing> declared; ///< Nothing if there can be no value.
    };

    Statements(Translation& t, Result result);

    Exit perform(const Statement& statement);
    /// Where `return` goes on.
    Emitter::Label end() const { return end_; }
    bool returnsValue() const { return returnsValue_; }
    /// The value of this statement, if it is an expression, is the result too.
    const Statement* last = nullptr;

private:
    struct Breakable {
        Emitter::Label exit = 0;
        bool isLeft = false;
    };
    /// The ways through the clauses of one statement.
    struct Alternatives {
        Emitter::Label after = 0;
        std::vector<Locals::Changes> onward;
        std::vector<Locals::Changes> broken;
    };

    Exit translate(const Statement& statement);
    Exit block(const Statement& statement);
    void expression(const Statement& statement);
    void declaration(const Statement& statement);
    Exit leave(const Statement& statement);

    // branches.cpp
    void alternative(Alternatives& all, const std::function<Exit()>& way);
    Exit rejoin(const Alternatives& all);
    Exit ifStatement(const Statement& statement);
    Exit switchStatement(const Statement& statement);
    Exit accept(const Statement& statement);
    bool parallelBlock(const Statement& statement);
    void concurrently(std::span<const Statement> branches);
    Operands branchOf(Routine& all, const Statement& branch, NameSet& assigned);

    // loops.cpp
    bool breakable(Emitter::Label exit, const std::function<void()>& inside);
    void forgetTypesAssignedIn(const Statement& loop);
    Exit conditionalLoop(const Statement& statement);
    NamedRegister linesOf(const Statement& block) const;
    void forLoop(const Statement& statement);

    Translation& t_;
    Result result_;
    Emitter::Label end_;
    Elements elements_; ///< The Statement elements, by their numbers, if the text has them.
    std::vector<Breakable> breakables_;
    bool returnsValue_ = false;
};

} // namespace fumlvm::alf
