#include "tools/suites/result.h"

#include "tools/session/binary.h"

namespace fumlvm::suites {

// Static, because a call that depends on its argument does not look into an unnamed namespace.
static auto membersOf(Parting& a) {
    return std::tie(a.element, a.firing);
}

static auto membersOf(Failure& a) {
    return std::tie(a.diagnostic, a.expected, a.actual, a.details, a.parting, a.watches);
}

static auto membersOf(Rerun& a) {
    return std::tie(a.events, a.watches, a.until, a.sample, a.schedule);
}

static auto membersOf(NamedInput& a) {
    return std::tie(a.name, a.text);
}

static auto membersOf(Result& a) {
    return std::tie(a.name, a.location, a.verdict, a.reason, a.seconds, a.failures, a.warnings,
                    a.standardOutput, a.snapshot, a.counts, a.schedule, a.inputs, a.command, a.rerun);
}

std::string packed(const Result& result) {
    return std::move(BinaryWriter().put(result).bytes);
}

Result unpacked(std::string_view bytes) {
    return BinaryReader(bytes, Error("crash", "the result of a test is cut off")).get<Result>();
}

} // namespace fumlvm::suites
