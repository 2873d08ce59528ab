#include <sys/xattr.h>

#include <filesystem>

#include "tests/tools/parse/parsing.h"
#include "tools/cli/huge_pages.h"

namespace shiftwork::test {
namespace {

TEST_CASE("-o FOLDER/ cuts at the same records whatever the threads and blocks") {
  TempDir dir;
  std::string rows;
  for (int i = 0; i < 900; ++i) rows += std::to_string(i) + ",\"a\n\"\"b" + std::string(i % 17, '\n') + "\"\n";
  dir.write("in.csv", "n,\"t\nx\"\n" + rows);
  Outcome outcome = shell_in(dir, R"(set -e
    for to in jsonl csv; do
      shiftwork parse -q csv in.csv --to $to --part-size 50 -o one/ -j1
      shiftwork parse -q csv in.csv --to $to --part-size 50 -o many/ -j4 --block-size 300
    done
    diff -r one many
    shiftwork parse -q csv in.csv >whole
    test -e one/part-00300.jsonl
    cat one/*.jsonl | cmp - whole
    shiftwork parse -q csv one/*.csv | cmp - whole
    shiftwork parse -q csv in.csv -o one/
    ls -A one | grep -v csv)");
  INFO(outcome.err);
  CHECK(outcome.status == 0);
  CHECK(outcome.out == "part-00001.jsonl\n");
  check_says(shell_in(dir, "shiftwork parse jsonl one/*.jsonl -o one/"), 2, "would replace the input");
}

TEST_CASE("a run that fails leaves no parts, and shards do not share names") {
  TempDir dir;
  dir.write("in", repeated("[1]\n", 100) + "x\n");
  CHECK(shell_in(dir, "shiftwork parse jsonl in -o out/ --part-size 9 --max-rejects 0").status == 2);
  CHECK_FALSE(std::filesystem::exists(dir / "out"));
  CHECK(shell_in(dir, "for k in 1 2; do shiftwork parse jsonl in -o out/ --shard $k/2; done; ls out").out ==
        "part-00001-00001.jsonl\npart-00002-00001.jsonl\n");
}

TEST_CASE("a replaced file keeps its access list") {
  // The owner and user 1234 may read and write; the group and others may not.
  constexpr char kList[] =
      "\2\0\0\0"
      "\1\0\6\0\377\377\377\377"
      "\2\0\6\0\322\4\0\0"
      "\4\0\0\0\377\377\377\377"
      "\20\0\6\0\377\377\377\377"
      "\40\0\0\0\377\377\377\377";
  constexpr const char* kName = "system.posix_acl_access";
  std::string list(kList, sizeof kList - 1), kept(list.size(), '\0');
  TempDir dir;
  std::string path = dir.write("out", "old");
  if (setxattr(path.c_str(), kName, list.data(), list.size(), 0) != 0)
    return say_skipped("the temporary folder has no access lists");
  parsed("jsonl -o " + path, "1\n");
  CHECK(read_file(path) == "1\n");
  getxattr(path.c_str(), kName, kept.data(), kept.size());
  CHECK(kept == list);
}

TEST_CASE("large pages are not asked for where the host has set some aside") {
  TempDir dir;
  dir.write("nr_hugepages", "0\n");
  CHECK_FALSE(cli::host_reserves_huge_pages(dir.path()));
  dir.write("nr_hugepages", "128\n");
  CHECK(cli::host_reserves_huge_pages(dir.path()));
}

}  // namespace
}  // namespace shiftwork::test
