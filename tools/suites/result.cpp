#include "tools/suites/result.h"

namespace fumlvm::suites {
namespace {

/// Visits the members of a result in one order, both to write and to read them.
template <class Archive>
class Members : public Archive {
public:
    template <class... Parts>
    void all(Parts&... parts) {
        (visit(parts), ...);
    }

private:
    template <class Sequence>
    void visitSize(Sequence& sequence) {
        std::size_t size = sequence.size();
        visit(size);
        sequence.resize(size);
    }

    template <class Plain>
        requires std::is_trivially_copyable_v<Plain>
    void visit(Plain& value) {
        this->transfer(&value, sizeof value);
    }
    template <class Item>
    void visit(std::vector<Item>& items) {
        visitSize(items);
        for (Item& item : items)
            visit(item);
    }
    void visit(std::string& text) {
        visitSize(text);
        this->transfer(text.data(), text.size());
    }
    void visit(Location& l) { all(l.file, l.line, l.element, l.id); }
    void visit(Related& r) { all(r.message, r.location); }
    void visit(Diagnostic& d) { all(d.severity, d.code, d.message, d.remedy, d.location, d.related); }
    void visit(Failure& f) { all(f.diagnostic, f.expected, f.actual, f.details); }
    void visit(Result& r) {
        all(r.name, r.location, r.verdict, r.reason, r.seconds, r.failures, r.warnings, r.standardOutput,
            r.snapshot, r.counts, r.schedule);
    }
};

struct Packer {
    void transfer(const void* place, std::size_t size) {
        written.append(static_cast<const char*>(place), size);
    }

    std::string written;
};

struct Unpacker {
    void transfer(void* place, std::size_t size) {
        rest.remove_prefix(rest.copy(static_cast<char*>(place), size));
    }

    std::string_view rest;
};

} // namespace

std::string packed(Result result) {
    Members<Packer> packer;
    packer.all(result);
    return std::move(packer.written);
}

Result unpacked(std::string_view bytes) {
    Result result;
    Members<Unpacker>{{bytes}}.all(result);
    return result;
}

} // namespace fumlvm::suites
