#pragma once

// What a page shows of a machine's state, as JSON arrays of a bounded size.

#include "vm/engine/machine.h"

namespace fumlvm::report {

/// As toText, but of a long sequence, string or data value only the beginning.
std::string briefText(const Value& value, std::size_t mostItems = 6);

/// A part's path from its whole, such as "pump.motor"; for any other object, "Pump#2".
std::string objectTitle(const Value& object);
/// "SetLevel(level: 2 m)", "open(3)".
std::string occurrenceText(const Occurrence& occurrence);
/// Tells an event from all others that exist. Null for one that is not boxed, which only an activity could be
/// sent.
const void* identityOf(const Value& event);

/// ["tokens", place, [text...], count] for each place that has any. A control token's text is empty.
void addTokenFacts(const std::vector<TokenView>& tokens, std::vector<std::string>& facts);

/// ["object", serial, title, [[attribute, text]...]] for `foremost`, which may be empty, for those that
/// tokens refer to and for the newest; and ["objects", count].
void addObjectFacts(const Value& objects, const Value& foremost, const std::vector<TokenView>& tokens,
                    std::vector<std::string>& facts);

/// ["offer", edge, text].
std::string offerFact(const Element& edge, const Value& value);

} // namespace fumlvm::report
