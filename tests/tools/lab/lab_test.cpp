#include <fmt/format.h>
#include <unistd.h>

#include <cmath>
#include <map>
#include <nlohmann/json.hpp>
#include <sstream>

#include "tests/support/catch.h"
#include "tests/support/files.h"
#include "tests/support/random_grammar.h"

namespace shiftwork::test {
namespace {

using nlohmann::json;

std::string output_of(const std::string& command, std::string_view input = {}) {
  Outcome outcome = shell(command, input);
  INFO(command << "\n" << outcome.err);
  REQUIRE(outcome.status == 0);
  return outcome.out;
}

uint64_t sum_of_counts(const json& list) {
  uint64_t sum = 0;
  for (const json& entry : list) sum += entry["count"].get<uint64_t>();
  return sum;
}

void require_exact_profile(const std::string& grammar, const std::string& corpus) {
  std::string arguments = grammar + " " + corpus;
  std::map<int, uint64_t> tallied, profiled;
  std::istringstream lines(shell("shiftwork parse --to reductions --kernel reference " + arguments).out);
  for (std::string line; std::getline(lines, line);) {
    json record = json::parse(line);
    for (int rule : record["reductions"]) ++tallied[rule];
  }
  json profile = json::parse(shell("shiftwork profile --json -j 3 --block-size 512 " + arguments).out);
  for (const json& rule : profile["rules"]) {
    if (rule["count"] != 0) profiled[rule["number"]] = rule["count"];
  }
  REQUIRE(profiled == tallied);
  CHECK(sum_of_counts(profile["states"]) ==
        sum_of_counts(profile["rules"]) + profile["tokens"].get<uint64_t>() + profile["sentences"].get<uint64_t>());
  int depth = profile["max_depth"];
  std::string check = "shiftwork parse --to none " + arguments + " --max-depth ";
  CHECK(shell(check + std::to_string(depth)).status == 0);
  CHECK(shell(check + std::to_string(depth - 1)).status == 1);
}

// The page as a browser has understood it. Nothing where there is no browser.
std::optional<std::string> rendered(const TempDir& dir, const std::string& page) {
  if (shell("command -v chromium").status != 0) {
    say_skipped("chromium is not installed");
    return std::nullopt;
  }
  return output_of(
      fmt::format("chromium --headless {} --disable-gpu --disable-background-networking "
                  "--disable-component-update --user-data-dir={} --dump-dom file://{}",
                  geteuid() == 0 ? "--no-sandbox" : "", dir / "browser", dir / page));
}

bool has(const std::string& text, std::string_view part) { return text.find(part) != std::string::npos; }

}  // namespace

TEST_CASE("profile counts equal those tallied from --to reductions") {
  TempDir dir;
  for (std::string format : {"expression", "jsonl", "sql"}) {
    std::string corpus = dir / (format == "sql" ? "c.tok" : "c.txt");
    output_of(fmt::format("shiftwork generate {} --tokens 4000 -o {}", format, corpus));
    require_exact_profile(format, corpus);
  }
  for (uint64_t seed = 0; seed < 8; ++seed) {
    std::string grammar = dir.write("random.y", random_grammar(seed));
    if (shell(fmt::format("shiftwork generate {} -o {}", grammar, dir / "names")).status != 0) continue;
    require_exact_profile(grammar, dir / "names");
  }
}

TEST_CASE("profile counts sentences that no folded cell can hold") {
  TempDir dir;
  std::string long_rule;
  for (int i = 0; i < 200; ++i) long_rule += " x";
  std::string grammar = dir.write("long.y", "%%\ns : x | '('" + long_rule + " ;\nx : 'x' ;\n");
  output_of(fmt::format("shiftwork generate {} --tokens 2000 -o {}", grammar, dir / "names"));
  require_exact_profile(grammar, dir / "names");
}

TEST_CASE("profile leaves rejected records out, and names rules by their line") {
  TempDir dir;
  std::string grammar = dir.write("g.lr", R"(%%
list : sum ',' list
     | sum ;
sum : sum '+' product | product ;
product : product '*' atom | atom ;
atom : 'x' | 'y' ;
)");
  Outcome outcome =
      shell(fmt::format("shiftwork profile {} --json --flame {}", grammar, dir / "flame"), "x,x,x,x,x+x*x\ny,\n");
  CHECK(outcome.status == 1);
  json profile = json::parse(outcome.out);
  CHECK(json{profile["tokens"], profile["shifts"], profile["reductions"], profile["max_depth"]}.dump() ==
        "[13,13,25,14]");
  CHECK(profile["unused_rules"].dump() == "[8]");
  CHECK(profile["rules"][0].dump() == R"({"count":4,"line":2,"number":1,"text":"list: sum ',' list"})");
  json advice;
  for (const json& one : profile["advice"]) advice.push_back({one["kind"], one["line"]});
  CHECK(advice.dump() == R"([["right-recursion",2],["precedence-cascade",2]])");
  CHECK(read_file(dir / "flame") == "list 5\nlist;sum 6\nlist;sum;product 7\nlist;sum;product;atom 7\n");
}

TEST_CASE("the gain that advice expects is what following it gains") {
  TempDir dir;
  struct Change {
    std::string before, after, corpus;
  };
  const Change changes[] = {
      {"%%\ns : s '+' p | p ;\np : p '*' q | q ;\nq : q '/' a | a ;\na : 'x' | '(' s ')' ;",
       "%left '+'\n%left '*'\n%left '/'\n%%\ns : s '+' s | s '*' s | s '/' s | a ;\na : 'x' | '(' s ')' ;",
       "x+x*(x+x/x)+x\nx\n"},
      {"%%\ns : 'x' s | 'x' ;", "%%\ns : s 'x' | 'x' ;", std::string(200, 'x')},
  };
  for (const auto& [before, after, corpus] : changes) {
    for (std::string encoding : {"dense", "folded"}) {
      CAPTURE(before, encoding);
      auto profile = [&, text = corpus](const std::string& grammar) {
        std::string path = dir.write("g.lr", grammar);
        return json::parse(
            output_of(fmt::format("shiftwork profile --json --table-encoding {} {}", encoding, path), text));
      };
      auto steps = [&](const json& of) {
        return encoding == "folded" ? of["folded_steps"].get<double>() : double(sum_of_counts(of["states"]));
      };
      json advised = profile(before);
      REQUIRE(advised["advice"].size() == 1);
      CHECK(has(advised["advice"][0]["message"], "Expected gain under `" + encoding + "`"));
      double gain = 1 - steps(profile(after)) / steps(advised);
      CHECK(std::abs(advised["advice"][0]["expected_gain"].get<double>() - gain) < 0.01);
    }
  }
}

TEST_CASE("encodings measures all seven, and analyze --sizes agrees with it") {
  json report =
      json::parse(output_of("shiftwork encodings expression --json --repetitions 1", "a + b * (c - 1)\nf(x)\n"));
  json sizes = json::parse(output_of("shiftwork analyze expression --sizes --json"))["encodings"];
  CHECK(report["tokens"] == 13);
  REQUIRE(report["encodings"].size() == 7);
  double least = INFINITY, recommended = INFINITY;
  for (size_t i = 0; i < 7; ++i) {
    const json& encoding = report["encodings"][i];
    CHECK(encoding["name"] == sizes[i]["name"]);
    if (encoding["name"] != "folded") CHECK(encoding["bytes"] == sizes[i]["bytes"]);
    CHECK(encoding["parse_seconds"] > 0);
    least = std::min<double>(least, encoding["parse_seconds"]);
    if (encoding["name"] == report["recommended"]) recommended = encoding["parse_seconds"];
    CHECK(encoding["tokens_per_second"] >= encoding["one_lane"]["tokens_per_second"]);
    CHECK(encoding["cache_lines"] > 0);
  }
  CHECK(recommended <= 1.03 * least);
  CHECK(shell("shiftwork encodings expression", "").status == 2);
}

TEST_CASE("tuned tables are reproducible, and parse what the sample never touched") {
  TempDir dir;
  std::string encoding = GENERATE("folded", "displacement");
  std::string compile = "shiftwork compile expression --table-encoding " + encoding + " --tune - -o ";
  output_of(compile + dir / "a.lrt", "a + b\n");
  output_of(compile + dir / "b.lrt", "a + b\n");
  CHECK((read_file(dir / "a.lrt") == read_file(dir / "b.lrt")));
  std::string corpus = output_of("shiftwork generate expression");
  CHECK((output_of("shiftwork parse --to reductions " + dir / "a.lrt", corpus) ==
         output_of("shiftwork parse --to reductions --kernel reference expression", corpus)));
}

TEST_CASE("in a browser both pages show their picture, and grammar text stays text") {
  TempDir dir;
  dir.write("<u>.lr", "// </td><script>document.title = 'run'</script>\n%%\ns : (\"<img>\" | \"\\\"><b>\")+ ;\n");
  dir.write("corpus", "<img>\"><b>\n");
  output_of("cd " + dir.path() + " && shiftwork profile '<u>.lr' corpus --html profile.html && " +
            "shiftwork encodings '<u>.lr' corpus --repetitions 1 --html encodings.html");
  std::optional<std::string> profile = rendered(dir, "profile.html"), encodings = rendered(dir, "encodings.html");
  if (!profile || !encodings) return;
  CHECK(has(*profile, "<div class=\"frame\""));
  CHECK(has(*profile, "&lt;/td&gt;&lt;script&gt;"));
  CHECK(has(*encodings, "</circle>"));
  for (const std::string& page : {*profile, *encodings}) {
    CHECK(has(page, "&lt;u&gt;.lr on corpus</h1>"));
    CHECK_FALSE(has(page, "</script>"));
    CHECK_FALSE(has(page, "</u>"));
  }
}

TEST_CASE("sql takes no reserved word for a name") {
  for (const char* bad :
       {"SELECT FROM t", "SELECT FROM", "SELECT a, FROM t", "SELECT a FROM WHERE", "SELECT a FROM t SELECT"}) {
    CAPTURE(bad);
    CHECK(shell("shiftwork parse sql", bad).status == 1);
  }
  CHECK(output_of("shiftwork parse sql --select tables", "select t.from, fromage from t;") == "{\"tables\":[\"t\"]}\n");
}

TEST_CASE("sql accepts the Spider queries") {
  std::optional<std::string> path = shared_path("data/sql/spider-dev.sql");
  if (!path) return;
  CHECK(std::ranges::count(output_of("shiftwork parse sql --records line " + *path), '\n') == 1034);
}

}  // namespace shiftwork::test
