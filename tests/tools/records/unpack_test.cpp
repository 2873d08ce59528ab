#include "tests/tools/parse/parsing.h"

namespace shiftwork::test {
namespace {

TEST_CASE("--unpack puts a field's record in its place") {
  std::string_view input = R"({"a":[1],"log":"{\"n\":1.50,\"m\":\"x=1 y=\\\"a b\\\"\"}\n","z":null}
{"log":"plain"}
{"log":"1\n2"}
{"log":7}
)";
  CHECK(parsed("jsonl --unpack log=jsonl --unpack log.m=logfmt", input) ==
        R"({"a":[1],"log":{"n":1.50,"m":{"x":"1","y":"a b"}},"z":null}
{"log":"plain"}
{"log":"1\n2"}
{"log":7})");
  CHECK(parsed("jsonl --unpack log=jsonl --where 'log.n > 1' --select log.n,a", input) == R"({"log.n":1.50,"a":[1]})");
  check_says(shell("shiftwork parse jsonl --unpack log=jsonl --to none", input), 0, "stays text, in 2 records");
}

TEST_CASE("--unpack keeps the types of the second format, whatever the blocks") {
  std::string line =
      "<13>Jan  5 10:00:00 web nginx: 10.0.0.1 - - [05/Jan/2024:10:00:00 +0100] \"GET /a HTTP/1.1\" 503 7\n";
  std::string wanted = repeated(R"({"host":"web","message.time":"2024-01-05T09:00:00Z","message.status":503})"
                                "\n",
                                50);
  for (const char* flags : {"-j1", "-j3 --block-size 64", "--kernel reference"}) {
    CHECK(parsed(std::string("syslog --unpack message=access-log --select host,message.time,message.status ") + flags,
                 repeated(line, 50)) +
              "\n" ==
          wanted);
  }
  check_says(shell("shiftwork parse syslog --unpack mesage=jsonl", line), 2, "did you mean 'message'?");
  check_says(shell("shiftwork parse syslog --unpack message", line), 2, "FIELD=FORMAT");
}

}  // namespace
}  // namespace shiftwork::test
