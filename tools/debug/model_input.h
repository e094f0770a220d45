#pragma once

#include <functional>
#include <istream>
#include <optional>
#include <string>
#include <vector>

namespace fumlvm::debug {

/// The model's standard input in one pass: first the lines that it has read before, then new ones.
class ModelInput final : private std::streambuf {
public:
    /// Gives a line without its end, or nothing if there are no more.
    using Source = std::function<std::optional<std::string>()>;

    /// New lines are added to `lines`: see Journal::lines.
    ModelInput(std::vector<std::string>& lines, Source source) : lines_(lines), source_(std::move(source)) {}

    std::istream& stream() { return stream_; }
    /// The lines that this pass has not got to will be asked for again.
    void forgetUnread() { lines_.resize(read_); }

private:
    int_type underflow() override {
        if (read_ == lines_.size()) {
            const std::optional<std::string> line = source_();
            lines_.push_back(line ? *line + '\n' : "");
        }
        line_ = lines_[read_++];
        setg(line_.data(), line_.data(), line_.data() + line_.size());
        return line_.empty() ? traits_type::eof() : traits_type::to_int_type(line_.front());
    }

    std::vector<std::string>& lines_;
    Source source_;
    std::size_t read_ = 0;
    std::string line_;
    std::istream stream_{this};
};

} // namespace fumlvm::debug
