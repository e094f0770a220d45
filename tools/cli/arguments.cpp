#include "tools/cli/arguments.h"

#include "vm/support/text.h"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <fmt/core.h>

#include <charconv>
#include <cmath>

namespace fumlvm::cli {
namespace {

Error usageError(const Command& command, std::string message, std::string remedy = {}) {
    if (remedy.empty())
        remedy = fmt::format("the usage is {}; see --help", usageOf(command));
    return {"usage", std::move(message), std::move(remedy)};
}

Error wrongValue(std::string_view option, std::string_view wanted, std::string_view given,
                 std::string remedy = {}) {
    return {"usage", fmt::format("{} takes {}, not '{}'", option, wanted, given), std::move(remedy)};
}

std::vector<const Option*> optionsOf(const Command& command) {
    std::vector<const Option*> options;
    for (const OptionGroup& group : command.groups)
        for (const Option& option : group.options)
            options.push_back(&option);
    return options;
}

void declare(CLI::App& parser, const Option& option) {
    const std::string names =
        fmt::format("{}{}{}", option.alias, option.alias.empty() ? "" : ",", option.name);
    if (option.value.empty())
        parser.add_flag(names)->disable_flag_override();
    else
        parser.add_option(names)->type_name(std::string(option.value))->take_all();
}

void checkChoices(const Option& option, const std::vector<std::string>& values) {
    const std::vector<std::string> choices = option.choices();
    for (const std::string& value : values)
        if (!choices.empty() && std::ranges::count(choices, value) == 0)
            throw wrongValue(option.name, join(choices, " or "), value, didYouMean(value, choices));
}

/// An expression may begin with a minus sign, as -3 and -pi do.
bool looksLikeOption(const Command& command, const std::string& word) {
    if (word.size() == 2 && word.starts_with('-'))
        return std::isalpha(static_cast<unsigned char>(word.back())) != 0;
    return word.starts_with("--") || std::ranges::count(optionsOf(command), "-" + word, &Option::name) > 0;
}

Error unknownOption(const Command& command, std::string_view word) {
    const std::string_view name = word.substr(0, word.find('='));
    std::vector<std::string> known;
    for (const Option* option : optionsOf(command))
        known.emplace_back(option->name);
    return usageError(command, fmt::format("'{}' has no option {}", command.name, name),
                      didYouMean(name, known));
}

/// The words that are no options, from those that the parser did not know.
std::vector<std::string> operandsAmong(const Command& command, std::vector<std::string> words) {
    const auto mark = std::ranges::find(words, "--");
    const auto isStray = [&](const std::string& word) { return looksLikeOption(command, word); };
    if (const auto stray = std::find_if(words.begin(), mark, isStray); stray != mark)
        throw unknownOption(command, *stray);
    if (mark != words.end())
        words.erase(mark);
    return words;
}

std::optional<std::uint64_t> wholeNumber(std::string_view text, double scale = 1) {
    std::uint64_t exact = 0;
    const auto [end, problem] = std::from_chars(text.begin(), text.end(), exact);
    if (problem == std::errc() && end == text.end() && scale == 1)
        return exact;
    const double number = parseReal(text).value_or(-1) * scale;
    if (number < 0 || number >= 0x1p64 || (scale == 1 && number != std::floor(number)))
        return std::nullopt;
    return static_cast<std::uint64_t>(number);
}

} // namespace

Arguments::Arguments(const Command& command, const std::vector<std::string>& words) {
    CLI::App parser;
    parser.set_help_flag();
    parser.allow_extras();
    for (const Option* option : optionsOf(command))
        declare(parser, *option);
    try {
        parser.parse(std::vector<std::string>(words.rbegin(), words.rend()));
    } catch (const CLI::ParseError& error) {
        throw usageError(command, error.what());
    }
    for (const Option* option : optionsOf(command)) {
        const std::vector<std::string>& given = parser.get_option(std::string(option->name))->results();
        checkChoices(*option, given);
        if (!given.empty())
            values_.emplace(option->name, given);
    }
    if (!has("--help"))
        addOperands(command, operandsAmong(command, parser.remaining()));
}

void Arguments::addOperands(const Command& command, const std::vector<std::string>& words) {
    auto next = words.begin();
    for (const Positional& operand : command.operands) {
        if (next == words.end() && !operand.isOptional)
            throw usageError(command, fmt::format("{} is missing", operand.name));
        if (next == words.end())
            return;
        const auto last = operand.repeats ? words.end() : next + 1;
        values_.emplace(operand.name, std::vector(std::exchange(next, last), last));
    }
    if (next != words.end())
        throw usageError(command, fmt::format("the argument '{}' is one too many", *next),
                         fmt::format("the usage is {}; quote a value that has blanks", usageOf(command)));
}

std::vector<std::string> Arguments::texts(std::string_view name) const {
    const auto found = values_.find(name);
    return found == values_.end() ? std::vector<std::string>() : found->second;
}

std::vector<std::pair<std::string, std::string>> Arguments::assignments(std::string_view name) const {
    std::vector<std::pair<std::string, std::string>> pairs;
    for (const std::string& given : texts(name)) {
        const std::size_t sign = given.find('=');
        if (sign == 0 || sign == std::string::npos)
            throw wrongValue(name, "a name, = and a value", given);
        pairs.emplace_back(trim(std::string_view(given).substr(0, sign)), given.substr(sign + 1));
    }
    return pairs;
}

std::uint64_t Arguments::count(std::string_view name, std::uint64_t otherwise, std::uint64_t least) const {
    if (!has(name))
        return otherwise;
    const std::optional<std::uint64_t> number = wholeNumber(text(name));
    if (!number || *number < least)
        throw wrongValue(name, fmt::format("a whole number from {} up", least), text(name));
    return *number;
}

std::uint64_t Arguments::bytes(std::string_view name, std::uint64_t otherwise) const {
    if (!has(name))
        return otherwise;
    const std::string given = toLower(text(name));
    std::string_view number = given;
    for (const char letter : {'b', 'i'})
        number.remove_suffix(number.ends_with(letter) ? 1 : 0);
    // Without a prefix, npos + 1 is the power 0.
    const std::size_t power = number.empty() ? 0 : std::string_view("kmgt").find(number.back()) + 1;
    number.remove_suffix(power > 0 ? 1 : 0);
    const std::optional<std::uint64_t> size = wholeNumber(trim(number), std::pow(1024, power));
    if (!size || *size == 0)
        throw wrongValue(name, "a size such as 512M or 2G", text(name));
    return *size;
}

} // namespace fumlvm::cli
