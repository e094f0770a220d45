#pragma once

#include "tools/suites/result.h"
#include "vm/model/model.h"

namespace fumlvm::suites {

/// What the tests of one model file reached, in the usual order.
class Coverage {
public:
    /// Those of the model's own behaviors, in document order.
    struct Goals {
        const char* noun = ""; ///< "actions".
        const char* verb = ""; ///< "fired".
        bool areOfMachines = false;
        Elements all;
        Elements missed;

        std::size_t reached() const { return all.size() - missed.size(); }
        /// 100 if there are none.
        double percent() const;
    };

    explicit Coverage(const Model& model) : model_(&model) {}

    const Model& model() const { return *model_; }
    /// `source` is the model of the counted elements: this one, or the same file loaded in other modes.
    void add(const Model& source, const FiringCounts& counts);

    const FiringCounts& counts() const { return counts_; }
    /// The actions, the edges that leave decision nodes, the states and the transitions.
    std::vector<Goals> goals() const;

private:
    const Model* model_;
    FiringCounts counts_;
};

/// "Activity::Action" for an action, and "Activity::Decision [guard]" for a branch. See actionText.
std::string goalText(const Element& goal);

} // namespace fumlvm::suites
