#include "tests/tools/output/parse_text.h"

namespace shiftwork::test {

TEST_CASE("cells are quoted only where they must be") {
  std::string record = R"({"a":"x,y","b":"say \"hi\"","c":"1\n2","d":"t\tu","e":null,"f":[1,{"g":true}],"h":1.0})";
  CHECK(parsed("jsonl --to csv", record) ==
        "a,b,c,d,e,f,h\n\"x,y\",\"say \"\"hi\"\"\",\"1\n2\",t\tu,,\"[1,{\"\"g\"\":true}]\",1.0\n");
  CHECK(parsed("jsonl --to tsv --select a,d,e", record) == "a\td\te\nx,y\t\"t\tu\"\t\n");
  CHECK(parsed("jsonl --to csv --select e", record) == "e\n\"\"\n");
  CHECK(parsed("csv --to csv", "name,n\ncaf\xE9,1\n") == "name,n\ncaf\\xE9,1\n");
}

TEST_CASE("formulas are guarded and numbers are not") {
  std::string cells = R"(["=1+1","@x","+a","-2+3","\tx","-5","+1.5e3","-","a=b",-7])";
  CHECK(parsed("json --to csv", cells) == "value\n'=1+1\n'@x\n'+a\n'-2+3\n'\tx\n-5\n+1.5e3\n-\na=b\n-7\n");
  CHECK(parsed("jsonl --to csv", R"({"=a":"=b"})") == "'=a\n'=b\n");
  CHECK(parsed("jsonl --to csv --raw-cells", R"({"=a":"=b"})") == "=a\n=b\n");
}

TEST_CASE("keys first seen after the sample go to _extra, whatever the blocks and shards") {
  TempDir folder;
  std::string input = folder.write("in", repeated("a=1\n", 9999) + "b=2\nc=3 a=4 c=5\n");
  std::string expected = "a,b,_extra\n" + repeated("1,,\n", 9999) + ",2,\n" +
                         R"(4,,"{""c"":""3"",""c_2"":""5""}")"
                         "\n";
  CHECK((parsed("logfmt --to csv " + input) == expected));
  CHECK((parsed("logfmt --to csv --block-size 333 -j 3", read_file(input)) == expected));
  CHECK((parsed("logfmt --to csv --shard 1/2 " + input) + parsed("logfmt --to csv --shard 2/2 " + input) == expected));
}

TEST_CASE("an input without records still gets its header") {
  CHECK(parsed("syslog --to tsv") == "facility\tseverity\ttime\thost\tapp\tpid\tmsgid\tdata\tmessage\n");
  CHECK(parsed("csv --to csv", "a;b\n") == "a,b\n");
  CHECK(parsed("jsonl --to csv --select x.y") == "x.y\n");
  CHECK(parsed("jsonl --to csv").empty());
}

TEST_CASE("CSV inputs with different columns are matched by name") {
  TempDir folder;
  std::string first = folder.write("1.csv", "a,b\n1,2\n"), second = folder.write("2.csv", "c;a\n3;4\n");
  CHECK(parsed("csv --to csv " + first + " " + second) == "a,b,c\n1,2,\n4,,3\n");
}

}  // namespace shiftwork::test
