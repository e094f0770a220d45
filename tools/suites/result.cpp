#include "tools/suites/result.h"

#include "tools/session/binary.h"

namespace fumlvm::suites {

// Static, because a call that depends on its argument does not look into an unnamed namespace.
static auto membersOf(Failure& a) {
    return std::tie(a.diagnostic, a.expected, a.actual, a.details);
}

static auto membersOf(Result& a) {
    return std::tie(a.name, a.location, a.verdict, a.reason, a.seconds, a.failures, a.warnings,
                    a.standardOutput, a.snapshot, a.counts, a.schedule);
}

std::string packed(const Result& result) {
    return std::move(BinaryWriter().put(result).bytes);
}

Result unpacked(std::string_view bytes) {
    return BinaryReader(bytes, Error("crash", "the result of a test is cut off")).get<Result>();
}

} // namespace fumlvm::suites
