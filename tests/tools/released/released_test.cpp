// What releases wrote, named and offered. The fixtures were made by their programs, and never change.
#include <fmt/format.h>

#include <sstream>

#include "tests/tools/parse/parsing.h"

namespace shiftwork::test {
namespace {

const std::string kReleased = "tests/fixtures/v1/";

TEST_CASE("tables that the first release compiled give its records") {
  for (const char* format : {"csv", "jsonl", "xml", "logfmt"}) {
    for (const char* flags : {"", "--kernel reference", "--table-encoding dense", "--method lalr"}) {
      std::string stem = kReleased + format;
      CHECK(parsed(fmt::format("{0}.lrt {0}.txt {1}", stem, flags), "") + "\n" == read_file(stem + ".out"));
    }
  }
  CHECK(parsed(kReleased + "csv.lrt --types a:int", "a;b\n1;\"x;y\"\n") == R"({"a":1,"b":"x;y"})");
}

TEST_CASE("tables of version 2 give their records") {
  for (const std::string stem :
       {"tests/fixtures/v2/jsonl", "tests/fixtures/v2/w3c", "tests/fixtures/v2/cri", "tests/fixtures/v2/script"}) {
    for (const char* flags : {"", "--kernel reference"}) {
      CHECK(parsed(fmt::format("{0}.lrt {0}.txt {1}", stem, flags), "") + "\n" == read_file(stem + ".out"));
    }
  }
}

TEST_CASE("every command and flag of the first release remains") {
  std::istringstream lines(read_file(kReleased + "flags.txt"));
  for (std::string command, flags; lines >> command && std::getline(lines, flags);) {
    Outcome help = shell("shiftwork " + command + " --help | tr ',\\n' '  '");
    std::istringstream words(flags);
    for (std::string flag; words >> flag;) {
      INFO(command << " " << flag);
      CHECK(help.out.find(" " + flag + " ") != std::string::npos);
    }
  }
}

TEST_CASE("the formats of the first release keep their fields, and new ones go last") {
  std::istringstream lines(read_file(kReleased + "fields.txt"));
  for (std::string format, fields; lines >> format >> fields;) {
    std::string header =
        shell(fmt::format("shiftwork parse {0} corpora/{0}/sample.* --to csv -q | head -n 1 | tr '\\r\\n' ,,", format))
            .out;
    CHECK_THAT(header, Catch::Matchers::StartsWith(fields + ","));
  }
}

}  // namespace
}  // namespace shiftwork::test
