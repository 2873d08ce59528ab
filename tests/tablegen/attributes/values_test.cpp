#include <fmt/format.h>

#include "tests/support/catch.h"
#include "tests/support/files.h"
#include "tests/tablegen/attributes/harness.h"

namespace shiftwork::test {
namespace {

TEST_CASE("operators and functions") {
  auto [expression, value] = GENERATE(table<std::string, std::string>({
      {"1 + 2 * 3 - -4 % 3", "v=8"},
      {"-7 / 2 + (1 << 4 | 3 & ~1 ^ 8) + (-8 >> 1)", "v=19"},
      {"1 + 0.5 * 3 - abs(-.25) + 7.5 % 2", "v=3.75"},
      {"1 <= 1 && 2 > 1.5 && 'a' < 'b' && !(2 >= 3) && true != false", "v=true"},
      {"false && 1 / 0 == 0 || true || 1 / 0 == 0", "v=true"},
      {"1 > 2 ? 1 / 0 : 2 > 1 ? 0x10 : 0.5", "v=16.00"},
      {"min(2, 3) + max(2, 3) + abs(-4) + int(2.9) + int('12') + int(true) + size('abc')", "v=27"},
      {"upper('a' + text(1)) + lower('B') + text(float('2.5')) + $$.text", "v=A1b2.5x"},
      {"union({3, 1}, add({2}, 3))", "v=[1,2,3]"},
      {"{'b', 'a', $1.text}", R"(v=["a","b","x"])"},
      {"{1, 2} == {2, 1} && {1} != {2} && has({'a' + 'b'}, 'ab') && !has({}, 1) && size({1, 1}) == 1", "v=true"},
      {"(-9223372036854775807 - 1) % -1", "v=0"},
      {"9223372036854775807 + 1", "0: arithmetic overflow"},
      {"0 - (-9223372036854775807 - 1)", "0: arithmetic overflow"},
      {"(-9223372036854775807 - 1) / -1", "0: arithmetic overflow"},
      {"4294967296 * 4294967296", "0: arithmetic overflow"},
      {"1 << 63", "0: arithmetic overflow"},
      {"1e308 * 10", "0: arithmetic overflow"},
      {"int(1e19)", "0: arithmetic overflow"},
      {"1 << 64", "0: a shift count is not between 0 and 63"},
      {"1 % 0", "0: division by zero"},
      {"1.0 / 0", "0: division by zero"},
      {"int('1x')", "0: the text is not a number that fits in 64 bits"},
  }));
  INFO(expression);
  CHECK(AttributeRun("%%\ns : 'x' { $$.v = " + expression + "; } ;").fields("x") == value);
}

TEST_CASE("the calculator") {
  AttributeRun run(read_file("corpora/expression/calculator.lr"));
  CHECK(run.tables().attributes->strategy == attributes::Strategy::kDuringReductions);
  CHECK(run.fields("2 * (3 + 4) - -12345678 / 2") == "value=6172853");
  CHECK(run.fields("123456789012 - 007") == "value=123456789005");
  CHECK(run.fields("1 + 4 / (2 - 2)") == "6: division by zero");
  CHECK(run.fields(std::string(5000, '(') + "1" + std::string(5000, ')')) == "value=1");
}

TEST_CASE("a token's value has the type of its conversion") {
  AttributeRun run(R"lr(%skip ' '
%token PRI /<[0-9]+>/ as { facility: trim(1,1) int div(8), level: trim(1,1) int mod(8) }
%token SIZE /[0-9]+|-/ as int null("-")
%token RATE /[0-9.]+/ as number
%token WHEN /[-0-9]+T[:0-9]+/ as time("%FT%T")
%token NOTE /"[^"]*"/ as unquote('"') unescape(json)
%%
s : PRI SIZE RATE WHEN NOTE
    { $$.pri = $1.facility * 10 + $1.level; $$.size = $2.value; $$.rate = $3.value; $$.when = $4.value;
      $$.note = $5.value + $2.text; } ;)lr");
  CHECK(run.fields(R"(<34> - 1.5 1970-01-02T00:00:01 "\u0041")") == "pri=42 size=0 rate=1.50 when=86401 note=A-");
}

TEST_CASE("the first failed require in the text is reported, before any arithmetic fault") {
  AttributeRun run(R"(%skip ' '
%token N /[0-9]+/ as int
%%
list : N list { $$.sum = 100 / $1.value + $2.sum; require $1.value != 0 else "zero before " + $2.text at $1; }
     | '!' N  { $$.sum = 0; require $2.value < 10; } ;)");
  CHECK(run.fields("50 20 ! 1") == "sum=7");
  CHECK(run.fields("5 0 7 0 ! 11") == "2: zero before 7 0 ! 11");
  CHECK(run.fields("5 ! 11") == "4: requirement not met: $2.value < 10");
}

TEST_CASE("a right-recursive list of a million passes a growing set down, and joins text on the way up") {
  AttributeRun run(R"(%skip ' '
%token NAME /[a-z0-9]+/
%inherited program.names = {"main"}
%%
program : list { $1.names = $$.names; $$.total = $1.count; $$.letters = size($1.joined); } ;
list : NAME list { require !has($$.names, $1.value) else "duplicate name";
                   $2.names = add($$.names, $1.value); $$.count = $2.count + 1; $$.joined = "x" + $2.joined; }
     | %empty    { $$.count = size($$.names) * 0; $$.joined = ""; } ;)");
  CHECK(run.fields("a b a main") == "4: duplicate name");
  std::string names;
  for (int i = 0; i < 1'000'000; ++i) {
    if (i == 100'000) {
      CHECK(run.fields(names) == "total=100000 letters=100000");
      CHECK(run.fields_by(attributes::Strategy::kVisitPlans, names + "n77777") ==
            fmt::format("{}: duplicate name", names.size()));
    }
    names += fmt::format("n{} ", i);
  }
  CHECK(run.fields_by(attributes::Strategy::kVisitPlans, names) == "total=1000000 letters=1000000");
}

TEST_CASE("large sets unite") {
  AttributeRun run(R"(%skip ' '
%token N /[0-9]+/ as int
%%
s : set ';' set { $$.size = size(union($1.all, $3.all)); $$.same = union($3.all, $1.all) == $1.all; } ;
set : %empty { $$.all = {}; } | set N { $$.all = union({$2.value}, $1.all); } ;)");
  auto multiples = [](int step, int end) {
    std::string text;
    for (int n = 0; n < end; n += step) text += fmt::format("{} ", n);
    return text;
  };
  CHECK(run.fields(multiples(2, 3000) + ";" + multiples(3, 3000)) == "size=2000 same=false");
  CHECK(run.fields(multiples(2, 3000) + ";" + multiples(6, 100)) == "size=1500 same=true");
}

TEST_CASE("text that doubles at every token is a reject") {
  AttributeRun run("%%\ns : s 'x' { $$.t = $1.t + $1.t; } | 'x' { $$.t = 'x'; } ;");
  CHECK(run.fields("xxx") == "t=xxxx");
  CHECK(run.fields(std::string(100, 'x')) == "29: computed text exceeds 256 MiB");
}

}  // namespace
}  // namespace shiftwork::test
