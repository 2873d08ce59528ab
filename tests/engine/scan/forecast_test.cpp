// The ways to parse a record that no scan table settles, against the reference driver.
#include <fmt/format.h>

#include "engine/tables/forecast_table.h"
#include "tablegen/lexer/forecast.h"
#include "tablegen/reader/reader.h"
#include "tests/support/catch.h"
#include "tests/support/files.h"
#include "tests/support/parsing.h"
#include "tests/support/random_grammar.h"

namespace shiftwork::test {
namespace {

std::string repeated(const std::string& text, size_t bytes) {
  std::string copies;
  while (copies.size() < bytes) copies += text;
  return copies;
}

// With a forecast and no scan table, as a larger grammar would have.
SharedTables with_forecast_only(const std::string& source, const std::string& encoding = "auto") {
  Grammar grammar = read_lr_grammar(source, "test.lr");
  auto tables = std::make_shared<TableSet>(compile_grammar(grammar, {.table_encoding = encoding}));
  tables->scan = nullptr;
  if (!tables->forecast) tables->forecast = build_forecast_table(PatternSet(grammar), *tables);
  return tables;
}

// Returns how many records were accepted, all of which must have taken the fast path.
uint64_t require_as_reference(const SharedTables& tables, const std::vector<std::string>& texts,
                              OutputFormat format = OutputFormat::kJsonl) {
  Parsed wanted = parse_texts(tables, texts, {{.threads = 1, .kernel = Kernel::kReference}, {format}});
  Parsed got = parse_texts(tables, texts, {{.threads = 1}, {format}});
  REQUIRE(got.output == wanted.output);
  REQUIRE(got.reject_lines == wanted.reject_lines);
  REQUIRE(got.stats.accepted == wanted.stats.accepted);
  REQUIRE(got.stats.fast_path_records == got.stats.accepted);
  return got.stats.accepted;
}

TEST_CASE("the example grammars take the fast path, whole and damaged") {
  std::mt19937 random(3);
  for (const std::string sample : {"bibtex.bib", "protobuf.proto", "lua.lua", "pgn.pgn", "assembly.s"}) {
    CAPTURE(sample);
    SharedTables tables = compile_text(read_file("examples/grammars/" + sample.substr(0, sample.find('.')) + ".lr"));
    std::string text = read_file("examples/grammars/" + sample);
    REQUIRE(parse_text(tables, text).rejects.empty());
    std::vector<std::string> texts(12, text);
    for (int i = 0; i < 20; ++i) texts.push_back(mutated_text(text, random, "{}[](),.=\"-\n e1", 300));
    CHECK(require_as_reference(tables, texts) >= 12);
  }
}

TEST_CASE("random grammars with overlapping tokens are parsed as by the reference driver") {
  struct Spelling {
    std::string pattern;
    std::vector<std::string> texts;
  };
  const std::vector<Spelling> spellings = {{"/[a-z]+/", {"if", "x", "iff", "do"}},
                                           {"\"if\"", {"if"}},
                                           {"\"do\"", {"do"}},
                                           {"/[0-9]+/ as int", {"1", "23"}},
                                           {"/[0-9]+\\.[0-9]+/", {"1.5"}},
                                           {"'.'", {"."}},
                                           {"'...'", {"..."}},
                                           {"/[^<>;\\n]+/", {"if 1.", "#"}},
                                           {"'<'", {"<"}},
                                           {"/<[a-z]+>/", {"<x>"}},
                                           {"'>'", {">"}}};
  const std::vector<std::pair<std::string, std::string>> framings = {{"line", "\n"}, {"ending ';'", ";\n"}};
  uint64_t accepted = 0;
  for (uint64_t seed = 0, tried = 0; tried < 40; ++seed) {
    std::mt19937 random(seed);
    std::string rules = random_grammar(seed);
    rules = rules.substr(rules.find("%%"));
    const auto& [framing, terminator] = framings[seed % 2];
    std::string source = fmt::format("%records {}\n{}", framing, seed % 5 == 0 ? "" : "%skip / +/\n");
    std::vector<Spelling> chosen = spellings;
    for (size_t i = 0; i < 4; ++i) {
      std::swap(chosen[i], chosen[i + random() % (chosen.size() - i)]);
      source += fmt::format("%token T{} {}\n", i, chosen[i].pattern);
      for (size_t at = 0; (at = rules.find({'\'', char('a' + i), '\''})) != std::string::npos;) {
        rules.replace(at, 3, fmt::format("T{}", i));
      }
    }
    source += rules;
    SharedTables tables;
    try {
      tables = with_forecast_only(source, seed % 3 == 0 ? "displacement" : "folded");
    } catch (const ConflictError&) {
      continue;
    }
    ++tried;
    Grammar grammar = read_lr_grammar(source, "test.lr");
    std::string text;
    for (const Sentence& sentence : random_sentences(grammar, seed, 150)) {
      for (SymbolId token : sentence) {
        const std::vector<std::string>& texts = chosen[grammar.symbols[token].name[1] - '0'].texts;
        text += texts[random() % texts.size()] + (seed % 5 == 0 || random() % 4 == 0 ? "" : " ");
      }
      text += terminator;
    }
    CAPTURE(source);
    accepted += require_as_reference(tables, {text}, seed % 4 == 0 ? OutputFormat::kNone : OutputFormat::kJsonl);
  }
  CHECK(accepted > 1500);
}

TEST_CASE("modes, reserved words and line starts are foretold as they are lexed") {
  const std::pair<std::string, std::string> cases[] = {
      {R"(%records ending ';'
          %skip /\s+/
          %token NAME /[a-z]+/
          %token '"' -> push string
          %token '}' -> pop
          %mode string
          %token TEXT /[^"$]+/
          %token "${" -> push main
          %token '"' -> pop
          %%
          s : items=(NAME | string)+ ;
          string : '"' (text=TEXT | "${" inner=s '}')* '"' ;)",
       "a \"b; ${ c \"${\"${\"${d}\"} e\"}\" } f\" g;\nh \"\" i;"},
      {R"(%skip / +/
          %token NAME /[a-z]+/
          %token HEAD ^/#[a-z]+/
          %token TAG /#[a-z]+/
          %token INT /[0-9]+/ (?= "..") as int
          %token REAL /[0-9]+\.[0-9]*/
          %reserved NAME: "if" "else"
          %mode main comment
          %skip "/*" -> push comment
          %mode comment
          %skip "*/" -> pop
          %skip /./
          %%
          s : (head=HEAD | tag=TAG | "if" name=NAME | from=INT ".." | real=REAL)+ ;)",
       "#a #b if iffy /* if /* #c */ */ 1..2.5\n #d if else\nif x#e\n"},
  };
  std::mt19937 random(5);
  for (const auto& [grammar, sample] : cases) {
    CAPTURE(grammar);
    SharedTables tables = compile_text(grammar);
    REQUIRE(tables->forecast);
    std::string text = repeated(sample, 3000);
    Parsed parsed = require_same_everywhere(tables, text + mutated_text(text, random, sample, 60));
    CHECK(parsed.stats.accepted > 100);
    CHECK(parsed.stats.fast_path_records == parsed.stats.accepted);
  }
}

TEST_CASE("each of 600 keywords is told from the others, from its prefixes and from names") {
  std::string rules, text;
  for (int i = 0; i < 600; ++i) {
    rules += fmt::format("{} \"k{}\" '=' NAME", i == 0 ? ':' : '|', i);
    text += fmt::format("k{} = k{};\n", i * 7 % 600, i * 11 % 700);
  }
  SharedTables tables = compile_text("%records ending ';'\n%skip /\\s+/\n%token NAME /[a-z0-9]+/\n%%\ns " + rules);
  REQUIRE(tables->forecast->page_count() > 1);
  CHECK(tables->scan->state_count() < 100);
  // The keywords alone, and together with names; not once more for each context.
  CHECK(tables->forecast->steps.state_count() < 1300);
  CHECK(require_as_reference(tables, {text + "k600 = x;"}, OutputFormat::kReductions) == 600);
}

TEST_CASE("a long list of keywords is one token to the scan table, and its own to a derivation") {
  auto list = [](int from, int to, const char* rest) {
    std::string rules;
    for (int i = from; i < to; ++i) rules += fmt::format("{} \"k{}\" {}", i == from ? ':' : '|', i, rest);
    return rules + ";\n";
  };
  // Some words of the lists are not like the others: in what follows them, in their value, or in their rank.
  const std::string rules =
      "%%\ns : (a=verb | b=verb2 name=NAME | \"k3\" '!' | '(' inner=s ')' | '.' c=odd)+ ;\nverb " + list(0, 100, "") +
      "verb2 " + list(100, 200, "'=' n=INT") + "odd " + list(200, 260, "") +
      "odd : \"k260\" %as null | x=\"k261\" | \"K5\"i '?' ;";
  std::mt19937 random(9);
  std::string text;
  while (text.size() < 20'000) {
    unsigned word = random() % 270;
    text += word < 100   ? fmt::format("k{}{}", word % 2 == 0 ? word : 3, word % 7 == 0 ? " !" : "")
            : word < 200 ? fmt::format("( k{} = {} k{} )", word, random() % 50, random() % 300)
                         : fmt::format(". k{}", word < 265 ? std::to_string(word) : "5 ?");
    text += random() % 2 == 0 ? " " : "\n";
  }
  SharedTables tables = compile_text("%skip / +/\n%token NAME /[a-z0-9]+/\n%token INT /[0-9]+/ as int\n" + rules);
  REQUIRE(tables->forecast->scan_merges_twins);
  CHECK(parse_text(tables, text).stats.cached_shapes > 100);
  for (OutputFormat format : {OutputFormat::kJsonl, OutputFormat::kNone, OutputFormat::kReductions}) {
    CHECK(require_as_reference(tables, {text, mutated_text(text, random, "k01 (.", 40)}, format) > 800);
  }
}

TEST_CASE("text within braces stays on the fast path at any depth") {
  SharedTables tables = compile_text(R"(%token N /[a-z]+/
    %token T /[^{}]+/
    %%
    s : f (',' f)* ;
    f : $key=N '=' '{' $value=b '}' ;
    b : (T | '{' b '}')* ;)");
  CHECK(tables->scan->exact);
  Parsed parsed = parse_text(tables, "a={x y},b={z {q} w},c={hello world}\nd={{{{{{{{{,}}}}}}}}},e={}\n");
  CHECK(parsed.output == R"({"a":"x y","b":"z {q} w","c":"hello world"})"
                         "\n"
                         R"({"d":"{{{{{{{{,}}}}}}}}","e":""})"
                         "\n");
  CHECK(parsed.stats.fast_path_records == 2);
}

TEST_CASE("the stats say what left the fast path and what was lexed twice, with the grammar's lines") {
  SharedTables tables = with_forecast_only(R"(%skip / +/
    %token NAME /[a-z]+/
    %token INT /[0-9]+/ as int
    %%
    s : "let" (NAME | "mut" INT) "in" | '(' s ')' ;)");
  std::string deep = std::string(40, '(') + "let x in" + std::string(40, ')');
  std::string text =
      repeated("let x in\n", 900) + "let in in\nlet x 1\nlet mut 99999999999999999999 in\n" + deep + "\n";
  Stats stats = parse_text(tables, text, {{.threads = 1, .max_depth = 50}}).stats;
  CHECK(stats.slow_reasons == SlowReasons{{"a syntax error after NAME (line 2)", 1},
                                          {"rejected for a value, a length or a number of fields", 1},
                                          {"nested to within a few levels of --max-depth, or beyond", 1}});
  CHECK(stats.lexed_twice == SlowReasons{{"NAME (line 2) looked like \"in\" (line 5)", 1}});
  CHECK(stats.accepted == 102);
}

}  // namespace
}  // namespace shiftwork::test
