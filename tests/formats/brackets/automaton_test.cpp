#include <algorithm>
#include <random>

#include "engine/drive/reference_parser.h"
#include "engine/each/inner_records.h"
#include "engine/tables/bracket_table.h"
#include "tablegen/reader/reader.h"
#include "tests/support/catch.h"
#include "tests/support/parsing.h"
#include "tests/support/random_grammar.h"

namespace shiftwork::test {
namespace {

// Rules that recur only between brackets, with labels of every kind.
class BracketGrammarMaker {
 public:
  explicit BracketGrammarMaker(unsigned seed) : random_(seed) {}

  std::string rules() {
    std::string text = "%skip / +/\n%%\n";
    for (unsigned rule = 0; rule < kRules; ++rule) {
      style_ = pick(4);
      text += "n" + std::to_string(rule) + " : " + items(rule + 1, 0);
      if (pick(2) == 0) text += " | " + items(rule + 1, 0);
      text += " ;\n";
    }
    return text;
  }

 private:
  static constexpr unsigned kRules = 3;

  unsigned pick(unsigned bound) { return random_() % bound; }
  std::string token() { return {'\'', static_cast<char>('a' + pick(12)), '\''}; }

  std::string items(unsigned first_rule, unsigned depth) {
    std::string text;
    for (unsigned count = 1 + pick(depth == 0 ? 3 : 2); count > 0; --count) {
      const char* repeat = std::array{"", "", "", "*", "?", "+"}[pick(6)];
      if (depth < 2 && pick(4) == 0) {
        bool round = pick(2) == 0;
        text += (round ? "('(' " : "('[' ") + items(0, depth + 1) + (round ? "')')" : "']')") + repeat + " ";
        continue;
      }
      std::string symbol =
          first_rule < kRules && pick(2) == 0 ? "n" + std::to_string(first_rule + pick(kRules - first_rule)) : token();
      if (style_ == 3) {
        text += "($key=" + token() + " $value=" + symbol + ")" + repeat + " ";
      } else {
        text += (style_ == 2 ? "$item=" : std::array{"x=", "y=", "z=", ""}[pick(4)]) + symbol + repeat + " ";
      }
    }
    return text;
  }

  std::mt19937 random_;
  unsigned style_ = 0;
};

// How many tokens are taken, and one more if they are a sentence.
size_t automaton_reach(const BracketTable& table, const Sentence& sentence) {
  std::vector<uint32_t> stack;
  uint32_t state = table.start();
  for (size_t i = 0; i < sentence.size(); ++i) {
    BracketStep step = table.step(state, sentence[i]);
    if (step.next == 0) return i;
    state = step.next;
    if (table.nesting[sentence[i]] > 0) stack.push_back(step.saved);
    if (table.nesting[sentence[i]] >= 0) continue;
    state = stack.at(stack.size() - 1);
    stack.pop_back();
  }
  return sentence.size() + table.takes(state, kEndToken);
}

size_t reference_reach(ReferenceParser& parser, const Sentence& sentence) {
  parser.reset();
  for (size_t i = 0; i < sentence.size(); ++i) {
    if (parser.push(sentence[i]) != ReferenceParser::Step::kShifted) return i;
  }
  return sentence.size() + parser.can_take(kEndToken);
}

std::string spelled(const Grammar& grammar, const Sentence& sentence) {
  std::string text = token_names(grammar, sentence);
  std::erase(text, '\'');
  return text;
}

std::vector<std::string> sorted_lines(const std::string& text) {
  std::vector<std::string> lines;
  for (size_t at = 0; at < text.size(); at += lines.back().size() + 1)
    lines.push_back(text.substr(at, text.find('\n', at) - at));
  std::ranges::sort(lines);
  return lines;
}

// The expander takes the path from the nodes of a whole parse. Under `*` it gives fields in their order, not the
// text's.
size_t compare_each_with_whole(const std::string& rules, const std::string& text) {
  SharedTables whole = compile_text("%records file\n" + rules);
  size_t records = 0;
  for (const char* path : {"x", "*", "*.*", "."}) {
    SharedTables walked = with_inner_records(whole, path);
    if (walked->inner->method != InnerRecords::Method::kPath) continue;
    auto expanded = std::make_shared<TableSet>(*walked);
    expanded->framing = whole->framing;
    expanded->inner.reset(new InnerRecords{whole, InnerRecords::Method::kExpand, EachPath(path, '.')});
    Parsed wanted = parse_text(expanded, text, {.run = {.threads = 1, .kernel = Kernel::kReference}});
    Parsed got = parse_text(walked, text, {.run = {.threads = 1, .block_size = 64}});
    CAPTURE(path, text, got.reject_lines);
    REQUIRE(sorted_lines(got.output) == sorted_lines(wanted.output));
    REQUIRE(got.rejects.empty());
    records += got.stats.accepted;
  }
  return records;
}

}  // namespace

TEST_CASE("the bracket automaton agrees with the reference driver on random grammars") {
  size_t automata = 0, with_values = 0, inner_records = 0;
  const unsigned seeds = std::getenv("SHIFTWORK_SEEDS") != nullptr ? std::atoi(std::getenv("SHIFTWORK_SEEDS")) : 150;
  for (unsigned seed = 0; seed < seeds; ++seed) {
    std::string rules = BracketGrammarMaker(seed).rules();
    CAPTURE(seed, rules);
    SharedTables tables;
    try {
      tables = compile_text(rules);
    } catch (const GrammarError&) {
      continue;
    }
    if (!tables->brackets->exists()) continue;
    ++automata;
    Grammar grammar = read_lr_grammar(rules, "test.lr");
    ReferenceParser parser(tables->lr, 1'000'000);
    std::string text, longest;
    for (const Sentence& sentence : random_sentences(grammar, seed, 12, 120)) {
      Sentence changed = mutated(grammar, sentence, text.size());
      REQUIRE(automaton_reach(*tables->brackets, sentence) == sentence.size() + 1);
      REQUIRE(automaton_reach(*tables->brackets, changed) == reference_reach(parser, changed));
      text += spelled(grammar, sentence) + "\n" + spelled(grammar, changed) + "\n";
      if (2 * sentence.size() > longest.size()) longest = spelled(grammar, sentence);
    }
    if (!tables->brackets->finds_values()) continue;
    ++with_values;
    Parsed wanted = parse_text(tables, text, {.run = {.threads = 1, .kernel = Kernel::kReference}});
    Parsed got = parse_text(tables, text);
    REQUIRE(got.output == wanted.output);
    REQUIRE(got.stats.fast_path_records == got.stats.accepted);
    inner_records += compare_each_with_whole(rules, longest + " ");
  }
  CHECK(automata > 25);
  CHECK(with_values > 15);
  CHECK(inner_records > 100);
}

TEST_CASE("a grammar that does not qualify is told which rule prevents it") {
  const std::pair<const char*, const char*> cases[] = {
      {"%%\nlist : x='a' | 'a' list ;", "the rule `list: 'a' list` on line 2 nests without a pair of brackets"},
      {"%%\ns : '(' s ')' 'a' | '(' 'b' ')' 'c' ;", "what follows the partner of '(' depends on what stands between"},
      {"%%\nsum : left=sum '+' right='n' | 'n' ;", "on line 2 wraps what has already been read"},
      {"%%\ns : x=as 'b' | y=as 'c' ;\nas : 'a'+ ;", "the next few tokens do not tell which field"},
  };
  for (auto [grammar, reason] : cases)
    CHECK(compile_text(grammar)->brackets->obstacle.find(reason) != std::string::npos);
  CHECK(compile_text("%left '+'\n%%\ne : e '+' e | '(' e ')' | 'n' ;")->brackets->exists());
  CHECK(compile_text("%%\nblock : (stmts=stmt)* ;\nstmt : 'if' test='x' 'then' block 'end' | 'do' block 'end' | 'x' ;")
            ->brackets->finds_values());
}

}  // namespace shiftwork::test
