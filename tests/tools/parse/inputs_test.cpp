#include "tests/tools/parse/parsing.h"

namespace shiftwork::test {
namespace {

TEST_CASE("folders are read in the order of their names, without hidden files") {
  TempDir dir;
  CHECK(shell_in(dir, R"(mkdir -p logs/a logs/.git; echo 3 >logs/b; echo 1 | gzip >logs/a/x; echo 2 >logs/a/y
                         echo 9 >logs/.git/z; echo 9 >logs/.z; : >logs/empty
                         echo 4 | shiftwork parse jsonl logs - <(echo 5))")
            .out == "1\n2\n3\n4\n5\n");
  check_says(shell_in(dir, "mkdir none; shiftwork parse jsonl none"), 2, "has no files");
}

TEST_CASE("more files than descriptors") {
  TempDir dir;
  for (int i = 0; i < 300; ++i) dir.write(std::to_string(i), "{\"a\":1}\n");
  for (const std::string before : {"", "gzip *; "}) {
    Outcome outcome = shell_in(dir, before + "ulimit -n 64; shiftwork parse jsonl . -j2 --to csv | uniq");
    CHECK(outcome.out == "a\n1\n");
    check_says(outcome, 0, "300 records accepted");
  }
}

TEST_CASE("truncated gzip input gives its records, and then an error") {
  TempDir dir;
  Outcome outcome = shell_in(dir, "seq 100000 | gzip | head -c 100000 >cut.gz; shiftwork parse jsonl cut.gz");
  check_says(outcome, 2, "cut.gz");
  check_says(outcome, 2, "truncated");
  CHECK(outcome.out.starts_with("1\n2\n"));
  CHECK(outcome.out.size() > 200'000);
  CHECK(shell_in(dir, "shiftwork parse jsonl cut.gz --to csv").out.size() > 200'000);
  CHECK(shell_in(dir, "shiftwork parse jsonl cut.gz -o out.jsonl; ls").out == "cut.gz\n");
}

TEST_CASE("encodings") {
  CHECK(parsed("logfmt --input-encoding cp1252", "a=\x80\xE9") == R"({"a":"€é"})");
  CHECK(parsed("logfmt --input-encoding Latin-1",
               "\xEF\xBB\xBF"
               "a=é") == R"({"a":"é"})");
  Outcome outcome = shell("shiftwork parse logfmt", "a=\xE9\nb=\xE9\n");
  CHECK(outcome.out == "{\"a\":\"\\\\xE9\"}\n{\"b\":\"\\\\xE9\"}\n");
  check_says(outcome, 0, "--input-encoding");
  check_says(shell("shiftwork parse jsonl", "\"\xE9\"\n"), 1, "--input-encoding");
  check_says(shell("shiftwork parse logfmt --input-encoding klingon"), 2, "unknown encoding 'klingon'");
  check_says(shell("shiftwork parse csv", "PK\x03\x04..."), 2, "zip archive");
}

TEST_CASE("offsets count a byte-order mark") {
  std::string reject = shell("shiftwork parse jsonl --rejects -", "\xEF\xBB\xBF[x]\n").out;
  CHECK(reject.find(R"("line":1,"column":2,"offset":4,)") != std::string::npos);
}

TEST_CASE("odd sizes: nothing, NUL runs, a cut line, a line far larger than a block") {
  CHECK(parsed("access-log", "").empty());
  CHECK(parsed("logfmt", "a=1\n" + std::string(5000, '\0') + "b=2\n") == "{\"a\":\"1\"}\n{\"b\":\"2\"}");
  check_says(shell("shiftwork parse jsonl", "[1]\n[2"), 1, "1 record accepted, 1 reject");
  const std::string large = "1\n\"" + std::string(300'000, 'x') + "\"\n2";
  CHECK(parsed("jsonl --block-size 1K", large) == large);
  CHECK(shell("shiftwork parse jsonl --max-record-size 1K", large).out == "1\n2\n");
}

TEST_CASE("a file that changes while it is read") {
  // The reader of the output holds the run up until the file has changed.
  auto run_with = [](const std::string& change) {
    TempDir dir;
    return shell_in(dir, "seq 1000000 1400000 >in; shiftwork parse jsonl in -j1 --block-size 4K | { read -r; " +
                             change + "; grep -c 1400000; }; exit ${PIPESTATUS[0]}");
  };
  Outcome grown = run_with("seq 5 >>in");
  CHECK(grown.status == 0);
  CHECK(grown.out == "1\n");
  check_says(run_with("truncate -s 2400000 in"), 2, "in: the file shrank");
}

TEST_CASE("a limit ends the run though the pipe stays open") {
  TempDir dir;
  Outcome outcome = shell_in(dir, R"(mkfifo in; exec 3<>in; seq 30000 >&3 &
                                     timeout 20 shiftwork parse jsonl in --limit 2 --block-size 1K -j1; status=$?
                                     kill $! 2>/dev/null; exit $status)");
  CHECK(outcome.out == "1\n2\n");
  CHECK(outcome.status == 0);
}

TEST_CASE("a pipe is sampled and then read whole") {
  CHECK(shell("seq 30000 | sed 's/^/n=/' | shiftwork parse logfmt --to csv --select n --block-size 1K | sed -n '2p;$p'")
            .out == "1\n30000\n");
}

TEST_CASE("auto names a file that fits where a folder starts with notes") {
  TempDir dir;
  Outcome outcome = shell_in(dir, R"(mkdir logs; echo 'Read me.' >logs/README; : >logs/a.log; echo '{"a":1}' >logs/b.log
                                     printf '\3757zXZ\000 not readable' >logs/a.log.xz
                                     shiftwork parse auto logs)");
  check_says(outcome, 2, "no built-in format fits logs/README");
  check_says(outcome, 2, "logs/b.log fits jsonl");
}

TEST_CASE("auto explains itself, and a wrong format gets a suggestion") {
  Outcome unknown = shell("shiftwork parse auto", "192.0.2.1 - - [17/May/2015:10:05:03 +0000] GET, more\n");
  check_says(unknown, 2, "the closest is access-log, which fails at line 1");
  check_says(shell("shiftwork parse auto", "Some words.\nAnd more words.\n"), 2, "no built-in format fits");
  check_says(shell("shiftwork parse auto"), 2, "empty");
  check_says(shell("shiftwork parse auto", "{\"a\":1}\n"), 0, "as jsonl");
  check_says(shell("shiftwork parse auto --to none", "{\"a\":[\n" + repeated("1,\n", 50'000) + "1]}"), 0, "as json\n");
  check_says(shell("shiftwork parse auto --to none", "[" + repeated("{\"a\":1},", 20'000) + "1]"), 0, "as json\n");
  check_says(shell("shiftwork parse auto --to none", repeated("[1,2]\n", 3)), 0, "as jsonl");
  check_says(shell("shiftwork parse jsonl", read_file("corpora/syslog/sample.log")), 1, "try 'shiftwork parse syslog'");
  check_says(shell("shiftwork parse syslog corpora/csv/sample.csv"), 1, "try 'shiftwork parse csv'");
}

TEST_CASE("a first line of any length has its real line end") {
  for (const std::string end : {"\n", "\r\n", "\r"}) {
    std::string row = repeated("1,", 40'000).append("2").append(end);
    CHECK(parsed("csv --with-source --select last,line",
                 repeated("a,", 40'000).append("last").append(end) + repeated(row, 2)) ==
          "{\"last\":\"2\",\"line\":2}\n{\"last\":\"2\",\"line\":3}");
  }
  CHECK(parsed("auto --select n", repeated(R"({"n":1,"a":")" + repeated("x", 70'000) + "\"}\n", 2)) ==
        "{\"n\":1}\n{\"n\":1}");
}

TEST_CASE("a lone CR ends comments, in grammars and in statements") {
  TempDir dir;
  std::string grammar = dir.write("g.lr", "// words\r%records ending ';'\r%skip /#.*\\n/\r%%\rs : w='a' ;\r");
  CHECK(parsed(grammar, "# one\ra;# two\ra;") == "{\"w\":\"a\"}\n{\"w\":\"a\"}");
  CHECK(parsed("sql --select tables", "-- all\rSELECT * FROM t;\r") == R"({"tables":["t"]})");
  CHECK(parsed(dir.write("G.Y", "%%\rs : 'a' { act(); } ;\r"), "'a'") == R"({"text":"'a'"})");
}

TEST_CASE("links to folders are followed, and no folder is read twice") {
  TempDir dir;
  CHECK(shell_in(dir, R"(mkdir -p logs/z other; echo 1 >other/x; echo 2 >logs/z/x
                         ln -s ../other logs/b; ln -s z logs/a; ln -s .. logs/z/up; shiftwork parse jsonl logs)")
            .out == "1\n2\n");
}

TEST_CASE("source fields hide no key of a record") {
  const std::string record = R"({"file":"main.go","in":{"a":1,"a":2}})";
  CHECK(parsed("jsonl --with-source", record) ==
        R"({"file_2":"main.go","in":{"a":1,"a":2},"file":"<stdin>","line":1})");
  CHECK(parsed("jsonl --with-source --select file,file_2 --to csv", record) == "file,file_2\n<stdin>,main.go");
}

TEST_CASE("auto names syslog as the closest to a log that starts like one") {
  check_says(shell("shiftwork parse auto", "May  7 10:05:03 h a: x y\nmore of it\nand more of it\n"), 2,
             "closest is syslog");
}

}  // namespace
}  // namespace shiftwork::test
