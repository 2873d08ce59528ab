// Runs the ```console blocks of the documentation. A line that starts with "$ " is a command, which a trailing
// backslash or a here-document continues, and what follows is its output. There, "..." stands for any text within
// a line, and alone in a line for any lines. The blocks of a page share a folder, which has links to corpora/ and
// examples/.
#include <filesystem>
#include <span>
#include <sstream>
#include <vector>

#include "tests/support/catch.h"
#include "tests/support/files.h"

namespace shiftwork::test {
namespace {

using Lines = std::vector<std::string>;

struct Example {
  std::string command;
  Lines output;
};

Lines lines_of(const std::string& text) {
  Lines lines;
  std::istringstream stream(text);
  for (std::string line; getline(stream, line);) lines.push_back(line);
  return lines;
}

std::vector<Example> examples_in(const Lines& page) {
  std::vector<Example> examples;
  bool in_block = false;
  for (size_t i = 0; i < page.size(); ++i) {
    if (page[i].starts_with("```")) {
      in_block = page[i] == "```console";
    } else if (in_block && page[i].starts_with("$ ")) {
      std::string command = page[i].substr(2);
      while (command.ends_with('\\')) command += "\n" + page.at(++i);
      while (command.find("<<'EOF'") != std::string::npos && page[i] != "EOF") command += "\n" + page.at(++i);
      examples.push_back({command, {}});
    } else if (in_block) {
      REQUIRE(!examples.empty());
      examples.back().output.push_back(page[i]);
    }
  }
  return examples;
}

bool line_matches(std::string_view shown, std::string_view actual) {
  size_t gap = shown.find("...");
  if (gap == std::string_view::npos) return shown == actual;
  if (!actual.starts_with(shown.substr(0, gap))) return false;
  for (size_t at = gap; at <= actual.size(); ++at) {
    if (line_matches(shown.substr(gap + 3), actual.substr(at))) return true;
  }
  return false;
}

bool output_matches(std::span<const std::string> shown, std::span<const std::string> actual) {
  for (; !shown.empty() && shown[0] != "..."; shown = shown.subspan(1), actual = actual.subspan(1)) {
    if (actual.empty() || !line_matches(shown[0], actual[0])) return false;
  }
  if (shown.empty()) return actual.empty();
  for (size_t skipped = 0; skipped <= actual.size(); ++skipped) {
    if (output_matches(shown.subspan(1), actual.subspan(skipped))) return true;
  }
  return false;
}

TEST_CASE("a gap matches only what it stands for") {
  CHECK(output_matches(Lines{"a...c", "...", "z"}, Lines{"abbc", "x", "y", "z"}));
  CHECK(!output_matches(Lines{"a...c"}, Lines{"abd"}));
  CHECK(!output_matches(Lines{"...", "z"}, Lines{"z", "y"}));
  CHECK(!output_matches(Lines{}, Lines{"a"}));
}

TEST_CASE("the examples in the documentation give what they show") {
  std::vector<std::filesystem::path> pages(std::filesystem::directory_iterator("docs"), {});
  pages.emplace_back("README.md");
  size_t count = 0;
  for (const std::filesystem::path& page : pages) {
    if (page.extension() != ".md" || !exists(page)) continue;
    TempDir dir;
    for (const char* name : {"corpora", "examples"})
      std::filesystem::create_directory_symlink(std::filesystem::absolute(name), dir / name);
    for (const Example& example : examples_in(lines_of(read_file(page)))) {
      std::string output = shell("exec 2>&1; cd '" + dir.path() + "'\n" + example.command + "\n").out;
      INFO(page << "\n$ " << example.command << "\n" << output);
      CHECK(output_matches(example.output, lines_of(output)));
      ++count;
    }
  }
  CHECK(count > 0);
}

}  // namespace
}  // namespace shiftwork::test
