#include "tests/tools/parse/parsing.h"

namespace shiftwork::test {
namespace {

TEST_CASE("csv: quotes and empty cells") {
  CHECK(parsed("csv", "a,b,c\n,\"\",\n") == R"({"a":"","b":"","c":""})");
  CHECK(parsed("csv", "a,b\r\n\"x,\"\"y\"\"\r\nz\",5\" \"\"nail\r\n") == R"({"a":"x,\"y\"\r\nz","b":"5\" \"\"nail"})");
  CHECK(parsed("csv", "\"a\nb\",\"c\"\"\"\n1,2") == R"({"a\nb":"1","c\"":"2"})");
  CHECK(parsed("csv", "a,b\r1,\"x\ry\"\r3,4\r") == "{\"a\":\"1\",\"b\":\"x\\ry\"}\n{\"a\":\"3\",\"b\":\"4\"}");
  CHECK(parsed("csv", "a,b\r1,\"x\ny\"\r3,4\r") == "{\"a\":\"1\",\"b\":\"x\\ny\"}\n{\"a\":\"3\",\"b\":\"4\"}");
}

TEST_CASE("csv: a CR is text unless it ends the line, which the fast path knows") {
  CHECK(parsed("csv", "a,b,c\n\rx,y\r,z\rz\r\r\n") == R"({"a":"\rx","b":"y\r","c":"z\rz"})");
  CHECK(parsed("csv --to none --stats-json -", "a,b\r\n1,2\r\n3,\r\n4,\"5\"\r\n").find(R"("fast_path_records":3)") !=
        std::string::npos);
}

TEST_CASE("csv: a line end on any block boundary") {
  TempDir dir;
  dir.write("in.csv", "a,b\r\n" + repeated("1,\"x\r\n2,y\"\r\n3,45\r\n4,\r\n5,6\n", 70));
  std::string expected = repeated(R"({"a":"1","b":"x\r\n2,y"}
{"a":"3","b":"45"}
{"a":"4","b":""}
{"a":"5","b":"6"}
)",
                                  70);
  for (const std::string size : {"64", "65", "67"}) {
    CHECK(shell_in(dir, "shiftwork parse csv in.csv --block-size " + size).out == expected);
  }
}

TEST_CASE("csv: a bad row costs one reject") {
  for (const std::string bad : {"1,\"open", "1,\"a\"b", "1", "1,2,3"}) {
    Outcome outcome = shell("shiftwork parse csv", "a,b\n" + bad + "\n3,4\n5,\"6\"\n");
    CHECK(outcome.out == "{\"a\":\"3\",\"b\":\"4\"}\n{\"a\":\"5\",\"b\":\"6\"}\n");
    check_says(outcome, 1, "2 records accepted, 1 reject");
  }
  check_says(shell("shiftwork parse csv", "a,\"b\n1,2\n"), 2, "<stdin>:1: the first row has an unclosed");
}

TEST_CASE("csv: header names") {
  CHECK(parsed("csv", "a,,a,a_2,a\n1,2,3,4,5\n") == R"({"a":"1","column_2":"2","a_3":"3","a_2":"4","a_4":"5"})");
  CHECK(parsed("csv", ",a\n0,x\n") == R"({"column_1":"0","a":"x"})");
  CHECK(parsed("csv --no-header", "a,b\n") == R"({"column_1":"a","column_2":"b"})");
  CHECK(parsed("csv --skip 2", "x,y\n\na,b\n1,2\n") == R"({"a":"1","b":"2"})");
  CHECK(parsed("csv", "a,b\n").empty());
  CHECK(parsed("csv", "").empty());
}

TEST_CASE("csv: delimiters") {
  for (const char* text : {"a;b\n1,5;2,5\n", "a\tb\n1,5\t2,5\n", "a|b\n1,5|2,5\n", "a,b\n\"1,5\",\"2,5\"\n",
                           "sep=:\r\na:b\r\n1,5:2,5\r\n", "\xEF\xBB\xBF\"sep=;\"\na;b\n1,5;2,5"}) {
    CHECK(parsed("csv", text) == R"({"a":"1,5","b":"2,5"})");
  }
  CHECK(parsed("csv", "a,b\nx;y;z,1|2\n") == R"({"a":"x;y;z","b":"1|2"})");
  CHECK(parsed("csv --no-header", "1,5;2,5\n3,5;4\n").starts_with(R"({"column_1":"1,5","column_2":"2,5"})"));
  CHECK(parsed("csv --delimiter ' '", "a b\n1,2 3\n") == R"({"a":"1,2","b":"3"})");
  CHECK(parsed("csv --delimiter tab", "a,b\n1,2\n") == R"({"a,b":"1,2"})");
}

TEST_CASE("csv: one column") {
  CHECK(parsed("csv", "name\nAda King\n\"\"\nx;y\n") == "{\"name\":\"Ada King\"}\n{\"name\":\"\"}\n{\"name\":\"x;y\"}");
  CHECK(parsed("csv", "price\n1,5\n2,25\n") == "{\"price\":\"1,5\"}\n{\"price\":\"2,25\"}");
  CHECK(is_rejected("csv", "name\nKing, Ada\nByron, George\n"));
}

TEST_CASE("csv: a title is skipped with a warning") {
  for (const std::string title :
       {"Sales\n", "Sales 2024,,\n,,\n", "Sales, by region\n\n", "Sales\nExported: today\n\n"}) {
    Outcome outcome = shell("shiftwork parse csv", title + "a,b,c\nx,y,1\n");
    CHECK(outcome.out == "{\"a\":\"x\",\"b\":\"y\",\"c\":\"1\"}\n");
    check_says(outcome, 0, "skipped a title");
  }
  CHECK(is_rejected("csv", "a,b\nx,y,z\nu,v,w\n"));
}

TEST_CASE("csv: types") {
  CHECK(parsed("csv --types a:int,b:float,c:bool", "a,b,c,d\n-1,\"2.5\",true,4\n,,,\n") ==
        "{\"a\":-1,\"b\":2.5,\"c\":true,\"d\":\"4\"}\n{\"a\":null,\"b\":null,\"c\":null,\"d\":\"\"}");
  CHECK(parsed("csv --types b:float", "a;b\nx;1,5\n") == R"({"a":"x","b":1.5})");
  CHECK(is_rejected("csv --types a:int", "a\n1.5\n"));
  check_says(shell("shiftwork parse csv --types unit:int", "units\n1\n"), 2, "did you mean 'units'?");
}

TEST_CASE("csv: each file has its own header and delimiter") {
  TempDir dir;
  dir.write("1.csv", "a,b\n1,2\n");
  dir.write("2.csv", "b;c\n\n3;4\n");
  CHECK(shell_in(dir, "shiftwork parse csv 1.csv 2.csv --with-source").out ==
        R"({"a":"1","b":"2","file":"1.csv","line":2}
{"b":"3","c":"4","file":"2.csv","line":3}
)");
}

TEST_CASE("the name of a single column is no title, and typed cells may be padded") {
  CHECK(parsed("csv", "path\n/a|b\n/c|d\n") == "{\"path\":\"/a|b\"}\n{\"path\":\"/c|d\"}");
  CHECK(parsed("csv --to csv", "tags\na;b\nc;d\ne\n") == "tags\na;b\nc;d\ne");
  CHECK(parsed("csv --types b:int", "a,b\nx, 1 \n") == R"({"a":"x","b":1})");
}

}  // namespace
}  // namespace shiftwork::test
