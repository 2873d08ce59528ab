#include <fmt/format.h>

#include <filesystem>

#include "tests/tools/inputs/cases.h"

namespace shiftwork::test {
namespace {

std::string numbers_up_to(int last) {
  std::string text;
  for (int number = 1; number <= last; ++number) text += std::to_string(number) + "\n";
  return text;
}

TEST_CASE("bzip2, xz and lz4 are read like gzip, and damage to them is an error") {
  TempDir dir;
  for (const std::string tool : {"bzip2", "xz", "lz4"}) {
    if (shell("command -v " + tool).status != 0) {
      say_skipped(tool + " is not installed");
      continue;
    }
    CAPTURE(tool);
    shell_in(dir, "z() { " + tool +
                      " -c; }; (seq 2000 | z; seq 2001 3000 | z) >two; : | z >empty; head -c -9 two >cut\n"
                      "(cat two; echo more) >tail; (head -c 100 two; printf XXXX; tail -c +105 two) >hit");
    Outcome outcome = shell_in(dir, "shiftwork parse jsonl empty two -q && cat two | shiftwork parse jsonl -q");
    CHECK(outcome.status == 0);
    CHECK(outcome.out == repeated(numbers_up_to(3000), 2));
    for (const std::string name : {"cut", "tail", "hit"}) {
      CAPTURE(name);
      check_says(shell_in(dir, "shiftwork parse jsonl " + name), 2, fmt::format("{}: the {} data is", name, tool));
    }
  }
}

// Three members to read, of which one is compressed, among others that are not to be.
constexpr const char* kMakeArchives = R"(mkdir -p in/d in/.git __MACOSX all; echo x >in/.git/h; echo x >__MACOSX/h
seq 1000 >in/a; seq 1001 2000 | gzip >in/d/b.gz; seq 2001 3000 >in/é; ln -s a in/link
tar cf all/1.tar --sort=name in __MACOSX; gzip <all/1.tar >all/2.tgz; rm in/link
python3 -m zipfile -c all/3.zip in __MACOSX
)";

TEST_CASE("each member of an archive is a file") {
  TempDir dir;
  REQUIRE(shell_in(dir, kMakeArchives).status == 0);
  const std::string all = numbers_up_to(3000);
  CHECK(shell_in(dir, "shiftwork parse jsonl all -j 3 --block-size 1K").out == repeated(all, 3));
  CHECK(shell_in(dir, "for k in 1 2 3 4; do shiftwork parse jsonl all --shard $k/4; done").out == repeated(all, 3));
  for (const std::string name : {"all/1.tar", "all/2.tgz", "all/3.zip"}) {
    CAPTURE(name);
    CHECK(shell_in(dir, fmt::format("cat {0} | shiftwork parse jsonl; shiftwork parse jsonl <{0}", name)).out ==
          all + all);
    CHECK(shell_in(dir, "shiftwork parse jsonl --with-source " + name)
              .out.ends_with(R"({"value":3000,"file":")" + name + "/in/é\",\"line\":1000}\n"));
    check_says(shell_in(dir, "head -c -3000 " + name + " | head -c 9000 >cut; shiftwork parse jsonl cut"), 2,
               "truncated");
  }
  check_says(shell_in(dir, "shiftwork parse jsonl all/1.tar -o all/1.tar"), 2, "input");
  check_says(shell_in(dir, "tar cf outer all/1.tar; shiftwork parse jsonl outer"), 2, "outer/all/1.tar is an archive");
  check_says(
      shell_in(dir, "touch '[Content_Types].xml'; python3 -m zipfile -c b.xlsx ?Content*; shiftwork parse csv b.xlsx"),
      2, "workbook");
  CHECK(shell_in(dir, "echo 7 >p; ln p q; tar c p q | shiftwork parse jsonl").out == "7\n7\n");
  CHECK(shell_in(dir, "printf 'a,b\\nx,1\\n' >s; printf 'c;a\\n2;y\\n' >t; tar cz s t | shiftwork parse auto --to csv")
            .out == "a,b,c\nx,1,\ny,,2\n");
}

TEST_CASE("odd inputs") {
  check_cases({{"logfmt", "key=1AY&SY\n", "{'key':'1AY&SY'}"},
               {"csv --input-encoding cp1258", "id,name\n1,Hanoi", "{'id':'1','name':'Hanoi'}"}});
  const std::string sized_falsely = "/sys/devices/system/cpu/online";
  if (!std::filesystem::exists(sized_falsely)) return say_skipped(sized_falsely + " is absent");
  CHECK(parsed("'pattern:%{v}' --to csv " + sized_falsely, "") + "\n" == "v\n" + shell("cat " + sized_falsely).out);
}

}  // namespace
}  // namespace shiftwork::test
