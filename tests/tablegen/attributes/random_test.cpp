#include <fmt/format.h>

#include <map>
#include <numeric>
#include <random>

#include "engine/tables/archive.h"
#include "tablegen/reader/reader.h"
#include "tests/support/catch.h"
#include "tests/support/random_grammar.h"
#include "tests/tablegen/attributes/harness.h"

namespace shiftwork::test {
namespace {

using attributes::Strategy;

// Every alternative starts with a token of its own, so there is no conflict. `x` and `y` have the synthesized
// attributes p and q, and in most grammars the inherited ones i and j.
class RandomRules {
 public:
  explicit RandomRules(uint32_t seed) : random_(seed), inherits_(seed % 3 != 0), crosses_(seed % 6 == 1) {}

  std::string source() {
    std::string text = inherits_ ? "%inherited x.i = 3, x.j = 4\n%%\n" : "%%\n";
    text += "x : 'a'" + body(0);
    text += " | 'b' y" + body(1);
    text += " | 'c' x y" + body(2);
    text += " | 'd' y x x y" + body(4);
    text += ";\ny : 'e'" + body(0);
    text += " | 'f' y" + body(1);
    text += fmt::format(" | x {{ $$.p = $1.p; $$.q = $1.q; {} }};\n", inherits_ ? "$1.i = $$.i; $1.j = $$.j;" : "");
    if (!crosses_) return text;
    // The order of z's attributes depends on its subtree.
    return text +
           "y : 'g' z { $2.i = $2.q + $$.i; $2.j = $2.p; $$.p = $2.p; $$.q = $2.q; };\n"
           "z : 'h' { $$.p = $$.i; $$.q = 1; } | 'k' { $$.p = 2; $$.q = $$.j; };\n";
  }

 private:
  // First i and p, then j and q, each with the children in a random order.
  std::string body(size_t child_count) {
    std::vector<size_t> children(child_count);
    std::iota(children.begin(), children.end(), 2);
    known_ = {"1", "2"};
    std::string text = " {";
    for (auto [down, up] : {std::pair{'i', 'p'}, std::pair{'j', 'q'}}) {
      if (inherits_) known_.push_back(fmt::format("$$.{}", down));
      for (size_t i = 1; i < child_count; ++i) std::swap(children[i], children[random_() % (i + 1)]);
      for (size_t child : children) {
        if (inherits_) text += definition(fmt::format("${}.{}", child, down));
        known_.push_back(fmt::format("${}.{}", child, up));
      }
      text.insert(2, definition(fmt::format("$$.{}", up)));
    }
    if (random_() % 4 == 0) text += fmt::format(" require {} != 5;", any_known());
    return text + " }";
  }

  std::string any_known() { return known_[random_() % known_.size()]; }

  std::string definition(const std::string& target) {
    std::string a = any_known(), b = any_known();
    const std::string values[] = {a, a, a + " - " + b, "(" + a + " * 3 + " + b + ") % 101",
                                  a + " > 4 ? 7 / " + b + " : " + b};
    known_.push_back(target);
    return fmt::format(" {} = {};", target, values[random_() % std::size(values)]);
  }

  std::mt19937 random_;
  bool inherits_, crosses_;
  std::vector<std::string> known_;
};

std::vector<std::string> sentences_of(const std::string& source, uint32_t seed) {
  Grammar grammar = read_lr_grammar(source, "g.lr");
  std::vector<std::string> texts;
  for (const Sentence& sentence : random_sentences(grammar, seed, 4, 25)) {
    std::string& text = texts.emplace_back();
    for (SymbolId token : sentence) text += grammar.symbols[token].name[1];
  }
  return texts;
}

TEST_CASE("all evaluators agree on random attribute grammars") {
  std::map<Strategy, int> seen;
  int with_several_visits = 0;
  for (uint32_t seed = 0; seed < 150; ++seed) {
    std::string source = RandomRules(seed).source();
    INFO(source);
    AttributeRun run(source);
    ++seen[run.tables().attributes->strategy];
    with_several_visits += run.tables().attributes->visits.size() > 3;
    for (const std::string& text : sentences_of(source, seed)) {
      INFO(text);
      if (run.fields(text).starts_with("p=")) CHECK(run.nodes(text) == run.nodes(text, Strategy::kDependencyOrder));
    }
  }
  CHECK(seen.size() == 3);
  CHECK(with_several_visits > 10);
}

TEST_CASE("a damaged attribute program is refused or harmless") {
  const AttributeRun intact(R"(%%
s : l     { $1.seen = {"z"}; $$.all = $1.all; $$.n = $1.n / 2.0; } ;
l : l 'a' { $1.seen = add($$.seen, $2.value + $1.text); $$.all = $1.all; $$.n = $1.n > 1 ? 1 : $1.n + 2; }
  | 'b'   { $$.all = $$.seen; $$.n = 0; require size($$.seen) < 9 else "many"; } ;)");
  ArchiveWriter writer;
  writer(*intact.tables().attributes);
  const std::string bytes = writer.take();
  int refused = 0, ran = 0;
  for (size_t change = 0; change < 3 * bytes.size(); ++change) {
    std::string damaged = bytes;
    damaged[change / 3] ^= "\x01\x02\x24"[change % 3];
    try {
      auto program = std::make_shared<AttributeProgram>();
      ArchiveReader reader(damaged);
      reader(*program);
      TableSet tables = intact.tables();
      program->validate(tables.lr, tables.values);
      tables.attributes = program;
      AttributeRun(tables).fields_by(Strategy::kDuringReductions, "baaa");
      ++ran;
    } catch (const Error& error) {
      REQUIRE(error.kind() == Error::Kind::kDamaged);
      ++refused;
    }
  }
  CHECK(refused > 100);
  CHECK(ran > 100);
}

}  // namespace
}  // namespace shiftwork::test
