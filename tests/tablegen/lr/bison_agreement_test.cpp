// Bison's report on a grammar holds its whole parser. These tests read it, run it and compare.
#include <fmt/format.h>

#include <map>
#include <sstream>

#include "tablegen/lr/build.h"
#include "tablegen/reader/reader.h"
#include "tests/support/catch.h"
#include "tests/support/files.h"
#include "tests/tablegen/lr/parse_result.h"

namespace shiftwork::test {
namespace {

struct BisonParser {
  explicit BisonParser(const std::string& report) {
    std::istringstream lines(report);
    for (std::string line; std::getline(lines, line);) {
      std::istringstream stream(line);
      std::vector<std::string> words{std::istream_iterator<std::string>(stream), {}};
      if (words.empty()) continue;
      if (line[0] != ' ') {
        read_heading(words);
      } else if (in_rules) {
        read_rule(words);
      } else if (!states.empty()) {
        read_action(words);
      }
    }
  }

  void read_heading(const std::vector<std::string>& words) {
    in_rules = words[0] == "Grammar";
    if (words[0] != "State") return;
    if (words.size() == 2) states.emplace_back();
    for (size_t i = 3; i + 1 < words.size(); i += 2) {
      (words[i + 1].starts_with("shift") ? shift_reduce : reduce_reduce) += std::stoul(words[i]);
    }
  }

  void read_rule(const std::vector<std::string>& words) {
    std::string lhs = words[1] == "|" ? rules.back().first : words[1].substr(0, words[1].size() - 1);
    rules.emplace_back(lhs, words[2] == "%empty" || words[2] == "ε" ? 0 : words.size() - 2);
  }

  // Items start with a number, and actions that lost a conflict with a bracket.
  void read_action(const std::vector<std::string>& words) {
    std::map<std::string, Action>& row = states.back();
    if (words[1] == "shift," || words[1] == "go") row[words[0]] = Action::shift(std::stoul(words.back()));
    if (words[1] == "reduce") row[words[0]] = Action::reduce(std::stoul(words[4]));
    if (words[1] == "accept") row[words[0]] = Action::accept();
    if (words[1] == "error") row[words[0]] = Action();
  }

  Reductions parse(const Grammar& grammar, const Sentence& sentence) const {
    constexpr size_t kEndlessFrom = 1000;
    std::vector<StateId> stack{0};
    std::vector<RuleId> reductions;
    for (size_t position = 0; reductions.size() < kEndlessFrom;) {
      const std::map<std::string, Action>& row = states[stack.back()];
      auto cell = row.find(position < sentence.size() ? grammar.symbols[sentence[position]].name : "$end");
      if (cell == row.end()) cell = row.find("$default");
      Action action = cell == row.end() ? Action() : cell->second;
      if (action.kind() == Action::kAccept) return reductions;
      if (action.kind() == Action::kError) break;
      if (action.kind() == Action::kReduce) {
        reductions.push_back(action.value());
        stack.resize(stack.size() - rules.at(action.value()).second);
        action = states[stack.back()].at(rules[action.value()].first);
      } else {
        ++position;
      }
      stack.push_back(action.value());
    }
    return std::nullopt;
  }

  bool in_rules = false;
  std::vector<std::pair<std::string, size_t>> rules;  // left side and length
  std::vector<std::map<std::string, Action>> states;
  size_t shift_reduce = 0, reduce_reduce = 0;
};

// Returns how many sentences both accept.
size_t compare_with_report(const Grammar& grammar, Method method, const std::string& report) {
  BisonParser bison(report);
  LrResult ours = build_lr_table(grammar, method);
  CAPTURE(grammar.source);
  CHECK(ours.table.state_count() == bison.states.size() - 1);
  CHECK(ours.shift_reduce == bison.shift_reduce);
  CHECK(ours.reduce_reduce == bison.reduce_reduce);
  ReferenceParser parser(ours.table, UINT64_MAX);
  size_t accepted = 0;
  for (const Sentence& sentence : sample_strings(grammar, report.size())) {
    Reductions reductions = reductions_of(parser, sentence);
    if (reductions != bison.parse(grammar, sentence)) FAIL("they differ on " << token_names(grammar, sentence));
    accepted += reductions.has_value();
  }
  return accepted;
}

TEST_CASE("states, conflicts and reductions equal Bison's on random grammars") {
  if (shell("bison --version").status != 0) {
    say_skipped("bison is not installed");
    return;
  }
  auto [method, type, count] = GENERATE(table<Method, std::string, size_t>(
      {{Method::kLalr, "lalr", 200}, {Method::kIelr, "ielr", 300}, {Method::kLr1, "canonical-lr", 100}}));
  TempDir dir;
  std::vector<Grammar> grammars;
  for (uint64_t seed = 0; grammars.size() < count; ++seed) {
    Grammar grammar = read_bison_grammar(random_grammar(seed, {seed % 3 != 0}), "random.y");
    // With useless nonterminals, Bison 3.8 loses lookaheads in these two methods, or fails an assertion.
    if (method != Method::kLalr && grammar.rules.back().useless) continue;
    dir.write(fmt::format("{}.y", grammars.size()), grammar.source);
    grammars.push_back(std::move(grammar));
  }
  // The report is written before M4 would make the C code, which takes most of Bison's time and is not needed.
  shell(fmt::format("cd {} && for f in *.y; do LC_ALL=C M4=true bison -Wnone -v -Dlr.type={} $f; done", dir.path(),
                    type));
  CAPTURE(type);
  size_t accepted = 0;
  for (size_t i = 0; i < count; ++i) {
    accepted += compare_with_report(grammars[i], method, read_file(dir / fmt::format("{}.output", i)));
  }
  CHECK(accepted > 10 * count);
}

}  // namespace
}  // namespace shiftwork::test
