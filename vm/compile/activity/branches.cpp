#include "vm/compile/activity/branches.h"

#include "vm/compile/conditions.h"
#include "vm/support/text.h"

#include <algorithm>

namespace fumlvm {
namespace {

using Meanings = std::vector<BranchMeaning>;

BranchMeaning meaningOfWord(std::string_view text) {
    const std::string word = toLower(withoutBrackets(text));
    if (word == "yes" || word == "true")
        return BranchMeaning::Yes;
    if (word == "no" || word == "false")
        return BranchMeaning::No;
    return word == "else" ? BranchMeaning::Else : BranchMeaning::Open;
}

bool saysTrue(const Element* guard) {
    return guard && isTrivialGuard(guard) &&
           (guard->is(Metaclass::LiteralBoolean) || !guardText(*guard).empty());
}

class DecisionReader {
public:
    explicit DecisionReader(const DrawnDecision& decision) : decision_(decision), edges_(decision.edges) {}

    DecisionReading read() {
        if (hasGuards() || !decision_.element)
            readGuards();
        else
            readNames();
        return std::move(reading_);
    }

private:
    using enum BranchMeaning;

    /// Papyrus gives each new edge the guard true. It is meant only where it can tell values apart.
    bool hasGuards() const {
        const auto count = [&](bool (*test)(const Element*)) {
            return static_cast<std::size_t>(
                std::ranges::count_if(edges_, [&](const Element* edge) { return test(edge->ref("guard")); }));
        };
        const std::size_t trues = count(saysTrue);
        if (count(isTrivialGuard) + count(isElse) < edges_.size())
            return true;
        if (trues > 0 && (decision_.hasInput || count(isElse) > 0))
            return true;
        const bool filters = edges_.size() == 1 && (!decision_.isSketch || decision_.seesBooleans);
        return trues > 0 && decision_.seesValues && (trues < edges_.size() || filters);
    }

    /// Takes the words if they are yes and no, and there is something for them to answer. One edge may say
    /// neither, and then says what the others do not.
    bool answersQuestion(Meanings words) {
        const bool hasYes = std::ranges::count(words, Yes) > 0;
        const bool hasNo = std::ranges::count(words, No) > 0;
        const auto isNeither = [](BranchMeaning word) { return word != Yes && word != No; };
        if (!decision_.element || (!hasYes && !hasNo) ||
            std::ranges::count_if(words, isNeither) > (hasYes && hasNo ? 0 : 1))
            return false;
        std::string_view question = withoutBrackets(decision_.element->name());
        if (question.ends_with('?'))
            question = withoutBrackets(question.substr(0, question.size() - 1));
        if (meaningOfWord(question) == Open && decision_.isCondition(question))
            reading_.question = question;
        else if (!decision_.seesBooleans)
            return false;
        std::ranges::replace_if(words, isNeither, hasYes ? No : Yes);
        reading_.meanings = std::move(words);
        return true;
    }

    void readNames() {
        Meanings words;
        for (const Element* edge : edges_)
            words.push_back(isElse(edge->ref("guard")) ? Else : meaningOfWord(edge->name()));
        if (answersQuestion(words))
            return;
        Meanings& meanings = reading_.meanings;
        for (std::size_t i = 0; i < edges_.size(); ++i)
            meanings.push_back(
                words[i] == Open && decision_.isCondition(withoutBrackets(edges_[i]->name())) ? Name : Open);
        if (std::ranges::count(meanings, Open) == 1)
            std::ranges::replace(meanings, Open, edges_.size() == 1 ? Always : Else);
    }

    /// Guard for one that says more than a word.
    BranchMeaning wordOf(const Element* guard) const {
        if (guard && guard->is(Metaclass::LiteralBoolean))
            return guard->flag("value") ? Yes : No;
        if (isElse(guard) || (isTrivialGuard(guard) && !saysTrue(guard)))
            return Else;
        const BranchMeaning word = guard->ref("behavior") ? Open : meaningOfWord(guardText(*guard));
        return word == Open ? Guard : word;
    }

    bool isProse(const Element* guard) const {
        if (isTrivialGuard(guard) || isElse(guard))
            return false;
        // A placeholder is equal to no text.
        return (decision_.seesPlaceholders && guard->is(Metaclass::LiteralString)) ||
               decision_.isProse(*guard);
    }

    void readGuards() {
        Meanings words;
        for (const Element* edge : edges_)
            words.push_back(wordOf(edge->ref("guard")));
        const bool areWords = std::ranges::count(words, Guard) == 0;
        // A value is compared with true and false anyway, and a variable may be called yes.
        const bool needsQuestion =
            !decision_.seesValues || (decision_.seesBooleans && areWords && firstProse());
        if (areWords && needsQuestion && answersQuestion(words))
            return;
        reading_.meanings.assign(edges_.size(), Guard);
        if (!decision_.toleratesProse)
            return;
        reading_.proseEdge = firstProse();
        const bool isUnasked =
            areWords && !decision_.seesValues && std::ranges::count(words, Yes) > 0 && edges_.size() > 1;
        for (std::size_t i = 0; i < edges_.size() && (reading_.proseEdge || isUnasked); ++i)
            if (const Element* guard = edges_[i]->ref("guard"); isUnasked || words[i] == Else ||
                                                                isProse(guard) ||
                                                                (saysTrue(guard) && !decision_.seesBooleans))
                reading_.meanings[i] = Open;
    }

    const Element* firstProse() const {
        const auto found =
            std::ranges::find_if(edges_, [&](const Element* edge) { return isProse(edge->ref("guard")); });
        return found == edges_.end() ? nullptr : *found;
    }

    const DrawnDecision& decision_;
    const Elements& edges_;
    DecisionReading reading_;
};

} // namespace

bool DecisionReading::has(BranchMeaning meaning) const {
    return std::ranges::count(meanings, meaning) > 0;
}

bool DecisionReading::isOpen() const {
    return !meanings.empty() && std::ranges::count(meanings, BranchMeaning::Open) == std::ssize(meanings);
}

DecisionReading readDecision(const DrawnDecision& decision) {
    return DecisionReader(decision).read();
}

} // namespace fumlvm
