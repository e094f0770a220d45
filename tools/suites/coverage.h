#pragma once

#include "tools/suites/result.h"
#include "vm/model/model.h"

namespace fumlvm::suites {

/// What the tests of one model file reached, in the usual order.
class Coverage {
public:
    /// Those of the model's own activities, in document order.
    struct Goals {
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
    Goals actions() const;
    /// The edges that leave decision nodes.
    Goals branches() const;

private:
    Goals goals(bool (*isGoal)(const Element&)) const;

    const Model* model_;
    FiringCounts counts_;
};

/// "Activity::Action" for an action, and "Activity::Decision [guard]" for a branch.
std::string goalText(const Element& goal);

} // namespace fumlvm::suites
