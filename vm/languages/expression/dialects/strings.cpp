#include "vm/languages/expression/dialects/strings.h"

#include "vm/languages/expression/collection_natives.h"
#include "vm/languages/expression/dialects/conversions.h"
#include "vm/languages/expression/escapes.h"
#include "vm/support/text.h"

#include <fmt/core.h>

#include <algorithm>

namespace fumlvm::expression::strings {
namespace {

/// A list's items or a String's characters, by position.
class Positions {
public:
    Positions(const FunctionUse& use, const Call& call) : call_(call), isList_(isList(use, call)) {
        if (isList_)
            return;
        text_ = call[0].asString();
        if (widthOf(text_) == text_.size())
            return;
        for (std::size_t at = 0; at < text_.size(); ++at) {
            if (!startsCharacter(text_[at]))
                continue;
            if (codeOfCharacter(text_.substr(at)) > use.dialect->widestCharacter)
                cannotMean(*use.dialect, fmt::format("a position in {}", toText(call[0])),
                           "there, one of its characters takes several positions");
            starts_.push_back(at);
        }
    }

    std::int64_t size() const {
        return static_cast<std::int64_t>(isList_           ? call_[0].size()
                                         : starts_.empty() ? text_.size()
                                                           : starts_.size());
    }

    /// A position that the call gives.
    std::int64_t argument(std::size_t i, std::int64_t ifAbsent = 0) const {
        if (i >= call_.size())
            return ifAbsent;
        const Value whole = call_[i].is(ValueKind::Real) ? wholeIfExact(call_[i].asReal()) : Value();
        return whole.is(ValueKind::Integer) ? whole.asInteger() : call_.integer(i);
    }
    std::int64_t clamped(std::int64_t position) const {
        return std::clamp<std::int64_t>(position, 0, size());
    }
    std::int64_t fromEitherEnd(std::int64_t position) const {
        return position < 0 ? position + size() : position;
    }
    bool has(std::int64_t position) const { return position >= 0 && position < size(); }

    Value part(std::int64_t first, std::int64_t end) const {
        end = std::max(first, end);
        if (isList_)
            return call_[0].slice(call_.heap(), static_cast<std::size_t>(first),
                                  static_cast<std::size_t>(end));
        return Value::string(call_.heap(), text_.substr(offsetOf(first), offsetOf(end) - offsetOf(first)));
    }

    Value item(std::int64_t position) const {
        if (!has(position))
            outOfRange(fmt::format("position {}", position));
        return part(position, position + 1);
    }

    /// Whether argument 1 stands at a position, which may be the end.
    bool matches(std::int64_t position) const {
        if (isList_)
            return has(position) &&
                   isSameItem(call_[0].items()[static_cast<std::size_t>(position)], call_[1]);
        return text_.substr(offsetOf(position)).starts_with(call_.string(1));
    }

    Value firstMatch(std::int64_t from) const {
        for (std::int64_t at = from; at <= size(); ++at)
            if (matches(at))
                return Value::integer(at);
        return Value::integer(-1);
    }

    std::int64_t count(bool overlaps) const {
        const auto width = static_cast<std::int64_t>(isList_ || overlaps ? 1 : widthOf(call_.string(1)));
        std::int64_t found = 0;
        for (std::int64_t at = 0; at <= size();) {
            const bool isHere = matches(at);
            found += isHere ? 1 : 0;
            at += isHere ? std::max<std::int64_t>(width, 1) : 1;
        }
        return found;
    }

    [[noreturn]] void outOfRange(std::string_view wanted) const {
        throw Error(
            "domain-error",
            fmt::format("there is no {} in a {} of {}", wanted, isList_ ? "sequence" : "String", size()),
            "here, positions count from 0");
    }

private:
    std::size_t offsetOf(std::int64_t position) const {
        const auto at = static_cast<std::size_t>(position);
        return starts_.empty() ? at : at < starts_.size() ? starts_[at] : text_.size();
    }

    const Call& call_;
    bool isList_;
    std::string_view text_;
    std::vector<std::size_t> starts_; ///< Of the characters. Empty if each has one byte.
};

} // namespace

bool isList(const FunctionUse& use, const Call& call) {
    return isCollection(use.types.front()) || !call[0].is(ValueKind::String);
}

Value length(const FunctionUse& use, const Call& call) {
    return Value::integer(Positions(use, call).size());
}

Value indexOf(const FunctionUse& use, const Call& call) {
    if (isList(use, call))
        return find(use, call);
    const Positions source(use, call);
    return source.firstMatch(source.clamped(source.argument(2)));
}

Value find(const FunctionUse& use, const Call& call) {
    const Positions source(use, call);
    return source.firstMatch(std::max<std::int64_t>(source.fromEitherEnd(source.argument(2)), 0));
}

Value lastIndexOf(const FunctionUse& use, const Call& call) {
    const Positions source(use, call);
    std::int64_t at = source.size();
    while (at >= 0 && !source.matches(at))
        --at;
    return Value::integer(at);
}

Value index(const FunctionUse& use, const Call& call) {
    Value position = find(use, call);
    if (position.asInteger() < 0)
        throw Error("domain-error", fmt::format("{} is not found", toText(call[1])),
                    "test it with 'in' first");
    return position;
}

Value contains(const FunctionUse& use, const Call& call) {
    return Value::boolean(isList(use, call) ? indexOf(use, call).asInteger() >= 0
                                            : call.string(0).find(call.string(1)) != std::string_view::npos);
}

Value count(const FunctionUse& use, const Call& call) {
    return Value::integer(Positions(use, call).count(false));
}

Value countOverlapping(const FunctionUse& use, const Call& call) {
    return Value::integer(Positions(use, call).count(true));
}

Value item(const FunctionUse& use, const Call& call) {
    const Positions source(use, call);
    return source.item(source.argument(1));
}

Value subscript(const FunctionUse& use, const Call& call) {
    const Positions source(use, call);
    const std::int64_t given = source.argument(1);
    const bool countsBack =
        use.dialect->has(Dialect::NegativePositions) && source.has(source.fromEitherEnd(given));
    return source.item(countsBack ? source.fromEitherEnd(given) : given);
}

Value itemOrNothing(const FunctionUse& use, const Call& call) {
    const Positions source(use, call);
    const std::int64_t at = source.fromEitherEnd(source.argument(1));
    return source.has(at) ? source.part(at, at + 1) : Value();
}

Value characterOrEmpty(const FunctionUse& use, const Call& call) {
    const Positions source(use, call);
    const std::int64_t at = source.argument(1);
    return source.has(at) ? source.part(at, at + 1) : source.part(0, 0);
}

Value strictPart(const FunctionUse& use, const Call& call) {
    const Positions source(use, call);
    const std::int64_t first = source.argument(1);
    const std::int64_t end = source.argument(2, source.size());
    if (first < 0 || first > end || end > source.size())
        source.outOfRange(fmt::format("part from {} to before {}", first, end));
    return source.part(first, end);
}

Value clampedPart(const FunctionUse& use, const Call& call) {
    const Positions source(use, call);
    const std::int64_t one = source.clamped(source.argument(1));
    const std::int64_t other = source.clamped(source.argument(2, source.size()));
    return source.part(std::min(one, other), std::max(one, other));
}

Value slice(const FunctionUse& use, const Call& call) {
    const Positions source(use, call);
    return source.part(source.clamped(source.fromEitherEnd(source.argument(1))),
                       source.clamped(source.fromEitherEnd(source.argument(2, source.size()))));
}

Value countedPart(const FunctionUse& use, const Call& call) {
    const Positions source(use, call);
    const std::int64_t first = source.argument(1);
    const std::int64_t wanted = source.argument(2, source.size());
    if (first != source.clamped(first) || wanted < 0)
        source.outOfRange(fmt::format("part of {} from position {}", wanted, first));
    return source.part(first, first + std::min(wanted, source.size() - first));
}

Value concatenation(const FunctionUse& use, const Call& call) {
    if (!isList(use, call))
        return Value::string(call.heap(),
                             std::string(call.string(0)) + foreignText(*use.dialect, call[1], use.types[1]));
    Value both = call[0];
    both.append(call.heap(), call[1]);
    return both;
}

Value reversed(const FunctionUse& use, const Call& call) {
    const Positions source(use, call);
    std::string backwards;
    for (std::int64_t at = source.size(); at > 0; --at)
        backwards += source.part(at - 1, at).asString();
    return Value::string(call.heap(), backwards);
}

Value ascii(const FunctionUse& use, const Call& call) {
    if (call[0].is(ValueKind::String) && widthOf(call.string(0)) != call.string(0).size())
        cannotMean(*use.dialect, fmt::format("changing the case of {}", toText(call[0])),
                   "only A to Z are known");
    return call[0];
}

Value text(const FunctionUse& use, const Call& call) {
    std::vector<std::string> parts;
    parts.reserve(call.size());
    for (std::size_t i = 0; i < call.size(); ++i)
        parts.push_back(foreignText(*use.dialect, call[i], use.types[i]));
    return Value::string(call.heap(), join(parts, " "));
}

} // namespace fumlvm::expression::strings
