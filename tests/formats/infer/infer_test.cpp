#include <fmt/format.h>

#include "tests/formats/infer/inferring.h"

namespace shiftwork::test {

TEST_CASE("inference splits and names the fields of a log") {
  const std::pair<const char*, const char*> cases[] = {
      {"2024-05-17 10:05:03,120 - shop.cart - INFO - Added item 4\n2024-05-17 10:05:04,007 - db - ERROR - Lost - "
       "again\n  at x\n",
       R"({"time":"2024-05-17 10:05:03,120","logger":"shop.cart","level":"INFO","message":"Added item 4"})"
       "\n"
       R"({"time":"2024-05-17 10:05:04,007","logger":"db","level":"ERROR","message":"Lost - again\n  at x"})"},
      {"[10:05:03] [Server thread/INFO]: Ada joined\n[10:05:09] [main/WARN]: [x] is late\n",
       R"({"time":"10:05:03","thread":"Server thread","level":"INFO","message":"Ada joined"})"
       "\n"
       R"({"time":"10:05:09","thread":"main","level":"WARN","message":"[x] is late"})"},
      {"17/05/2024 10:05:03 +0200|007|a b||0.5\n18/05/2024 10:05:03 +0200|012|c|4|-\n",
       R"({"time":"2024-05-17T08:05:03Z","field_1":"007","field_2":"a b","field_3":null,"field_4":0.5})"
       "\n"
       R"({"time":"2024-05-18T08:05:03Z","field_1":"012","field_2":"c","field_3":4,"field_4":null})"},
      {"\x1B[2m2024-05-17T10:05:03Z\x1B[0m \x1B[32mINFO\x1B[0m Up now\n\x1B[2m2024-05-17T10:05:04Z\x1B[0m "
       "\x1B[33mWARN\x1B[0m Down again\n",
       R"({"time":"2024-05-17T10:05:03Z","level":"INFO","message":"Up now"})"
       "\n"
       R"({"time":"2024-05-17T10:05:04Z","level":"WARN","message":"Down again"})"},
      {"2024/05/17 10:05:03 Login failed for user: ada\n2024/05/17 10:05:04 Login failed for user: bob\n",
       R"({"time":"2024/05/17 10:05:03","message":"Login failed for user: ada"})"
       "\n"
       R"({"time":"2024/05/17 10:05:04","message":"Login failed for user: bob"})"},
  };
  for (auto [text, records] : cases) CHECK(parse_inferred(text).output == std::string(records) + "\n");
}

TEST_CASE("a date whose order the sample does not settle stays as typed") {
  const std::string text = "03/04/2024 10:05:03 +0000 INFO up\n03/05/2024 10:05:03 +0000 WARN down\n";
  CHECK(infer_text(text).doubt.starts_with("time: the order of the date is unclear"));
  CHECK(parse_inferred(text).output.starts_with(R"({"time":"03/04/2024 10:05:03 +0000",)"));
}

TEST_CASE("a built-in format is taken where it splits the header fully") {
  CHECK(infer_text("May  7 10:05:03 web1 sshd[27]: Accepted key\nMay  7 10:05:04 web1 cron: ran\n").builtin ==
        "syslog");
  CHECK(infer_text("{\"time\":\"2024-05-17 10:05:03\",\"a\":1}\n{\"time\":\"2024-05-17 10:05:04\"}\n").builtin ==
        "jsonl");
  CHECK(infer_text("2024-05-17 10:05:03,120 INFO [a.b.C] (pool-1) Up\n2024-05-17 10:05:04,120 WARN [a.D] (main) Down\n")
            .builtin.empty());
}

TEST_CASE("text without structure is refused") {
  for (const char* text : {"It was late when we left.\nNobody said much on the way\nand the rain went on.\n",
                           "int main() {\n  return 0;\n}\nvoid f();\n", "\n \n"}) {
    CHECK_THROWS_AS(infer_text(text), Error);
  }
}

TEST_CASE("the sample is spread over the input") {
  std::string text;
  for (int i = 0; i < 1600; ++i) {
    text += fmt::format("{:02}/03/2024 10:05:03 +0000 Step {} {}\n", 1 + i / 110, i, std::string(200, 'x'));
  }
  CHECK(infer_text(text).grammar.find(R"(time("%d/%m/%Y %T %z"))") != std::string::npos);
}

}  // namespace shiftwork::test
