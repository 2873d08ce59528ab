#include <nlohmann/json.hpp>

#include "tests/tools/parse/parsing.h"

namespace shiftwork::test {
namespace {

TEST_CASE("usage errors say what was meant") {
  check_says(shell("shiftwork prase"), 2, "did you mean 'parse'?");
  check_says(shell("shiftwork parse"), 2, "FORMAT is required");
  check_says(shell("shiftwork parse acess-log"), 2, "did you mean 'access-log'?");
  check_says(shell("shiftwork parse csv --selct a"), 2, "did you mean '--select'?");
  check_says(shell("shiftwork parse csv --to parqet"), 2, "did you mean 'parquet'?");
  check_says(shell("shiftwork parse access-log --select staus"), 0, "did you mean 'status'?");
  check_says(shell("shiftwork parse csv --select nmae", "name\nx\n"), 0, "did you mean 'name'?");
  check_says(shell("shiftwork parse csv --block-size 63"), 2, "at least 64");
  check_says(shell("shiftwork parse csv --limit -1"), 2, "whole number");
  check_says(shell("shiftwork parse csv --shard 3/2"), 2, "K/N");
  check_says(shell("shiftwork parse csv -o"), 2, "--output");
}

TEST_CASE("every command has help with examples") {
  Outcome outcome =
      shell(R"(shiftwork --help | sed -n '/^Commands/,/^$/s/^  \([a-z]\+\) .*/\1/p' | while read -r name; do
                               shiftwork "$name" --help | sed '1,/^Examples:/d' | grep -q "shiftwork $name" && echo "$name" || exit
                             done)");
  CHECK(outcome.status == 0);
  CHECK(outcome.out.starts_with("parse\n"));
}

TEST_CASE("a failed run names the cause and leaves the output as it was") {
  TempDir dir;
  dir.write("in", "1\nx\n");
  dir.write("out", "old");
  dir.write("bad.lr", "%token A /a/\n%%\ns : A B ;\n");
  dir.write("conflict.lr", "%%\ne : e '+' e | 'x' ;\n");
  check_says(shell_in(dir, "shiftwork parse jsonl in missing -o out"), 2, "missing: No such file");
  check_says(shell_in(dir, "shiftwork parse missing.lr in -o out"), 2, "missing.lr: No such file");
  check_says(shell_in(dir, "shiftwork parse jsonl in -o none/out"), 2, "none/out: No such file");
  check_says(shell_in(dir, "shiftwork parse jsonl in -o /dev/full"), 2, "No space left");
  check_says(shell_in(dir, "shiftwork parse jsonl in -o out --rejects /dev/full"), 2, "No space left");
  check_says(shell_in(dir, "ulimit -f 8; seq 99999 | shiftwork parse jsonl -o out"), 2, "File too large");
  check_says(shell_in(dir, "shiftwork parse bad.lr in -o out"), 2, "  s : A B ;\n        ^\n");
  check_says(shell_in(dir, "shiftwork parse conflict.lr in -o out"), 2, "conflict");
  check_says(shell_in(dir, "shiftwork compile conflict.lr -o out"), 1, "conflict");
  check_says(shell_in(dir, "shiftwork parse jsonl in -o out --max-rejects 0 --rejects kept"), 2, "--max-rejects 0");
  CHECK(read_file(dir / "out") == "old");
  CHECK(nlohmann::json::parse(read_file(dir / "kept"))["text"] == "x");
  CHECK(shell_in(dir, "ls -A").out == "bad.lr\nconflict.lr\nin\nkept\nout\n");
}

TEST_CASE("compiled tables serve as a format, unless they are damaged") {
  TempDir dir;
  CHECK(
      shell_in(dir, "shiftwork compile csv -o t.lrt; mv t.lrt t; printf 'a;b\\n1;2' | shiftwork parse t --method lalr")
          .out == "{\"a\":\"1\",\"b\":\"2\"}\n");
  std::string tables = read_file(dir / "t");
  dir.write("cut.lrt", tables.substr(0, tables.size() / 2));
  tables[tables.size() / 2] ^= 1;
  dir.write("flipped.lrt", tables);
  dir.write("empty.lrt", "");
  for (const std::string name : {"cut.lrt", "flipped.lrt", "empty.lrt"}) {
    check_says(shell_in(dir, "shiftwork parse " + name), 2, name);
  }
}

TEST_CASE("an output is never an input, nor another output") {
  TempDir dir;
  dir.write("in", "1\n");
  for (const std::string outputs :
       {"in -o in", "link -o ./in", "in --rejects link", "<in --stats-json in", ". -o in", "in >>in"}) {
    check_says(shell_in(dir, "ln -sf in link; shiftwork parse jsonl " + outputs), 2, "would overwrite the input");
  }
  check_says(shell_in(dir, "shiftwork parse jsonl in -o new --rejects ./new"), 2, "the same file");
  CHECK(read_file(dir / "in") == "1\n");
}

TEST_CASE("running out of memory is an error like any other") {
  // A sanitizer cannot start under a limit on the address space.
  if (shell("ulimit -v 400000; shiftwork --version").status != 0) return;
  check_says(shell("ulimit -v 400000; tr '\\0' a </dev/zero | shiftwork parse logfmt -j1 --max-record-size 1G"), 2,
             "out of memory");
}

TEST_CASE("a closed pipe ends quietly") {
  Outcome outcome = shell("yes 1 | shiftwork parse jsonl | head -1; exit ${PIPESTATUS[1]}");
  CHECK(outcome.out == "1\n");
  CHECK(outcome.err.empty());
  CHECK(outcome.status == 0);
}

TEST_CASE("a signal leaves no trace") {
  for (auto [name, number] : {std::pair<std::string, int>{"INT", 2}, {"TERM", 15}}) {
    TempDir dir;
    // Once the pipe has taken all this, the run is under way.
    Outcome outcome = shell_in(dir, R"(set -m; echo old >out; mkfifo in
        shiftwork parse jsonl in -o out --rejects bad & exec 3>in; seq 900000 >&3; kill -)" +
                                        name + " $!; wait $!");
    CHECK(outcome.status == 128 + number);
    CHECK(shell_in(dir, "ls -A; cat out").out == "in\nout\nold\n");
  }
}

TEST_CASE("output goes into a FIFO and through a link") {
  TempDir dir;
  dir.write("in", "1\n");
  CHECK(shell_in(dir, "mkfifo f; shiftwork parse jsonl in -o f & cat f; wait; test -p f && echo kept").out ==
        "1\nkept\n");
  CHECK(shell_in(dir, "ln -s real link; shiftwork parse jsonl in -o link; readlink link; cat real").out == "real\n1\n");
  CHECK(shell_in(dir, "shiftwork parse jsonl in -o out.CSV.gz; gzip -dc out.CSV.gz").out == "value\n1\n");
}

TEST_CASE("messages show control characters as text") {
  Outcome outcome = shell("shiftwork parse jsonl", "[\"é\", \x1B[2J\xC2\x9B]\n");
  check_says(outcome, 1, "  [\"é\", \\x1B[2J\\xC2\\x9B]\n        ^\n");
  CHECK(outcome.err.find('\x1B') == std::string::npos);
}

TEST_CASE("stats") {
  auto stats = nlohmann::json::parse(
      shell("taskset -c $(cut -d' ' -f39 /proc/self/stat) shiftwork parse jsonl --to none --stats-json -", "1\n2\nx\n")
          .out);
  CHECK(stats["records"] == 3);
  CHECK(stats["accepted"] == 2);
  CHECK(stats["bytes"] == 6);
  CHECK(stats["threads"] == 1);
  CHECK(stats["phases"]["load"] > 0);
}

TEST_CASE("the output stays as it was when the stats cannot be written") {
  TempDir dir;
  CHECK(shell_in(dir, "echo old >out; echo 1 | shiftwork parse jsonl -o out --stats-json /dev/full; echo $?; cat out")
            .out == "2\nold\n");
}

TEST_CASE("no file is named for a compression that it lacks") {
  TempDir dir;
  for (const char* command : {"parse jsonl -o x.csv.bz2", "parse jsonl --rejects x.gz", "generate jsonl -o x.zst"}) {
    check_says(shell_in(dir, std::string("shiftwork ") + command), 2, "only as .gz or .zst");
  }
}

}  // namespace
}  // namespace shiftwork::test
