// Where records start and end, for every kind of %records.
#include "tests/support/catch.h"
#include "tests/support/parsing.h"

namespace shiftwork::test {
namespace {

using namespace std::string_literals;

std::vector<std::string> reject_texts(const Parsed& parsed, const std::string& input) {
  std::vector<std::string> texts;
  for (const Reject& reject : parsed.rejects) {
    texts.push_back(input.substr(reject.record_offset, reject.record_length));
    CHECK(texts.back().starts_with(reject.text));
  }
  return texts;
}

std::string repeated(const std::string& text, size_t count) {
  std::string result;
  while (count-- > 0) result += text;
  return result;
}

const char* const kNumbers = "%token INT /[0-9]+/ as int\n%% s : n=INT ;";
const char* const kList = R"(%records elements '[' ',' ']'
  %skip /\s+/
  %token INT /[0-9]+/ as int
  %token TEXT /"[^"]*"/ as unquote('"')
  %% v : INT | TEXT | '[' ($item=v (',' $item=v)*)? ']' ;)";

TEST_CASE("lines: any line end, blank lines and NUL runs give the clean file's records") {
  SharedTables tables = compile_text(kNumbers);
  std::string clean = "{\"n\":1}\n{\"n\":2}\n";
  for (const std::string& text :
       {"1\n2"s, "1\r\n2\r\n"s, "1\r\r\n\n \t\n2\r"s, std::string(5000, '\0') + "1\n2\0\0\n\0"s}) {
    Parsed parsed = require_same_everywhere(tables, text);
    CHECK(parsed.output == clean);
    CHECK(parsed.rejects.empty());
    CHECK(parsed.stats.bytes == text.size());
  }
  CHECK(require_same_everywhere(tables, "1\r2\r", {.lone_cr = true}).output == clean);
  CHECK(require_same_everywhere(tables, "1\r2\n").rejects.size() == 1);
  CHECK(require_same_everywhere(tables, "").output.empty());
}

TEST_CASE("lines: a reject is located") {
  Parsed parsed = require_same_everywhere(compile_text(kNumbers), repeated("1\r\n\n", 100) + "12x\r\n3");
  REQUIRE(parsed.rejects.size() == 1);
  const Reject& reject = parsed.rejects[0];
  CHECK(std::vector<uint64_t>{reject.line, reject.column, reject.offset, reject.record_offset, reject.record_length} ==
        std::vector<uint64_t>{201, 3, 402, 400, 3});
  CHECK(reject.text == "12x");
  CHECK(reject.expected == std::vector<std::string>{"$end"});
}

TEST_CASE("a token that does not match is reported at its start, with what stopped it") {
  Parsed parsed = parse_text(compile_text("%token TEXT /<[a-z]*>/\n%% s : TEXT ;"), "<a1>\n<a\nabc\n");
  REQUIRE(parsed.rejects.size() == 3);
  CHECK(parsed.rejects[0].column == 1);
  CHECK(parsed.rejects[0].message == "unexpected '1' inside the TEXT that starts here; expected '>'");
  CHECK(parsed.rejects[1].message == "the text ends inside the TEXT that starts here; expected '>'");
  CHECK(parsed.rejects[2].message == "unexpected 'abc'; expected TEXT");
}

TEST_CASE("a record past a limit is rejected, and the run goes on") {
  RunSetup setup;
  setup.run.max_record_size = 100;
  std::string fits(100, '0'), text = fits + "\r\n" + fits + "0\n" + std::string(700'000, '0') + "\r\n7\n";
  Parsed parsed = require_same_everywhere(compile_text(kNumbers), text, setup);
  CHECK(parsed.output == "{\"n\":0}\n{\"n\":7}\n");
  CHECK(reject_texts(parsed, text) == std::vector<std::string>{fits + "0", std::string(700'000, '0')});

  setup.run.max_depth = 6;
  parsed = require_same_everywhere(compile_text("%% s : 'x' | '(' s ')' ;"), "(((x)))\n((((x))))\n((x))\n", setup);
  CHECK(parsed.stats.accepted == 2);
  CHECK(parsed.rejects.at(0).line == 2);
}

TEST_CASE("nesting a million deep needs no recursion") {
  std::string text = std::string(1'000'000, '[') + std::string(1'000'000, ']') + "\n";
  CHECK(parse_text(compile_text("%% v : '[' ($item=v)? ']' ;"), text).output == text);
}

TEST_CASE("longest match that backs up again and again takes linear time") {
  RunSetup setup{.run = {.threads = 1, .kernel = Kernel::kReference}, .output = {OutputFormat::kNone}};
  SharedTables tables = compile_text("%token LONG /a+b/\n%% s : ('a' | LONG)* ;");
  CHECK(parse_text(tables, std::string(200'000, 'a'), setup).stats.accepted == 1);
}

TEST_CASE("file: each input is one record") {
  SharedTables tables = compile_text("%records file\n%skip /\\s+/\n%token INT /[0-9]+/ as int\n%% s : n=INT+ ;");
  Parsed parsed = parse_texts(tables, {"1\n2\n", "", "3\n\nx", "4"});
  CHECK(parsed.output == "{\"n\":[1,2]}\n{\"n\":[4]}\n");
  CHECK(parsed.stats.fast_path_records == 2);
  REQUIRE(parsed.rejects.size() == 2);
  CHECK(parsed.rejects[1].file == "input2");
  CHECK(parsed.rejects[1].line == 3);
}

TEST_CASE("starting: other lines continue a record") {
  SharedTables tables = compile_text("%records starting /^>/\n%token REST /(.|\\n)+/\n%% s : '>' body=REST ;");
  std::string text = "stray\n\n>a\n b\n\n c\n\n\n>d\r\n e\r\n>\n>f";
  Parsed parsed = require_same_everywhere(tables, text);
  CHECK(parsed.output == "{\"body\":\"a\\n b\\n\\n c\"}\n{\"body\":\"d\\n e\"}\n{\"body\":\"f\"}\n");
  CHECK(reject_texts(parsed, text) == std::vector<std::string>{"stray", ">"});
}

TEST_CASE("ending: the token ends a record whether or not the rules name it") {
  std::string head = "%records ending ';'\n%token TEXT /\"[^\"]*\"/ as unquote('\"')\n%% s : t=TEXT ";
  std::string text = "\"a;\nb\";\r\n;x\"c;\";\n\"d\"";
  Parsed parsed = require_same_everywhere(compile_text(head + ";"), text);
  CHECK(parsed.output == "{\"t\":\"a;\\nb\"}\n{\"t\":\"d\"}\n");
  CHECK(reject_texts(parsed, text) == std::vector<std::string>{"x\"c;\";"});
  parsed = require_same_everywhere(compile_text(head + "';' ;"), text);
  CHECK(reject_texts(parsed, text) == std::vector<std::string>{"x\"c;\";", "\"d\""});
}

TEST_CASE("ending: a nested separator does not end the record") {
  SharedTables tables = compile_text("%records ending '}'\n%% s : '{' s* '}' ;");
  CHECK(require_same_everywhere(tables, "{{}{}}\n{}").output == "{\"text\":\"{{}{}}\"}\n{\"text\":\"{}\"}\n");
}

TEST_CASE("row: a bad row of several lines costs its first line") {
  SharedTables tables = compile_text(R"(%records row
    %columns
    %token CELL /"[^"]*"|[a-z0-9]+/ as unquote('"')
    %% r : $item=CELL (',' $item=CELL)* ;)");
  RunSetup setup{.columns = {{"a"}, {"b", Conversion::Type::kInt}}};
  std::string text = "\"x\r\ny\",1\r\nonly\nz,q\nw,\"2\nv,3\n";
  Parsed parsed = require_same_everywhere(tables, text, setup);
  CHECK(parsed.output == "{\"a\":\"x\\r\\ny\",\"b\":1}\n{\"a\":\"v\",\"b\":3}\n");
  CHECK(reject_texts(parsed, text) == std::vector<std::string>{"only", "z,q", "w,\"2"});
  setup.lone_cr = true;
  CHECK(require_same_everywhere(tables, "\"x\ry\",1\r", setup).output == "{\"a\":\"x\\ry\",\"b\":1}\n");
}

TEST_CASE("elements: a list gives a record per element, anything else one record") {
  SharedTables tables = compile_text(kList);
  CHECK(require_same_everywhere(tables, " [1, [2,3],\n\"],\"]\n").output == "1\n[2,3]\n\"],\"\n");
  CHECK(require_same_everywhere(tables, " 5 ").output == "5\n");
  Parsed empty = require_same_everywhere(tables, "[ ]");
  CHECK(empty.stats.accepted + empty.stats.rejected == 0);
}

TEST_CASE("elements: after a syntax error the remainder is one reject") {
  SharedTables tables = compile_text(kList);
  for (auto [text, remainder] : std::vector<std::pair<std::string, std::string>>{
           {"[1, [2 3], 4]", "[2 3], 4]"}, {"[1,]", "]"}, {"[1,", ""}, {"[1] 2", "2"}, {"[1,2", "2"}}) {
    Parsed parsed = require_same_everywhere(tables, text);
    CHECK(parsed.output == "1\n");
    CHECK(reject_texts(parsed, text) == std::vector<std::string>{remainder});
  }
  CHECK(require_same_everywhere(tables, "").rejects.size() == 1);
}

TEST_CASE("elements: limits apply to each") {
  RunSetup setup;
  setup.run.max_record_size = 50;
  setup.run.max_depth = 12;
  std::string big = "[" + repeated("1,", 5000) + "\"]\"]", deep = repeated("[", 20) + repeated("]", 20);
  std::string text = "[1," + big + ",2," + deep + ",99999999999999999999,3]";
  Parsed parsed = require_same_everywhere(compile_text(kList), text, setup);
  CHECK(parsed.output == "1\n2\n3\n");
  CHECK(reject_texts(parsed, text) == std::vector<std::string>{big, deep, "99999999999999999999"});
}

}  // namespace
}  // namespace shiftwork::test
