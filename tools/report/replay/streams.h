#pragma once

#include <cstdint>
#include <istream>
#include <string>

namespace fumlvm::report {

/// The model's standard streams. What it reads is kept, and so is the beginning of what it writes.
class Streams final : private std::streambuf {
public:
    static constexpr std::size_t mostPrinted = 100'000;

    explicit Streams(std::istream* source) : source_(source) {}

    std::istream in{this};
    std::ostream out{this};
    std::string read;
    std::string printed;
    std::string recent; ///< Printed since this was last cleared.
    std::uint64_t printedBytes = 0;

private:
    int_type underflow() override {
        const int_type next = source_ ? source_->get() : traits_type::eof();
        if (next != traits_type::eof()) {
            read += traits_type::to_char_type(next);
            setg(&read.back(), &read.back(), &read.back() + 1);
        }
        return next;
    }

    int_type overflow(int_type character) override {
        constexpr std::size_t mostRecent = 2000;
        if (++printedBytes <= mostPrinted)
            printed += traits_type::to_char_type(character);
        if (recent.size() < mostRecent)
            recent += traits_type::to_char_type(character);
        return traits_type::not_eof(character);
    }

    std::istream* source_;
};

} // namespace fumlvm::report
