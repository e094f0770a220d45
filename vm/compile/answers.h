#pragma once

#include "vm/model/model.h"

namespace fumlvm {

/// What --choose says: for some decisions, the edge to take at each visit. A choice or state of a state
/// machine is a decision among its transitions.
class Answers {
public:
    /// Each text is DECISION=BRANCH. Throws a bad-input Error if one fits nothing in the model.
    Answers(const Model& model, const std::vector<std::string>& texts);

    /// In turn; none if nothing was said of it.
    Elements to(const Element& decision) const;

private:
    std::unordered_map<const Element*, Elements> edges_;
};

/// How --choose names them.
std::string decisionName(const Element& decision, const Element* before);
std::string branchName(const Element& edge);

} // namespace fumlvm
