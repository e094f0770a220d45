#include "tests/tools/report/browser.h"

#include "tests/support/scratch_folder.h"
#include "tools/report/diagram/subprocess.h"
#include "vm/support/text.h"

#include <nlohmann/json.hpp>
#include <unistd.h>

#include <algorithm>

namespace fumlvm::testing {
namespace {

std::string domOf(const std::filesystem::path& page) {
    const char* chosen = std::getenv("FUMLVM_CHROMIUM");
    Words command{chosen ? chosen : "chromium",
                  "--headless",
                  "--disable-gpu",
                  "--disable-quic",
                  "--no-first-run",
                  "--disable-background-networking",
                  "--disable-component-update",
                  "--disable-sync",
                  "--user-data-dir=" + (page.parent_path() / "profile").string(),
                  "--window-size=1360,800",
                  "--virtual-time-budget=60000",
                  "--dump-dom",
                  "file://" + page.string()};
    // Chromium's sandbox does not work for root.
    if (geteuid() == 0)
        command.emplace_back("--no-sandbox");
    return report::outputOf(command, "", std::chrono::seconds(240));
}

std::string percentDecoded(std::string_view text) {
    std::string decoded;
    for (std::size_t i = 0; i < text.size(); i += text[i] == '%' ? 3 : 1)
        decoded += text[i] == '%'
                       ? static_cast<char>(std::stoi(std::string(text.substr(i + 1, 2)), nullptr, 16))
                       : text[i];
    return decoded;
}

bool isLook(const Deed& deed) {
    return deed.line.starts_with("read ") || deed.line.starts_with("count ") ||
           deed.line.starts_with("paint ") || deed.line.starts_with("overlaps ");
}

} // namespace

void browse(const std::string& path, const std::vector<Deed>& deeds) {
    nlohmann::json script;
    for (const Deed& deed : deeds)
        script.push_back(deed.line);
    std::string page = readFile(path);
    page.insert(page.find("</head>"),
                "<script>" + readFile(FUMLVM_SOURCE_DIR "/tests/tools/report/driver.js") +
                    "addEventListener('load', () => perform(" + script.dump() + "));</script>");
    const ScratchFolder folder;
    const std::string dom = domOf(folder.write("page.html", page));
    const std::vector<std::string_view> words = split(dom, " ");
    const auto mark =
        std::ranges::find_if(words, [](std::string_view word) { return word.ends_with(">OBSERVED"); });
    REQUIRE_MESSAGE(mark != words.end(), "the driver did not come to its end");

    const nlohmann::json observations = nlohmann::json::parse(percentDecoded(mark[1]));
    std::size_t next = 0;
    for (const Deed& deed : deeds) {
        INFO(deed.line);
        if (isLook(deed))
            CHECK(observations.at(next++).get<std::string>() == deed.expected);
    }
    CHECK_MESSAGE(next == observations.size(), observations.back().dump());
}

void browseAfter(Words words, int status, const std::vector<Deed>& deeds) {
    const ScratchFolder folder;
    words.push_back(folder.path() / "page.html");
    const Reply reply = call(words);
    REQUIRE_MESSAGE(reply.status == status, reply.err);
    CHECK(std::filesystem::file_size(words.back()) < 10'000'000);
    browse(words.back(), deeds);
}

} // namespace fumlvm::testing
