// Every folder of corpora/, and the optional real files.
#include <fmt/format.h>

#include <filesystem>
#include <nlohmann/json.hpp>
#include <random>

#include "tests/tools/parse/parsing.h"

namespace shiftwork::test {
namespace {

namespace fs = std::filesystem;

struct Sample {
  std::string format, text, expected;
};

std::vector<Sample> all_samples() {
  std::vector<Sample> samples;
  for (const fs::directory_entry& file : fs::recursive_directory_iterator("corpora")) {
    if (file.path().stem() != "sample") continue;
    fs::path folder = file.path().parent_path();
    samples.push_back({folder.filename(), read_file(file.path()), read_file(folder / "expected.jsonl")});
  }
  REQUIRE(samples.size() == static_cast<size_t>(std::distance(fs::directory_iterator("corpora"), {})));
  return samples;
}

// Copies of the text, in some of which bytes are dropped, doubled or replaced.
std::string mutated_copies(const std::string& text, std::mt19937& random) {
  constexpr std::string_view kBytes{"\"\\\n\r ,[]{}<;'\xE9\0", 15};
  std::string all = text;
  while (all.size() < 12'000) {
    std::string copy = text;
    for (size_t changes = random() % 4; changes > 0; --changes) {
      size_t at = random() % copy.size(), dropped = random() % 3, added = random() % 3;
      copy.replace(at, dropped, added, kBytes[random() % kBytes.size()]);
    }
    all += copy;
  }
  return all;
}

nlohmann::json stats_of(const std::string& format, const std::string& path) {
  return nlohmann::json::parse(
      shell(fmt::format("shiftwork parse {} {} -o /dev/null --stats-json -", format, path)).out);
}

TEST_CASE("each sample gives its expected records") {
  for (const Sample& sample : all_samples()) {
    INFO(sample.format);
    CHECK(parsed(sample.format, sample.text) + "\n" == sample.expected);
    CHECK(parsed("corpora/" + sample.format + "/grammar.lr", sample.text) + "\n" == sample.expected);
    if (sample.format == "expression") continue;
    Outcome detected = shell("shiftwork parse auto", sample.text);
    CHECK(detected.out == sample.expected);
    check_says(detected, 0, "reading the input as " + sample.format + "\n");
  }
}

TEST_CASE("each sample takes the fast path") {
  for (const Sample& sample : all_samples()) {
    INFO(sample.format);
    TempDir dir;
    nlohmann::json stats = stats_of(sample.format, dir.write("in", sample.text));
    CHECK(stats["fast_path_records"] > stats["accepted"].get<int>() / 2);
  }
}

TEST_CASE("output and rejects do not depend on how the work is done") {
  std::vector<std::string> ways = {"-j1 --kernel portable", "-j3 --block-size 64", "-j2 --block-size 1001",
                                   "--table-encoding dense --block-size 4K", "--table-encoding displacement"};
  for (const std::string kernel : {"--kernel avx2", "--kernel avx512"}) {
    if (shell("shiftwork parse jsonl " + kernel, "1").status == 0) {
      ways.push_back(kernel);
    } else {
      say_skipped(kernel + ", which this processor cannot run");
    }
  }
  for (const Sample& sample : all_samples()) {
    std::mt19937 random(8);
    TempDir dir;
    dir.write("in", mutated_copies(sample.text, random));
    auto result = [&](const std::string& before, const std::string& way) {
      return shell_in(dir, fmt::format("{} shiftwork parse {} {} --rejects bad; echo $?; cat bad", before,
                                       sample.format, way))
          .out;
    };
    const std::string expected = result("<in", "-j1 --kernel reference");
    CAPTURE(sample.format);
    CHECK(expected.find("\"record_offset\"") != std::string::npos);
    for (const std::string& way : ways) {
      INFO(sample.format << " " << way);
      CHECK(result("<in", way) == expected);
    }
    INFO(sample.format);
    CHECK(result("cat in |", "-j2 --block-size 100") == expected);
    CHECK(result("gzip <in |", "-j2") == expected);
  }
}

TEST_CASE("line formats read the ways in which files are saved") {
  for (const Sample& sample : all_samples()) {
    if (sample.format == "csv" || sample.format == "sql" || sample.format == "xml") continue;
    for (const char* change : {"sed 's/$/\\r/'", "tr '\\n' '\\r'", "head -c -1", "iconv -f utf-8 -t utf-16",
                               "iconv -f utf-8 -t utf-16be", "(printf '\\xEF\\xBB\\xBF\\n'; cat; echo)"}) {
      INFO(sample.format << ": " << change);
      CHECK(shell(fmt::format("{} | shiftwork parse {}", change, sample.format), sample.text).out == sample.expected);
    }
  }
}

TEST_CASE("real files give their counts, on the fast path") {
  std::optional<std::string> data = shared_path("data");
  if (!data) return;
  struct RealFile {
    const char *format, *path;
    int accepted, rejected;
  };
  for (auto [format, path, accepted, rejected] : {
           RealFile{"access-log", "access/combined.log", 9999, 1},
           {"jsonl", "jsonl/nginx-status.jsonl", 500, 0},
           {"csv", "csv/comic-characters.csv", 6896, 0},
           {"csv", "csv/castle-solutions.csv", 1349, 0},
           {"syslog", "syslog/secure-rhel7.log", 1000, 0},
           {"syslog", "syslog/rfc5424-*", 7, 0},
           {"java-log", "java/kafka-controller.log", 803, 0},
           {"java-log", "java/kafka-server.log", 706, 0},
       }) {
    INFO(path);
    for (const char* name : {format, "auto"}) {
      nlohmann::json stats = stats_of(name, *data + "/" + path);
      CHECK(stats["accepted"] == accepted);
      CHECK(stats["rejected"] == rejected);
      CHECK(stats["fast_path_records"] >= 0.99 * accepted);
    }
  }
}

TEST_CASE("the JSON and CSV conformance suites") {
  std::optional<std::string> data = shared_path("data");
  if (!data) return;
  std::string misjudged = shell("cd " + *data + R"(/json-suite; for file in *.json; do
      shiftwork parse json "$file" >/dev/null 2>&1
      case $?$file in 0y* | 1n* | [01]i*) ;; *) echo "$file" ;; esac
    done)")
                              .out;
  CAPTURE(misjudged);
  CHECK(misjudged.empty());
  for (fs::path path : fs::directory_iterator(*data + "/csv/spectrum")) {
    if (path.extension() != ".csv") continue;
    std::string records = parsed("csv", read_file(path));
    std::replace(records.begin(), records.end(), '\n', ',');
    CHECK(nlohmann::json::parse("[" + records + "]") ==
          nlohmann::json::parse(read_file(path.replace_extension("json"))));
  }
}

}  // namespace
}  // namespace shiftwork::test
