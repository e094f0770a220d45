#include "tools/debug/line_editor.h"

#include "tools/debug/history_file.h"
#include "tools/debug/libedit.h"
#include "vm/support/text.h"

#include <langinfo.h>

#include <algorithm>
#include <clocale>
#include <cstdio>

namespace fumlvm::debug {
namespace {

/// Values have ± and °, which libedit drops unless the locale has them.
void readUtf8() {
    std::setlocale(LC_CTYPE, "");
    if (std::string_view(nl_langinfo(CODESET)) != "UTF-8")
        std::setlocale(LC_CTYPE, "C.UTF-8");
}

std::string commonBeginning(const std::vector<std::string>& words) {
    const std::string& first = words.front();
    std::size_t size = first.size();
    for (const std::string& word : words)
        size =
            std::min(size, static_cast<std::size_t>(std::ranges::mismatch(first, word).in1 - first.begin()));
    while (size > 0 && size < first.size() && !startsCharacter(first[size]))
        --size;
    return first.substr(0, size);
}

} // namespace

class LineEditor::State {
public:
    explicit State(Completer completer) : completer_(std::move(completer)) {
        readUtf8();
        history_ = library_.beginHistory();
        editor_ = library_.begin("fumlvm", stdin, stdout, stderr);
        if (!history_ || !editor_)
            throw Error("io", "libedit cannot use this terminal");
        HistEvent event;
        library_.editHistory(history_, &event, H_SETSIZE, static_cast<int>(HistoryFile::mostLines));
        library_.editHistory(history_, &event, H_SETUNIQUE, 1);
        for (const std::string& line : file_.read())
            library_.editHistory(history_, &event, H_ENTER, line.c_str());
        configure();
    }
    State(const State&) = delete;
    State& operator=(const State&) = delete;
    ~State() {
        library_.end(editor_);
        library_.endHistory(history_);
    }

    std::optional<std::string> read(std::string prompt, bool isCommand) {
        prompt_ = std::move(prompt);
        isCommand_ = isCommand;
        int count = 0;
        const char* characters = library_.read(editor_, &count);
        if (!characters || count <= 0)
            return std::nullopt;
        std::string line = characters;
        line.erase(std::min(line.size(), line.find_first_of("\r\n")));
        if (HistEvent event; isCommand && !trim(line).empty()) {
            library_.editHistory(history_, &event, H_ENTER, line.c_str());
            file_.add(line);
        }
        return line;
    }

private:
    void configure() {
        library_.set(editor_, EL_CLIENTDATA, this);
        library_.set(editor_, EL_EDITOR, "emacs");
        library_.set(editor_, EL_SIGNAL, 1);
        library_.set(editor_, EL_HIST, library_.editHistory, history_);
        library_.set(editor_, EL_PROMPT, +[](EditLine* editor) { return of(editor).prompt_.data(); });
        // The narrow form leaks its copies of the texts.
        library_.setWide(
            editor_, EL_ADDFN, L"complete", L"Complete a command or a name",
            +[](EditLine* editor, wint_t) { return of(editor).complete(); });
        constexpr std::pair<const char*, const char*> keys[] = {{"^I", "complete"},
                                                                {"^R", "em-inc-search-prev"},
                                                                {"^W", "ed-delete-prev-word"},
                                                                {"\\e[3~", "ed-delete-next-char"},
                                                                {"\\e[1~", "ed-move-to-beg"},
                                                                {"\\e[4~", "ed-move-to-end"},
                                                                {"\\e[1;5C", "em-next-word"},
                                                                {"\\e[1;5D", "ed-prev-word"}};
        for (const auto& [key, function] : keys)
            library_.set(editor_, EL_BIND, key, function, nullptr);
        library_.source(editor_, nullptr); // The user's ~/.editrc.
    }

    /// A callback has only its editor, and not even the library to ask that for more.
    static State& of(EditLine* editor) {
        void* state = nullptr;
        Libedit().get(editor, EL_CLIENTDATA, &state);
        return *static_cast<State*>(state);
    }

    unsigned char complete() {
        constexpr std::size_t mostShown = 100;
        const LineInfo& line = *library_.line(editor_);
        const std::string typed(line.buffer, line.cursor);
        auto [start, words] = isCommand_ ? completer_(typed) : Completions();
        if (words.empty())
            return CC_ERROR;
        const std::string more = commonBeginning(words).substr(typed.size() - start);
        if (!more.empty())
            library_.insert(editor_, more.c_str());
        if (!more.empty() || words.size() == 1)
            return CC_REFRESH;
        if (words.size() > mostShown) {
            words.resize(mostShown);
            words.emplace_back("…");
        }
        std::printf("\n%s\n", join(words, "   ").c_str());
        return CC_REDISPLAY;
    }

    Libedit library_;
    Completer completer_;
    HistoryFile file_;
    EditLine* editor_ = nullptr;
    History* history_ = nullptr;
    std::string prompt_;
    bool isCommand_ = false;
};

LineEditor::LineEditor(Completer completer) : state_(std::make_unique<State>(std::move(completer))) {}

LineEditor::~LineEditor() = default;

std::optional<std::string> LineEditor::read(std::string prompt, bool isCommand) {
    return state_->read(std::move(prompt), isCommand);
}

} // namespace fumlvm::debug
