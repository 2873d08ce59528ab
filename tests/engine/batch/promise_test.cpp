// The same records and rejects from every kernel, thread count and block size, on random grammars and input.
#include <algorithm>

#include "tablegen/reader/reader.h"
#include "tests/support/catch.h"
#include "tests/support/parsing.h"
#include "tests/support/random_grammar.h"

namespace shiftwork::test {
namespace {

struct FramedSample {
  const char* grammar;
  std::vector<std::string> records;
  std::string head, tail;
  std::vector<Column> columns;
};

const std::vector<FramedSample> kFramedSamples = {
    {"%skip / +/\n%token INT /[0-9]+/ as int\n%token TEXT /\"[^\"]*\"/\n%% v : INT | TEXT | '[' ($item=v)* ']' ;",
     {"[1 [\"a b\" 2]]\n", "\"long text, with [brackets]\"\r\n", "[[[]] 33]\n", "\n", "123456789012345678\n"}},
    {"%records starting /^[0-9]+ /\n%token N /[0-9]+/ as int\n%token REST /[^!]+/\n%% s : n=N ' ' text=REST ;",
     {"1 one\n", "22 two\n\tat three\n\n", "333 four\r\n five\r\n", "4 six\n \n"}},
    {"%records starting /a*[0-9]( |\\n)/\n%join /[0-9] \\[[^\\n]*\\n1 /\n%token REST /[^!]+/\n%% s : text=REST ;",
     {"1 one\n", "2 [two\n", "3 [\r\n", "4\n", "aa5 b\n55 c\n", std::string(99, 'a') + "6 d\n", "\uFEFF7 e\n", "8 f\n",
      "9 g\n"}},
    {"%records ending ';'\n%skip /\\s+|#[^\\n]*/\n%token W /[a-z]+/\n%token T /\"[^\"]*\"/\n%% s : w=W (t=T | '[' s "
     "']')* ;",
     {"a \"b;\n\";\n", "c [d \"e\"] # f;\n;", ";", "g;\r\n"}},
    {"%records ending ';'\n%token W /[a-z]+/\n%token T /\"[^\"]*\"/\n%% s : w=W ' ' t=T ';' ;",
     {"a \"b;\n\";\n", "c \"\";", "\n\nd \"e\";"}},
    {"%records ending ';'\n%skip /\\s+/\n%token W /[a-z]+/\n%% s : w=W | w=W ';' '!' | '(' a=W ';'? b=W ')' ;",
     {"a;\n", "b ;", "c;", "d;", "e;", "(c; d);", "(e f);"}},
    {"%records ending ';'\n%skip /\\s+/\n%token W /[a-z]+/\n%% s : w=W ';' | n='1' ;",
     {"a;\n", "b ;", "c;", "d;", "1;"}},
    {"%records row\n%columns\n%token C /\"([^\"]|\"\")*\"|[^\",\\r\\n][^,\\r\\n]*/ as unquote('\"') unescape(doubled)\n"
     "%% r : $item=C (',' $item=C)* ;",
     {"a,b\n", "\"c\n,d\ne,f\n\",\"\"\"\"\r\n", "g\"h,\"\"\n", "\n"},
     "",
     "",
     {{"x"}, {"y"}}},
    {"%records elements '[' ',' ']'\n%skip /\\s+/\n%token INT /[0-9]+/ as int\n%token TEXT /\"[^\"]*\"/\n"
     "%% v : INT | TEXT | '[' ($item=v (',' $item=v)*)? ']' ;",
     {"[1,[2,3],\"a,]b\"],\n", " 4 ,", "[[5,6],[7,8]],", "\"\","},
     "[",
     "0]\n"},
};

std::string shuffled_text(const FramedSample& sample, std::mt19937& random, size_t size) {
  std::string text = sample.head;
  while (text.size() < size) text += sample.records[random() % sample.records.size()];
  return text + sample.tail;
}

std::string random_regex(std::mt19937& random, int depth) {
  static const std::vector<std::string> atoms = {"a", "b", "c", "d", "[ab]", "[b-d]", "[^a]", " "};
  switch (depth == 0 ? 0 : random() % 6) {
    case 0: return atoms[random() % atoms.size()];
    case 1: return "(" + random_regex(random, depth - 1) + "|" + random_regex(random, depth - 1) + ")";
    case 2: return "(" + random_regex(random, depth - 1) + ")+";
    case 3: return random_regex(random, depth - 1) + "(" + random_regex(random, depth - 1) + ")?";
    default: return random_regex(random, depth - 1) + random_regex(random, depth - 1);
  }
}

// A random grammar whose tokens 'a', 'b', ... are labelled, overlapping regexes, and whose conflicts are expected.
std::string with_random_lexer(uint64_t seed, std::mt19937& random) {
  std::string rules = random_grammar(seed), head = seed % 3 == 0 ? "%skip / +/\n" : "";
  for (char letter = 'a'; letter <= 'd'; ++letter) {
    std::string quoted = {'\'', letter, '\''}, name = {'T', letter};
    bool is_word = random() % 5 == 0;
    head += "%token " + name +
            (is_word ? " \"a" + std::string(1, letter) + "\"" : " /" + random_regex(random, 2) + "/") + "\n";
    for (size_t at; (at = rules.find(quoted, rules.find("%%"))) != std::string::npos;) {
      rules.replace(at, quoted.size(), random() % 2 == 0 ? name : letter + ("=" + name));
    }
  }
  return "%expect 1000\n%expect-rr 1000\n" + head + rules.substr(rules.find("%%"));
}

TEST_CASE("every kind of records keeps the promise, on clean and on mutated input") {
  std::mt19937 random(1);
  for (const FramedSample& sample : kFramedSamples) {
    CAPTURE(sample.grammar);
    SharedTables tables = compile_text(sample.grammar);
    RunSetup setup{.columns = sample.columns};
    Parsed clean = require_same_everywhere(tables, shuffled_text(sample, random, 45'000), setup);
    CHECK(clean.reject_lines.empty());
    CHECK(clean.stats.fast_path_records > clean.stats.accepted * 0.6);
    for (unsigned round = 0; round < 8; ++round) {
      std::string text = shuffled_text(sample, random, round == 0 ? 25'000 : 3000);
      setup.run.max_record_size = round % 3 == 1 ? 14 : RunOptions{}.max_record_size;
      setup.run.with_source = round % 4 == 2;
      text = mutated_text(text, random, std::string("\"\"\n\r,;[] 1a!\0\xE9", 14), 20 << round);
      CAPTURE(round);
      require_same_everywhere(tables, text, setup);
    }
  }
}

TEST_CASE("the fast path agrees with the reference driver on random grammars with overlapping tokens") {
  uint64_t accepted = 0, fast = 0;
  for (uint64_t seed = 0; seed < 120; ++seed) {
    std::mt19937 random(seed);
    std::string grammar = with_random_lexer(seed, random), text;
    while (text.size() < 9000) {
      for (unsigned length = 1 + random() % 7; length > 0; --length) text += "aabbcd "[random() % 7];
      text += '\n';
    }
    CAPTURE(seed, grammar);
    SharedTables tables = compile_text(grammar, {.table_encoding = seed % 2 == 0 ? "folded" : "displacement"});
    RunSetup setup{.output = {seed % 4 == 0   ? OutputFormat::kTree
                              : seed % 4 == 1 ? OutputFormat::kNone
                                              : OutputFormat::kJsonl}};
    Parsed got = parse_text(tables, text, setup);
    setup.run.kernel = Kernel::kReference;
    Parsed wanted = parse_text(tables, text, setup);
    REQUIRE(got.output == wanted.output);
    REQUIRE(got.reject_lines == wanted.reject_lines);
    accepted += got.stats.accepted;
    fast += got.stats.fast_path_records;
  }
  CHECK(accepted > 5000);
  CHECK(fast > accepted * 0.9);
}

std::string random_members(std::mt19937& random, int depth) {
  static const std::vector<std::string> keys = {"a", "b", "ab", "a.b", "a_2", "", "\\u0061", "a\\u0062", "zz"};
  std::string text = "{";
  for (unsigned count = random() % 6; count > 0; --count) {
    text += '"' + keys[random() % keys.size()] + "\":";
    text += depth > 0 && random() % 3 == 0 ? random_members(random, depth - 1) : std::to_string(random() % 100);
  }
  return text + "}";
}

TEST_CASE("selecting from records whose shapes seldom recur gives what the reference driver selects") {
  std::mt19937 random(3);
  std::string text;
  while (text.size() < 30'000) text += random_members(random, 2) + "\n";
  text = mutated_text(text, random, "{}:", 300);
  SharedTables tables = compile_text(R"(%token KEY /"[^"]*"/ as unquote('"') unescape(json)
      %token INT /[0-9]+/ as int
      %% value : INT | '{' ($key=KEY ':' $value=value)* '}' ;)");
  for (const std::vector<std::string>& paths : {std::vector<std::string>{"a"}, {"a.b", "zz"}, {"ab"}, {"a_3"}}) {
    for (OutputFormat format : {OutputFormat::kJsonl, OutputFormat::kCsv}) {
      CAPTURE(paths, format);
      Parsed parsed = require_same_everywhere(tables, text, {.output = {.format = format, .select = paths}});
      CHECK(parsed.stats.fast_path_records == parsed.stats.accepted);
      CHECK(parsed.stats.rejected > 20);
      CHECK(parsed.output.find_first_of("456789") != std::string::npos);
    }
  }
}

TEST_CASE("shards, end to end, are the whole run") {
  std::mt19937 random(2);
  for (const FramedSample& sample : kFramedSamples) {
    SharedTables tables = compile_text(sample.grammar);
    std::vector<std::string> texts;
    for (size_t size : {1500, 0, 700})
      texts.push_back(mutated_text(shuffled_text(sample, random, size), random, "\"\n", 400));
    for (uint32_t count : {2, 7, 40}) {
      RunSetup setup{.run = {.threads = 2, .block_size = 200, .with_source = count == 7}, .columns = sample.columns};
      Parsed whole = parse_texts(tables, texts, setup);
      std::string output;
      std::vector<uint64_t> offsets, whole_offsets;
      for (setup.run.shard_count = count; setup.run.shard < count; ++setup.run.shard) {
        Parsed part = parse_texts(tables, texts, setup);
        output += part.output;
        for (const Reject& reject : part.rejects) offsets.push_back(reject.offset);
      }
      for (const Reject& reject : whole.rejects) whole_offsets.push_back(reject.offset);
      CAPTURE(sample.grammar, count);
      REQUIRE(output == whole.output);
      REQUIRE(offsets == whole_offsets);
    }
  }
}

TEST_CASE("the token that ends records may also stand inside one") {
  SharedTables tables = compile_text("%records ending ';'\n%token W /[a-z]/\n%% s : w=W | '(' w=W (t=';')? w=W ')' ;");
  Parsed parsed = require_same_everywhere(tables, "a;(b;c);(de);");
  CHECK(parsed.output == R"({"w":["a"],"t":null}
{"w":["b","c"],"t":";"}
{"w":["d","e"],"t":null}
)");
}

TEST_CASE("a run of NULs inside a line parts two records, and a byte-order mark before one is skipped") {
  SharedTables tables = compile_text("%token T /[^!]+/\n%% s : t=T ;");
  std::string text, wanted, nuls(6, '\0');
  for (int i = 0; i < 1000; ++i) {
    text.append("cut").append(nuls).append("b\n\xEF\xBB\xBFx\nd").append(1, '\0').append("e\n");
    wanted += "{\"t\":\"cut\"}\n{\"t\":\"b\"}\n{\"t\":\"x\"}\n{\"t\":\"d\\u0000e\"}\n";
  }
  CHECK(require_same_everywhere(tables, text).output == wanted);
}

TEST_CASE("a grammar with more tokens than marks keeps the fast path for records of short ones") {
  std::string grammar = "%records ending ';'\n%skip /\\s+/\n%token N /[0-9]+(e[0-9])?/\n%% s : N | '(' s ')'";
  for (int i = 0; i < 300; ++i) grammar += " | \"k" + std::to_string(i) + "\" s";
  std::string text;
  for (int i = 0; i < 100; ++i) text += "k1 (k2 1e3);\nk299 k150 5;\n";
  Parsed parsed = require_same_everywhere(compile_text(grammar + " ;"), text);
  CHECK(parsed.stats.accepted == 200);
  CHECK(parsed.stats.fast_path_records >= 100);
}

TEST_CASE("--limit and --max-rejects stop at the same record however the work is cut") {
  SharedTables tables = compile_text("%token INT /[0-9]+/ as int\n%% s : n=INT ;");
  std::string text;
  for (int line = 1; line <= 3000; ++line) text += line % 10 == 0 ? "x\n" : std::to_string(line) + "\n";
  RunSetup setup;
  setup.run.limit = 1000;
  Parsed parsed = require_same_everywhere(tables, text, setup);
  CHECK(parsed.output.ends_with("{\"n\":1111}\n"));
  CHECK(parsed.stats.rejected == 111);
  setup.run.max_rejects = 50;
  parsed = require_same_everywhere(tables, text, setup);
  CHECK(parsed.stats.too_many_rejects);
  CHECK(parsed.rejects.back().line == 510);
  CHECK(parsed.output.ends_with("{\"n\":509}\n"));
}

TEST_CASE("a block with very many rejects reports each once") {
  std::string text;
  for (int line = 0; line < 20'000; ++line) text += "x\n";
  Parsed parsed = parse_text(compile_text("%% s : 'y' ;"), text + "y");
  REQUIRE(parsed.rejects.size() == 20'000);
  CHECK(parsed.rejects.back().line == 20'000);
  CHECK(parsed.stats.accepted == 1);
}

}  // namespace
}  // namespace shiftwork::test
