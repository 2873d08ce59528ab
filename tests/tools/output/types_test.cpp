#include <fmt/format.h>

#include "tests/tools/output/parse_text.h"

namespace shiftwork::test {
namespace {

struct TypesCase {
  std::string arguments, input, output;
  int status = 0;
  std::string said;  // on standard error
};

const TypesCase kTypesCases[] = {
    {"csv --types auto", "i,f,b,zip,d,t,s\n1,2,TRUE,01234,2024-02-29,2024-03-01 10:00:00.50,NA\nNA,0.50,,5,-,\\N,\n",
     R"({"i":1,"f":2.0,"b":true,"zip":"01234","d":"2024-02-29","t":"2024-03-01T10:00:00.50","s":"NA"})"
     "\n"
     R"({"i":null,"f":0.5,"b":null,"zip":"5","d":null,"t":null,"s":null})"},
    {"csv --types auto --to csv", "n,d\n0.1234567890123456789,13/04/2024\n2,1/2/2024\n",
     "n,d\n0.1234567890123456789,2024-04-13\n2.0000000000000000000,2024-02-01"},
    {"csv --types auto", "n,d\n1,03/04/2024\n", R"({"n":1,"d":"03/04/2024"})", 0, "whether the day or the month"},
    {"csv --types auto,zip:text --timezone +01:00", "zip,t\n12,2024-03-01 10:00\n13,2024-03-01T10:00:00Z\n",
     R"({"zip":"12","t":"2024-03-01T09:00:00Z"})"
     "\n"
     R"({"zip":"13","t":"2024-03-01T10:00:00Z"})"},
    {"csv --types auto", "a;b\n1,5;1,5\n2;1.234\n",
     R"({"a":1.5,"b":"1,5"})"
     "\n"
     R"({"a":2.0,"b":"1.234"})"},
    {"csv --types auto", "a;b\n1,5;1.234\n", R"({"a":1.5,"b":1.234})", 0, "'b' was read as fractions"},
    {"csv --types v:float --select v", "id;v\n1;1.234\n2;12,5\n", "{\"v\":1.234}\n{\"v\":12.5}", 0,
     "both decimal commas and points"},
    {"csv --types auto --where 'n == null' --select id", "id,n\n1,NA\n2,5\n", R"({"id":1})"},
    {"csv --types 'p:decimal(5,2),d:date(%b %e, %Y)'", "p,d\n-.5,\"Mar 3, 2024\"\n1.234,\n1e3,\n",
     R"({"p":-0.50,"d":"2024-03-03"})", 1, "'1.234' is not a number that decimal(5,2) holds exactly"},
    {"csv --types n:int --to none", "id,n\n1,NULL\n", "", 1, "2:2: rejected: 'NULL' is not an integer; --null"},
    {"csv --types n:int --null NULL,? ", "s,n\n\"?\",NULL\n", R"({"s":null,"n":null})"},
    {"csv --types t:time", "i,t\n1,2024-03-01 10:00:00\n2,2024-03-02\n",
     R"({"i":"1","t":"2024-03-01T10:00:00"})"
     "\n"
     R"({"i":"2","t":"2024-03-02T00:00:00"})"},
    {"jsonl --types t:time", "{\"t\":\"2024-03-01T10:00:00+02:00\"}\n{\"t\":\"2024-03-01T10:00:00\"}\n",
     R"({"t":"2024-03-01T08:00:00Z"})", 1, "names no zone"},
    {R"(jsonl --null 'NA,\N,-1')", R"({"NA":"NA","a":["\\N",-1,-10]})", R"({"NA":null,"a":[null,null,-10]})"},
    {"jsonl --types 'b.c:date(%d.%m.%y),l.n:int,m.*:bool,o:text,j:json'",
     R"({"b":{"c":"01.02.24"},"l":[{"n":"1"},{}],"m":["no"],"o":{"k":1},"j":[1],"z":"1"})",
     R"({"b":{"c":"2024-02-01"},"l":[{"n":1},{}],"m":[false],"o":"{\"k\":1}","j":[1],"z":"1"})"},
    {"jsonl --types b.c:int --select a", R"({"a":1,"b":{"c":"x"}})", "", 1, "'x' is not an integer"},
    {"jsonl --types a:int", R"({"a":[1]})", "", 1, "'a' is an array, but its type is int"},
    {"jsonl --types b:int", R"({"a":1})", R"({"a":1})", 0, "no record has a field 'b'"},
    {"jsonl --types auto", "{\"a\":1,\"b\":[\"2\"]}\n{\"a\":{\"k\":1}}\n",
     R"({"a":"1","b":[2]})"
     "\n"
     R"({"a":"{\"k\":1}"})"},
    {"jsonl --types auto --unpack log=logfmt", R"({"log":"n=1 ok"})", R"({"log":{"n":1,"ok":true}})"},
    {"access-log --types status:text,time:date --select status,time",
     R"(1.2.3.4 - - [01/Mar/2024:10:00:00 +0000] "GET / HTTP/1.1" 200 5)", R"({"status":"200","time":"2024-03-01"})"},
    {"access-log --types statu:int", "", "", 2, "did you mean 'status'?"},
    {"csv --types a:dat", "", "", 2, "did you mean 'date'?"},
    {"csv --types 'a:decimal(39,2)'", "", "", 2, "from 1 to 38"},
    {"csv --types 'a:date(%b %d)'", "a\n", "", 2, "--year"},
    {"csv --types auto --shard 1/2", "a\n1\n", "", 2, "shiftwork schema"},
    {"csv --to parquet >/dev/null", "a\n1\n", "", 0, "--types auto finds"},
};

}  // namespace

TEST_CASE("types convert, reject and warn") {
  for (const TypesCase& sample : kTypesCases) {
    Outcome outcome = shell("shiftwork parse -q " + sample.arguments, sample.input);
    INFO(sample.arguments << "\n" << outcome.err);
    CHECK(outcome.status == sample.status);
    CHECK(outcome.out == sample.output + (sample.output.empty() ? "" : "\n"));
    CHECK((sample.said.empty() ? outcome.err.empty() : outcome.err.find(sample.said) != std::string::npos));
  }
}

TEST_CASE("the files of a folder each bring their own fields") {
  const std::string in_new_folder = "cd \"$(mktemp -d)\" && trap 'rm -r \"$PWD\"' EXIT && ";
  Outcome headers = shell(in_new_folder +
                          "printf 'x,y\\n1,2\\n' >a && printf 'y,z\\n3,4\\n' >b && "
                          "shiftwork parse csv . --types z:int --where 'z > 0' --select y,z -q");
  CHECK(headers.out + headers.err == "{\"y\":\"3\",\"z\":4}\n");
  // The second format lies beyond the sample.
  Outcome formats =
      shell(in_new_folder + "cat >a && printf 'x,y\\n1,2\\n3,4\\n' >b && shiftwork parse auto . --to csv | tail -n 1",
            repeated("1.2.3.4 - - [01/Mar/2024:10:00:00 +0000] \"GET / HTTP/1.1\" 200 5\n", 10'001));
  CHECK(formats.out == R"(,,,,,,,,,,,,,"{""x"":""3"",""y"":""4""}")"
                       "\n");
}

TEST_CASE("a schema gives shards the types of the whole") {
  TempDir folder;
  std::string lines = repeated("{\"n\":1,\"a:\\n\":{\"#\":[\"2024-01-01\"]}}\n", 20) + "{\"n\":2.5,\"late\":\"NA\"}\n";
  std::string input = folder.write("in.jsonl", lines), types = folder / "types";
  CHECK(shell("shiftwork schema jsonl --types late:int", "{\"n\":[1,null],\"late\":\"-\"}\n{}\n").out ==
        "field  type  nulls  example\nn      list      1\nn.*    int       1  1\nlate   int       1\n");
  REQUIRE(shell("shiftwork schema jsonl " + input + " -o " + types).status == 0);
  for (std::string to : {"jsonl", "csv"}) {
    std::string common = fmt::format("jsonl {} --to {}", input, to), joined;
    for (std::string shard : {"1/2", "2/2"})
      joined += parsed(fmt::format("{} --types @{} --shard {}", common, types, shard));
    CHECK(joined == parsed(common + " --types auto"));
  }
  Outcome unknown = shell("shiftwork parse jsonl --types @" + types, "{\"new\":1}\n");
  CHECK(unknown.status == 1);
  CHECK(unknown.err.find("the types have no field 'new'") != std::string::npos);
  CHECK(shell("shiftwork parse jsonl --types @" + input).status == 2);
}

}  // namespace shiftwork::test
