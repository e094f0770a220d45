#include "tools/suites/snapshot.h"

#include "library/quantities/natives/measurement.h"
#include "tools/suites/names.h"
#include "vm/runtime/active_states.h"
#include "vm/runtime/printing.h"
#include "vm/support/file.h"
#include "vm/support/text.h"

#include <fmt/format.h>

#include <algorithm>

namespace fumlvm::suites {
namespace {

constexpr std::string_view formatName = "fumlvm-snapshot ";
constexpr std::string_view firstLine = "fumlvm-snapshot 1";
constexpr std::string_view testMark = "== ";

using Lines = std::vector<std::string_view>;

/// Each with its line break, if it has one.
Lines linesOf(std::string_view text) {
    Lines lines;
    while (!text.empty()) {
        const std::size_t length = std::min(text.find('\n'), text.size() - 1) + 1;
        lines.push_back(text.substr(0, length));
        text.remove_prefix(length);
    }
    return lines;
}

/// Writes values, and numbers the objects that they mention.
class ValueDescriber {
public:
    explicit ValueDescriber(PrintBudget& budget) : budget_(budget) {}

    std::string text(const Value& values) {
        budget_.admit(values);
        return textAt(values, 0);
    }

    /// Adds the lines of the objects that were mentioned since the last call, and of those that they mention.
    void describeObjects(std::vector<std::string>& lines) {
        while (described_ < objects_.size()) {
            const Value object = objects_[described_++];
            lines.push_back(text(object));
            for (const std::string& slot : attributeTexts(object))
                lines.push_back("  " + slot);
        }
    }

    /// An object's text without any numbers of objects, by which to sort.
    static std::string outlineOf(const Value& object, PrintBudget& budget) {
        return typeOf(object)->name() + join(ValueDescriber(budget).attributeTexts(object), ",");
    }

private:
    std::string textAt(const Value& values, int depth) {
        if (values.isSingle())
            return singleText(values, depth);
        std::string text = "[";
        for (const Value& item : values.items())
            text.append(&item == values.items().data() ? "" : ", ").append(singleText(item, depth));
        return std::move(text) + "]";
    }

    std::vector<std::string> attributeTexts(const Value& object) {
        budget_.admit(object.as<Object>().slots());
        std::vector<std::string> texts = slotTexts(object, 0);
        if (hasStates(object))
            texts.insert(texts.begin(), "in " + statesText(statesOf(object)));
        return texts;
    }

    std::vector<std::string> slotTexts(const Value& value, int depth) {
        const auto& structure = value.as<StructuredValue>();
        std::vector<std::string> texts;
        for (std::size_t i = 0; i < structure.slots().size(); ++i)
            if (const Value& slot = structure.slots()[i]; !slot.empty())
                texts.push_back(structure.type().attributes()[i]->label() + " = " + textAt(slot, depth + 1));
        // Moving an attribute within its class changes no behavior.
        std::ranges::sort(texts);
        return texts;
    }

    std::string singleText(const Value& value, int depth) {
        constexpr int deepest = 200;
        budget_.poll();
        if (value.is(ValueKind::Object)) {
            const auto [entry, isNew] =
                numbers_.try_emplace(value.as<Object>().serial(), numbers_.size() + 1);
            if (isNew)
                objects_.push_back(value);
            return fmt::format("{}#{}", typeOf(value)->name(), entry->second);
        }
        if (value.is(ValueKind::Data) && depth < deepest)
            return fmt::format("{}{{{}}}", typeOf(value)->name(), join(slotTexts(value, depth), ", "));
        if (value.is(ValueKind::Real))
            return formatReal(parseReal(fmt::format("{:.12g}", value.asReal())).value_or(value.asReal()));
        const UReal* number = numberIn(value);
        if (!number)
            return toText(value);
        const Measure* measure = measureIn(value);
        const std::string unit = measure ? measure->unit.symbol() : "";
        return fmt::format("{:.12g}{}{}", number->x() + 0.0,
                           number->isExact() ? "" : fmt::format(" ± {:.6g}", number->u()),
                           unit.empty() ? "" : " " + unit);
    }

    PrintBudget& budget_;
    std::unordered_map<std::uint64_t, std::size_t> numbers_;
    std::vector<Value> objects_;
    std::size_t described_ = 0;
};

/// A line with its mark: a blank, - or +.
using Edits = std::vector<std::pair<char, std::string_view>>;

/// The fewest edits, by the longest common subsequence, for as many lines as that is quick.
void addEdits(Edits& edits, std::span<const std::string_view> a, std::span<const std::string_view> b) {
    constexpr std::size_t mostCompared = 2000;
    const std::size_t rows = std::min(a.size(), mostCompared);
    const std::size_t columns = std::min(b.size(), mostCompared);
    std::vector common(rows + 1, std::vector<std::uint16_t>(columns + 1));
    for (std::size_t i = rows; i-- > 0;)
        for (std::size_t j = columns; j-- > 0;)
            common[i][j] = a[i] == b[j] ? static_cast<std::uint16_t>(common[i + 1][j + 1] + 1)
                                        : std::max(common[i + 1][j], common[i][j + 1]);
    for (std::size_t i = 0, j = 0; i < a.size() || j < b.size();) {
        const bool isAdded = i < rows && j < columns ? common[i][j + 1] > common[i + 1][j] : i == a.size();
        if (i < a.size() && j < b.size() && a[i] == b[j]) {
            edits.emplace_back(' ', a[i++]);
            ++j;
        } else {
            edits.emplace_back(isAdded ? '+' : '-', isAdded ? b[j++] : a[i++]);
        }
    }
}

Edits editsBetween(const Lines& a, const Lines& b) {
    Edits edits;
    for (std::size_t i = 0; i < a.size() && i < b.size() && a[i] == b[i]; ++i)
        edits.emplace_back(' ', a[i]);
    addEdits(edits, std::span(a).subspan(edits.size()), std::span(b).subspan(edits.size()));
    return edits;
}

} // namespace

std::filesystem::path snapshotPathOf(const std::filesystem::path& suite) {
    return std::filesystem::path(suite).replace_extension(".snap");
}

Snapshots readSnapshots(const std::filesystem::path& path) {
    if (std::error_code unknown; !std::filesystem::exists(path, unknown))
        return {};
    // Git on Windows, and some editors, add a mark and carriage returns.
    std::string text = readFile(path);
    std::erase(text, '\r');
    const Lines lines = linesOf(std::string_view(text).substr(text.starts_with("\xef\xbb\xbf") ? 3 : 0));
    if (lines.empty() || trim(lines.front()) != firstLine)
        throw Error("syntax", fmt::format("these snapshots do not begin with '{}'", firstLine),
                    !lines.empty() && lines.front().starts_with(formatName)
                        ? "they are of another version: update fumlvm"
                        : "remove the file, and record it again with --update-snapshots",
                    {path.string(), 1});
    Snapshots snapshots;
    std::string* current = nullptr;
    for (std::size_t i = 1; i < lines.size(); ++i) {
        const std::string_view line = lines[i].substr(0, lines[i].find_last_not_of(" \t\n") + 1);
        if (line.starts_with(testMark))
            current = &snapshots[std::string(line.substr(testMark.size()))];
        else if (current && !line.empty())
            current->append(line) += '\n';
    }
    return snapshots;
}

void writeSnapshots(const std::filesystem::path& path, const Snapshots& snapshots) {
    std::string text = fmt::format("{}\n", firstLine);
    for (const auto& [name, snapshot] : snapshots)
        text += fmt::format("\n{}{}\n{}", testMark, name, snapshot);
    std::error_code problem;
    if (!snapshots.empty())
        writeFile(path, text);
    else if (std::filesystem::remove(path, problem); problem)
        throw Error("io", "cannot remove the file: " + problem.message(), "", {path.string()});
}

std::string section(std::string_view heading, const std::vector<std::string>& lines) {
    std::string text = lines.empty() ? "" : fmt::format("{}:\n", heading);
    for (std::string line : lines) {
        // The names of elements may have line breaks.
        std::ranges::replace_if(line, [](unsigned char c) { return c < ' '; }, ' ');
        text += "  " + line.erase(line.find_last_not_of(' ') + 1) + "\n";
    }
    return text;
}

std::string valueSections(const std::vector<std::pair<std::string, Value>>& values, const Value& objects) {
    constexpr std::size_t copiesOfText = 4;
    PrintBudget budget(PrintBudget::anyDepth, copiesOfText);
    PrintBudget budgetOfOutlines = budget;
    ValueDescriber describer(budget);
    std::vector<std::string> valueLines;
    valueLines.reserve(values.size());
    for (const auto& [name, value] : values)
        valueLines.push_back(name + " = " + describer.text(value));
    std::vector<std::string> objectLines;
    describer.describeObjects(objectLines);
    std::multimap<std::string, const Value*> sorted;
    for (const Value& object : objects.items())
        sorted.emplace(ValueDescriber::outlineOf(object, budgetOfOutlines), &object);
    for (const auto& [outline, object] : sorted) {
        describer.text(*object);
        describer.describeObjects(objectLines);
    }
    return section("outputs", valueLines) + section("objects", objectLines);
}

std::vector<std::string> quotedLines(std::string_view text) {
    std::vector<std::string> quoted;
    for (const std::string_view line : linesOf(text))
        quoted.push_back(fmt::format("{:?}", line));
    return quoted;
}

std::string differenceOf(std::string_view before, std::string_view after) {
    constexpr std::size_t context = 2;
    constexpr std::size_t mostShown = 60;
    const Edits edits = editsBetween(linesOf(before), linesOf(after));
    const auto isNearChange = [&](std::size_t i) {
        const auto near = std::span(edits).first(std::min(i + context + 1, edits.size()));
        return std::ranges::any_of(near.subspan(i - std::min(i, context)),
                                   [](const auto& edit) { return edit.first != ' '; });
    };
    std::string text;
    for (std::size_t i = 0, shown = 0; i < edits.size(); ++i) {
        if (!isNearChange(i))
            continue;
        if (++shown > mostShown)
            return text + "  … and more\n";
        const std::string_view line = edits[i].second;
        text += fmt::format("{}{} {}\n", i > 0 && !isNearChange(i - 1) ? "  …\n" : "", edits[i].first,
                            line.substr(0, line.find('\n')));
    }
    return text;
}

} // namespace fumlvm::suites
