// What labels mean, on the reference driver and the fast path alike.
#include "tests/support/catch.h"
#include "tests/support/parsing.h"

namespace shiftwork::test {
namespace {

const std::string kTokens = "%skip / +/\n%token INT /-?[0-9]+/ as int\n%token NAME /[a-z_]+/ & ~/nil/\n";

// Thrice, since a shape is kept from its second sighting on.
std::string record_of(const std::string& grammar, const std::string& line) {
  Parsed parsed = require_same_everywhere(compile_text(grammar), line + "\n" + line + "\n" + line + "\n");
  REQUIRE(parsed.reject_lines.empty());
  REQUIRE(parsed.stats.fast_path_records == 3);
  return parsed.output.substr(0, parsed.output.find('\n'));
}

std::string grammar_fault(const std::string& grammar) {
  try {
    compile_text(grammar);
  } catch (const GrammarError& error) {
    return error.what();
  }
  return "";
}

TEST_CASE("the alternative that matched decides a nonterminal's value") {
  std::string calls = kTokens + R"(%%
    call : function=NAME '(' (args=value (',' args=value)*)? ')' ;
    value : INT | NAME | "nil" | call | '<' NAME '>' ;)";
  CHECK(record_of(calls, "f(1,g())") == R"({"function":"f","args":[1,{"function":"g","args":[]}]})");
  CHECK(record_of(calls, "f( nil , < a > )") == R"({"function":"f","args":["nil","< a >"]})");
}

TEST_CASE("a grammar without fields gives its text") {
  CHECK(record_of(kTokens + "%% s : NAME INT ;", "  a  1 ") == R"({"text":"a  1"})");
}

TEST_CASE("a record has the labels of all alternatives, and those inside unlabelled symbols") {
  std::string grammar = kTokens + "%% s : a=NAME inner | '!' c=INT ; inner : (b=INT)? (d=NAME)* ;";
  CHECK(record_of(grammar, "x 1 y z") == R"({"a":"x","b":1,"d":["y","z"],"c":null})");
  CHECK(record_of(grammar, "! 5") == R"({"a":null,"b":null,"d":[],"c":5})");
}

TEST_CASE("a label binds tighter than repetition") {
  CHECK(record_of(kTokens + "%% s : a=INT+ ',' b=(INT+) ;", "1 2, 3 4") == R"({"a":[1,2],"b":"3 4"})");
}

TEST_CASE("keys come from the input, and repeated ones are numbered") {
  std::string grammar = kTokens + "%% s : id=INT ($key=NAME ('=' $value=INT)?)* ;";
  CHECK(record_of(grammar, "7 a=1 b a=2") == R"({"id":7,"a":1,"b":null,"a_2":2})");
}

TEST_CASE("where a key can have several values, each has an array") {
  std::string pairs = "($key=NAME ($value=INT)*)+";
  CHECK(record_of(kTokens + "%% s : " + pairs + " ;", "a 1 2 b c 3") == R"({"a":[1,2],"b":[],"c":[3]})");
  CHECK(record_of(kTokens + "%% s : id=INT " + pairs + " ;", "7 a 1 2") == R"({"id":7,"a":[1,2]})");
  CHECK(record_of(kTokens + "%% s : $key=NAME $value=t ; t : " + pairs + " ;", "a b 1") == R"({"a":{"b":[1]}})");
  CHECK(grammar_fault(kTokens + "%% s : $value=INT $key=NAME ;").find("needs a $key") != std::string::npos);
  CHECK(grammar_fault(kTokens + "%% s : $key=NAME v=x ; x : $value=INT ;").find("needs a $key") != std::string::npos);
}

TEST_CASE("more tokens than 16 bits can number are refused") {
  std::string grammar = "%token";
  for (int i = 0; i < 66'000; ++i) grammar += " T" + std::to_string(i);
  CHECK(grammar_fault(grammar + "\n%% s : T65999 ;").find("at most 65535 tokens") != std::string::npos);
}

TEST_CASE("$item makes an array and $key an object, even when empty") {
  std::string grammar = kTokens + "%% v : INT | '[' ($item=v)* ']' | '{' ($key=NAME $value=v)* '}' ;";
  CHECK(record_of(grammar, "[1 [] {} {a [2]}]") == R"([1,[],{},{"a":[2]}])");
  CHECK(record_of(grammar, "3") == "3");
}

TEST_CASE("%fields, $text, %as and a token with two fields") {
  std::string grammar = kTokens + R"(%fields low absent
    %token PAIR /#[0-9]+/ as { high: int trim(1,0) div(10), low: int trim(1,0) mod(10) }
    %% s : all=$text PAIR flag=yes ; yes : '!' %as true ;)";
  CHECK(record_of(grammar, "#42 !") == R"({"low":2,"absent":null,"all":"#42 !","high":4,"flag":true})");
}

TEST_CASE("contradictory labels are located errors") {
  CHECK(grammar_fault(kTokens + "%%\ns : a=INT $item=INT ;").starts_with("test.lr:5:"));
  CHECK(grammar_fault(kTokens + "%%\ns : $value=INT ;").find("$key") != std::string::npos);
}

TEST_CASE("only tokens that can be shifted next are candidates, under every method") {
  // After "a c", SLR and LALR also consider LONG, which would swallow the rest.
  std::string grammar = R"(%token LONG /x+y/
    %% s : 'a' e first='x' 'x' 'y' | 'b' e second=LONG ; e : 'c' ;)";
  for (Method method : {Method::kSlr, Method::kLalr, Method::kIelr, Method::kLr1}) {
    Parsed parsed = require_same_everywhere(compile_text(grammar, {method}), "acxxy\nbcxxy\nacy\n");
    CHECK(parsed.output == "{\"first\":\"x\",\"second\":null}\n{\"first\":null,\"second\":\"xxy\"}\n");
    REQUIRE(parsed.rejects.size() == 1);
    CHECK(parsed.rejects[0].expected == std::vector<std::string>{"'x'"});
  }
}

TEST_CASE("ties go to a literal, then to the earlier declaration; a word needs its boundary") {
  std::string grammar = R"(%skip / +/
    %token HEX /[0-9a-f]+/
    %token WORD /[a-z]+/
    %% s : (hex=HEX | word=WORD | key="add")* ;)";
  CHECK(record_of(grammar, "add ad adds") == R"({"hex":["ad"],"word":["adds"],"key":["add"]})");
  Parsed parsed = parse_text(compile_text(kTokens + "%% s : \"to\" n=INT ;"), "to 1\nto1\nto-1\n");
  CHECK(parsed.output == "{\"n\":1}\n{\"n\":-1}\n");
}

TEST_CASE("backing up stays on the fast path") {
  std::string grammar = R"(%token NUMBER /[0-9]+(\.[0-9]+)?/
    %token USER /[a-z]+( [a-z]+)*/
    %% s : user=USER ' ' from=NUMBER ".." to=NUMBER ;)";
  CHECK(record_of(grammar, "mary ann 1..2.5") == R"({"user":"mary ann","from":"1","to":"2.5"})");
}

TEST_CASE("a value that does not convert rejects its record, labelled or not") {
  Parsed parsed =
      require_same_everywhere(compile_text(kTokens + "%% s : a=NAME INT ;"), "x 1\ny 9223372036854775808\n");
  CHECK(parsed.output == "{\"a\":\"x\"}\n");
  REQUIRE(parsed.rejects.size() == 1);
  CHECK(parsed.rejects[0].column == 3);
}

}  // namespace
}  // namespace shiftwork::test
