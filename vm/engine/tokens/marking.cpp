#include "vm/engine/tokens/marking.h"

#include <algorithm>
#include <cstring>

namespace fumlvm {
namespace {

// A marking is the node states, then three lists that each end in `endOfList`: cells, queues and tasks.
// A queue or task is followed by a list of its tokens.
constexpr std::uint32_t endOfList = noIndex;
enum Content : std::uint32_t { Vacant, Control, Valued };

std::size_t wordsForStates(const Frame& frame) {
    return frame.states.size() / 4;
}

class MarkingWriter {
public:
    MarkingWriter(Marking& marking, std::vector<Value*>& values) : marking_(marking), values_(values) {}

    void writeCells(Frame& frame) {
        const Range skipped = frame.isResident() ? frame.activity.outputCells : Range();
        for (Index cell = 0; cell < frame.cells.size(); ++cell)
            if (!frame.cells[cell].isVacant() && !skipped.contains(cell)) {
                marking_.push_back(cell);
                values_.push_back(&frame.cells[cell]);
            }
        marking_.push_back(endOfList);
    }

    void writeTokens(Token* token) {
        for (; token; token = token->next) {
            const Content content = token->value.isVacant()               ? Vacant
                                    : token->value.is(ValueKind::Control) ? Control
                                                                          : Valued;
            marking_.insert(marking_.end(),
                            {token->holder, content, renumber(token->claim), renumber(token->base)});
            if (content == Valued)
                values_.push_back(&token->value);
        }
        marking_.push_back(endOfList);
    }

    void writeTask(const Task& task) {
        marking_.insert(marking_.end(), {static_cast<std::uint32_t>(task.kind), task.index});
        writeTokens(task.tokens);
    }

private:
    /// Claims are numbered as they are met, so that a marking can recur.
    Claim renumber(Claim claim) {
        return claim == 0 ? 0
                          : claims_.try_emplace(claim, static_cast<Claim>(claims_.size() + 1)).first->second;
    }

    Marking& marking_;
    std::vector<Value*>& values_;
    std::map<Claim, Claim> claims_;
};

Queue readTokens(const std::uint32_t*& word, Frame& frame, TokenPool& pool, std::vector<Value*>& values) {
    Queue queue;
    for (; *word != endOfList; word += 4) {
        queue.push(pool.make(word[1] == Control ? Value::control() : Value(), word[0], word[2], word[3]));
        frame.lastClaim = std::max({frame.lastClaim, word[2], word[3]});
        if (word[1] == Valued)
            values.push_back(&queue.tail->value);
    }
    ++word;
    return queue;
}

} // namespace

void captureMarking(Frame& frame, const Task* next, Marking& marking, std::vector<Value*>& values) {
    values.clear();
    marking.assign(wordsForStates(frame), 0);
    std::memcpy(marking.data(), frame.states.data(), frame.states.size());
    MarkingWriter writer(marking, values);
    writer.writeCells(frame);
    for (Index queue = 0; queue < frame.queues.size(); ++queue)
        if (!frame.queues[queue].empty()) {
            marking.push_back(queue);
            writer.writeTokens(frame.queues[queue].head);
        }
    marking.push_back(endOfList);
    for (const Task& task : frame.tasks)
        writer.writeTask(task);
    if (next)
        writer.writeTask(*next);
    marking.push_back(endOfList);
    marking.push_back((frame.isResident() ? 1 : 0) | (frame.isTerminated ? 2 : 0));
}

void restoreMarking(Frame& frame, TokenPool& pool, const Marking& marking, std::vector<Value*>& values) {
    values.clear();
    std::memcpy(frame.states.data(), marking.data(), frame.states.size());
    const std::uint32_t* word = marking.data() + wordsForStates(frame);
    for (; *word != endOfList; ++word)
        values.push_back(&frame.cells[*word]);
    for (++word; *word != endOfList;) {
        Queue& queue = frame.queues[*word++];
        queue = readTokens(word, frame, pool, values);
    }
    for (++word; *word != endOfList;) {
        const Task task{static_cast<TaskKind>(word[0]), word[1]};
        word += 2;
        frame.tasks.push({task.kind, task.index, readTokens(word, frame, pool, values).head});
    }
    frame.isTerminated = (word[1] & 2U) != 0;
}

} // namespace fumlvm
