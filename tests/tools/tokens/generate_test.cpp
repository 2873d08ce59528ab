#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "tests/support/catch.h"
#include "tests/support/files.h"
#include "tests/support/random_grammar.h"

namespace shiftwork::test {
namespace {

// The profile of a generated corpus, all of which must parse.
nlohmann::json generated_profile(const std::string& grammar, const std::string& file, const std::string& size) {
  Outcome outcome =
      shell(fmt::format("shiftwork generate {0} {2} -o {1} && shiftwork profile {0} {1} --json", grammar, file, size));
  INFO(outcome.err);
  REQUIRE(outcome.status == 0);
  return nlohmann::json::parse(outcome.out);
}

}  // namespace

TEST_CASE("generated text of every built-in parses, and is printable") {
  std::string format =
      GENERATE("access-log", "csv", "expression", "java-log", "json", "jsonl", "logfmt", "sql", "syslog");
  CAPTURE(format);
  TempDir dir;
  generated_profile(format, dir / "corpus", "--bytes 20000");
  std::string text = read_file(dir / "corpus");
  CHECK(text.size() >= 20000);
  CHECK(text.size() < 30000);
  // These have tokens that must hold a lone CR, a byte-order mark, or a colour code and a narrow space.
  std::string_view needed = format == "csv"        ? "\r"
                            : format == "syslog"   ? "\xEF\xBB\xBF"
                            : format == "java-log" ? "\x1B\xE2\x80\xAF"
                                                   : "";
  std::erase_if(text, [&](char byte) { return needed.find(byte) != std::string_view::npos; });
  CHECK(std::ranges::all_of(text, [](char byte) { return byte == '\n' || (byte >= ' ' && byte <= '~'); }));
}

TEST_CASE("generate uses every rule, as text and as tokens") {
  std::string format = GENERATE("access-log", "expression", "jsonl", "sql");
  std::string name = GENERATE("corpus.txt", "corpus.tok");
  CAPTURE(format, name);
  TempDir dir;
  nlohmann::json profile = generated_profile(format, dir / name, "--tokens 3000");
  // In text every statement gets its semicolon, which leaves the rule without one unused.
  CHECK(profile["unused_rules"].dump() == (format == "sql" && name == "corpus.txt" ? "[1]" : "[]"));
  CHECK(profile["tokens"] >= 3000);
}

TEST_CASE("generate emits only what tables with precedence accept") {
  TempDir dir;
  std::string grammar =
      dir.write("g.y", "%nonassoc '<'\n%left '+'\n%%\ne : e '<' e | e '+' e | '(' e ')' | 'x' | error ;\n");
  CHECK(generated_profile(grammar, dir / "names", "--tokens 5000")["unused_rules"].dump() == "[5]");

  int generated = 0;
  for (uint64_t seed = 0; seed < 20; ++seed) {
    grammar = dir.write("random.y", random_grammar(seed, {.precedence = true}));
    // Resolved conflicts may leave a grammar with no sentence at all.
    if (shell(fmt::format("shiftwork generate {} --tokens 200 -o {}", grammar, dir / "c.tok")).status != 0) continue;
    ++generated;
    CHECK(shell(fmt::format("shiftwork parse {} {} --to none --kernel reference", grammar, dir / "c.tok")).status == 0);
  }
  CHECK(generated >= 15);
}

TEST_CASE("typed tokens get values that convert") {
  TempDir dir;
  std::string grammar = dir.write("log.lr", R"(%token WHEN /\[[^\]]+\]/ as trim(1,1) time("%d %b %Y %H:%M")
%token COUNT / [^ ]+/ as trim(1,0) int
%token FLAG / [a-z]+/ as trim(1,0) bool
%%
line : when=WHEN count=COUNT flag=FLAG ;
)");
  CHECK(generated_profile(grammar, dir / "log", "--tokens 300")["sentences"] == 100);
}

TEST_CASE("a grammar of whole files gets one sentence of the wanted size") {
  TempDir dir;
  std::string grammar =
      dir.write("doc.lr", "%records file\n%skip /[ \\n]+/\n%token W /[a-z]+/\n%%\ndoc : '<' W* '>' ;\n");
  nlohmann::json profile = generated_profile(grammar, dir / "doc", "--tokens 2000");
  CHECK(profile["sentences"] == 1);
  CHECK(profile["tokens"] >= 2000);
}

TEST_CASE("the seed decides the corpus") {
  std::string first = shell("shiftwork generate jsonl --seed 5").out;
  CHECK(shell("shiftwork generate jsonl --seed 5").out == first);
  CHECK(shell("shiftwork generate jsonl --seed 6").out != first);
}

}  // namespace shiftwork::test
