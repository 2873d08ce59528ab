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
  for (auto [text, records] : cases) CHECK(filled_fields(parse_inferred(text).output) == filled_fields(records));
}

TEST_CASE("inference finds where a header ends") {
  struct Case {
    const char *layout, *fields;  // {0} is a level, {1} a number and {2} the message
  };
  const Case cases[] = {
      {"{0}:shop.cart:{2}", R"("level":"INFO","logger":"shop.cart")"},
      {"T-{1}::{0}::2024-05-17 10:05:03::{1}::db::{2}",
       R"("field_1":"T-1","level":"INFO","time":"2024-05-17 10:05:03","field_2":1,"logger":"db")"},
      {"2024-05-17 10:05:03-db-{0}-{2}", R"("time":"2024-05-17 10:05:03","logger":"db","level":"INFO")"},
      {"2024-05-17 10:05:03 - db.py[{0}]: {2}", R"("time":"2024-05-17 10:05:03","file":"db.py","level":"INFO")"},
      {"2024-05-17 10:05:03 *{0}* {2}", R"("time":"2024-05-17 10:05:03","level":"INFO")"},
      {"2024-05-17 10:05:03 {0} {1} --- [main] a.B : {2}",
       R"("time":"2024-05-17 10:05:03","level":"INFO","pid":1,"thread":"main","logger":"a.B")"},
      {"[W 240517 10:05:03 db:{1}] {2}", R"("level":"W","time":"240517 10:05:03","logger":"db:1")"},
      {"[17-May-2024 10:05:03 UTC] PHP Fatal error:  {2}",
       R"("time":"2024-05-17T10:05:03Z","field_1":"PHP","level":"Fatal error")"},
      {"2024-05-17 10:05:03 a.B run\n{0}: {2}",
       R"("time":"2024-05-17 10:05:03","logger":"a.B","field_1":"run","level":"INFO")"},
      {"2024-05-17 10:05:03 db=,user=u{1},app=a {0}: {2}",
       R"("time":"2024-05-17 10:05:03","user":"u1","app":"a","level":"INFO")"},
      {"10:05AM {0} {2}", R"("time":"10:05AM","level":"INFO")"},
      {"2024-05-17 10:05: {2}", R"("time":"2024-05-17 10:05")"},
      {"@400000006647200012345678 {2}", R"("time":"@400000006647200012345678")"},
  };
  for (const Case& test : cases) {
    std::string text;
    int number = 0;
    for (const char* message : {"Opened the cart", "Error: no stock", "sent it to a|b", "Closed it again"}) {
      text += fmt::format(fmt::runtime(test.layout), number % 2 == 0 ? "INFO" : "ERROR", number + 1, message) + "\n";
      ++number;
    }
    Parsed parsed = parse_inferred(text);
    CHECK(filled_fields(parsed.output).at(0) ==
          filled_fields(fmt::format(R"({{{},"message":"Opened the cart"}})", test.fields))[0]);
    CHECK(parsed.stats.accepted == 4);
  }
}

TEST_CASE("a mark that some lines lack moves no value into another field") {
  std::string requests, events;
  for (int i = 0; i < 10; ++i) {
    requests += fmt::format("2024-05-17 10:05:03 192.0.2.7 GET /{} {} 443 200\n", i, i < 8 ? "-" : "q=1");
    events += fmt::format("2024-05-17 10:05:03 [INF] {}\n", i < 8 ? "shop.cart - cid:3 - ping" : "Server is ready");
  }
  CHECK(parse_inferred(requests).output.find(R"("path":"/0","field_1":null,"field_2":443,)") != std::string::npos);
  CHECK(parse_inferred(events).output.ends_with("\"message\":\"Server is ready\"}\n"));
}

TEST_CASE("rows with quoted cells are split as CSV") {
  Parsed parsed = parse_inferred(
      "2024-05-17 10:05:03 UTC,,7,LOG,\"it is \"\"up\"\", at last\",\n"
      "2024-05-17 10:05:04 UTC,\"ada\",,ERROR,\"no such table\n2024-05-17 10:05:05, he said\",psql\n");
  CHECK(
      parsed.output ==
      R"({"time":"2024-05-17T10:05:03Z","field_1":null,"field_2":7,"level":"LOG","message":"it is \"up\", at last","field_3":null})"
      "\n"
      R"({"time":"2024-05-17T10:05:04Z","field_1":"ada","field_2":null,"level":"ERROR",)"
      R"("message":"no such table\n2024-05-17 10:05:05, he said","field_3":"psql"})"
      "\n");
}

TEST_CASE("a name before the level may hold spaces") {
  Parsed parsed = parse_inferred("10:05:03 main INFO Up now\n10:05:04 Raft thread 2 WARN Lost an INFO line\n");
  CHECK(parsed.output.ends_with(R"("thread":"Raft thread 2","level":"WARN","message":"Lost an INFO line"})"
                                "\n"));
}

TEST_CASE("what follows the usual fields of an access log is split too") {
  const std::string line = R"(192.0.2.7 - ada [17/May/2024:10:05:03 +0000] "GET / HTTP/1.1" 200 5 "-" "curl")";
  CHECK(infer_text(line + "\n" + line + "\n").builtin == "access-log");
  Parsed parsed = parse_inferred(line + " 0.25 [shop]\n" + line + " 1.5 [cart]\n");
  CHECK(parsed.output.ends_with(R"("agent":"curl","field_1":1.5,"field_2":"cart"})"
                                "\n"));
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
