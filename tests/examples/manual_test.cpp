#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "support/text.hpp"
#include "tests/helpers/checks.hpp"
#include "tests/helpers/process.hpp"

namespace chokesmith::test {
namespace {

/// Splits at blanks, but not inside single quotes.
std::vector<std::string> shell_words(std::string_view line) {
  std::vector<std::string> words;
  bool quoted = line.starts_with('\'');
  for (const std::string_view part : split(line, "'")) {
    for (const std::string_view word : quoted ? std::vector{part} : split(part)) words.emplace_back(word);
    quoted = !quoted;
  }
  return words;
}

TEST_CASE("every command in the manual runs") {
  std::vector<Path> pages{source_file("README.md")};
  for (const auto& entry : std::filesystem::directory_iterator(source_file("docs"))) {
    if (entry.path().extension() == ".md") pages.push_back(entry.path());
  }
  std::size_t commands = 0;
  for (const Path& page : pages) {
    const Workspace here;  // a page's commands may build on each other
    std::filesystem::copy(source_file("examples"), here / "examples", std::filesystem::copy_options::recursive);
    const std::string text = read_text(page);
    for (const std::string_view line : split(text, "\n")) {
      const bool ours = line.starts_with("    chokesmith ") || line.starts_with("    scripts/run ");
      if (!ours && !line.starts_with("    ngspice ")) continue;
      const std::size_t remark = std::min(line.find('#'), line.size());
      const std::vector<std::string> words = shell_words(line.substr(0, remark));
      const Finished run = ours ? here.chokesmith({words.begin() + 1, words.end()}) : here.run(words);
      INFO(page.filename().string() << ":" << line << "\n" << run.err);
      CHECK(run.status == (line.substr(remark).starts_with("# fails") ? 1 : 0));
      ++commands;
    }
  }
  CHECK(commands > 10);
}

}  // namespace

}  // namespace chokesmith::test
