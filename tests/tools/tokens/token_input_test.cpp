#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "tests/support/catch.h"
#include "tests/support/files.h"

namespace shiftwork::test {
namespace {

constexpr std::string_view kSums =
    "%token ID PLUS \"+\" MY_BLANK \"a b\"\n%%\ns : %empty | e ;\ne : ID | e PLUS ID | e MY_BLANK | e ' ' ;\n";

// Runs in a folder that holds sums.y.
struct TokenFolder {
  TokenFolder() { dir.write("sums.y", kSums); }
  Outcome run(const std::string& command, std::string_view input = {}) const {
    return shell("cd " + dir.path() + " && " + command, input);
  }
  nlohmann::json json(const std::string& name) const { return nlohmann::json::parse(read_file(dir / name)); }

  TempDir dir;
};

bool mentions(const Outcome& outcome, std::string_view text) { return outcome.err.find(text) != std::string::npos; }

}  // namespace

TEST_CASE("names take aliases, quoted blanks, CRLF and the empty sentence") {
  Outcome outcome = TokenFolder().run("shiftwork parse sums.y --to reductions", "ID\t\"+\"  ID\r\n\nID \"a b\" ' '");
  CHECK(outcome.out == "{\"reductions\":[3,4,2]}\n{\"reductions\":[1]}\n{\"reductions\":[3,5,6,2]}\n");
  CHECK(outcome.status == 0);
}

TEST_CASE("a reject of token input is located") {
  TokenFolder folder;
  auto reject_of = [&](const std::string& line) {
    CHECK(folder.run("shiftwork parse sums.y --to none --rejects r.json", "ID\n" + line + "\nID\n").status == 1);
    nlohmann::json reject = folder.json("r.json");
    CHECK(reject["line"] == 2);
    CHECK(reject["text"] == line);
    CHECK(reject["offset"] == reject["column"].get<int>() + 2);
    return nlohmann::json{reject["token_index"], reject["column"], reject["message"], reject["expected"]}.dump();
  };
  CHECK(reject_of("ID PLUS  PLUS") == R"([2,10,"unexpected PLUS",["ID"]])");
  CHECK(reject_of("ID PLUS") == R"([2,8,"unexpected end of record",["ID"]])");
  CHECK(reject_of("ID PLUS what") == R"([2,9,"unknown token name what",["ID"]])");
  CHECK(reject_of("PLUS what") == R"([0,1,"unexpected PLUS",["$end","ID"]])");
}

TEST_CASE("token input gives the same records and rejects however it is read") {
  TokenFolder folder;
  // Another grammar with more tokens, and the same ones in another order, lets bad sentences into a token file.
  std::string others;
  int other_count = GENERATE(1, 300);
  for (int i = 0; i < other_count; ++i) others += " T" + std::to_string(i);
  folder.dir.write("any.y", "%token" + others + " PLUS ID\n%%\ns : %empty | s ID | s PLUS ;\n");
  std::string names;
  for (int i = 0; i < 3000; ++i) {
    names += i % 7 == 0 ? "ID ID" : "ID";
    for (int k = 0; k < (i == 1500 ? 50'000 : i % 9); ++k) names += " PLUS ID";
    names += '\n';
  }
  folder.dir.write("c.txt", names);
  REQUIRE(folder.run("shiftwork tokenize any.y c.txt -o c.tok -j 1").status == 0);
  CHECK(folder.run("cat c.txt | shiftwork tokenize any.y -j 3 --block-size 100 | cmp - c.tok").status == 0);
  CHECK(folder.run("shiftwork tokenize any.y c.tok --to names").out == names);

  std::string input = GENERATE("c.txt", "c.tok");
  std::string limit = GENERATE("", "--max-record-size 2000");
  auto parse = [&](const std::string& flags, const std::string& reader = "") {
    Outcome outcome = folder.run(fmt::format("{} shiftwork parse sums.y --to reductions --rejects r.jsonl {} {} {}",
                                             reader, limit, flags, reader.empty() ? "< " + input : ""));
    return std::pair(outcome.out, read_file(folder.dir / "r.jsonl"));
  };
  auto expected = parse("--kernel reference -j 1");
  CHECK(std::ranges::count(expected.second, '\n') == (limit.empty() ? 429 : 430));
  CHECK((parse("-j 3 --block-size 257") == expected));
  CHECK((parse("-j 2 --block-size 1000 --table-encoding coloring", "gzip -1 <" + input + " |") == expected));
  folder.run(fmt::format("shiftwork parse sums.y --to none --rejects r.jsonl {} <{}", limit, input));
  CHECK((read_file(folder.dir / "r.jsonl") == expected.second));
  CHECK((folder
             .run(fmt::format("for k in 1 2 3; do shiftwork parse sums.y {} {} --to reductions --shard $k/3; done",
                              input, limit))
             .out == expected.first));
}

TEST_CASE("limits stop token input at the right sentence, and many rejects all come out") {
  TokenFolder folder;
  std::string names;
  for (int i = 0; i < 9000; ++i) names += "ID PLUS ID\nPLUS\n";
  auto counts = [&](const std::string& flags) {
    folder.run("shiftwork parse sums.y --to none --stats-json s.json " + flags, names);
    nlohmann::json stats = folder.json("s.json");
    return nlohmann::json{stats["accepted"], stats["rejected"], stats["tokens"]}.dump();
  };
  CHECK(counts("") == "[9000,9000,36000]");
  CHECK(counts("--limit 5") == "[5,4,19]");
}

TEST_CASE("a token file that is damaged, cut short or of another grammar is an error") {
  TokenFolder folder;
  REQUIRE(folder.run("shiftwork generate sums.y --tokens 40000 -o c.tok").status == 0);
  std::string bytes = read_file(folder.dir / "c.tok");
  std::string command =
      GENERATE("shiftwork parse sums.y bad.tok --to none", "cat bad.tok | shiftwork parse sums.y --to none");
  auto refused = [&](const std::string& content) {
    folder.dir.write("bad.tok", content);
    Outcome outcome = folder.run(command);
    return outcome.status == 2 && mentions(outcome, "damaged token file");
  };
  CHECK_FALSE(refused(bytes));
  constexpr size_t kStoredChunk = (16 << 10) + 16;
  size_t header = 24 + static_cast<uint8_t>(bytes[12]);
  for (size_t size :
       {size_t{10}, header - 1, header, header + kStoredChunk, header + kStoredChunk + 5, bytes.size() - 1}) {
    CAPTURE(size);
    CHECK(refused(bytes.substr(0, size)));
  }
  for (size_t index : {size_t{20}, size_t{30}, bytes.size() / 2, bytes.size() - 1}) {
    CAPTURE(index);
    CHECK(refused(std::string(bytes).replace(index, 1, 1, static_cast<char>(bytes[index] ^ 1))));
  }
  CHECK(refused(bytes + "x"));

  Outcome other = folder.run("shiftwork parse jsonl c.tok");
  CHECK(other.status == 2);
  CHECK(mentions(other, "c.tok: made for another grammar: this one has no token "));
}

TEST_CASE("on token input a token's value is its name") {
  TokenFolder folder;
  folder.dir.write("pair.lr", "%token N /[0-9]+/ as int\n%%\npair : left=N ',' right=rest ;\nrest : N N ;\n");
  CHECK(folder.run("shiftwork parse pair.lr --from names", "N ',' N N\n").out ==
        "{\"left\":\"N\",\"right\":\"N N\"}\n");
}

TEST_CASE("attribute rules run on tokens unless they need their text") {
  TokenFolder folder;
  folder.dir.write("sum.lr", "%token N /[0-9]/ as int\n%%\ns : N { $$.v = $1.value; } ;\n");
  Outcome skipped = folder.run("shiftwork tokenize sum.lr -o n.tok && shiftwork parse sum.lr n.tok", "7\n");
  CHECK(skipped.out == "{\"v\":null}\n");
  CHECK(mentions(skipped, "they were not run"));
  folder.dir.write("count.lr", "%%\ns : /a b/ { $$.n = 1; } | s /a b/ { $$.n = $1.n + 1; } ;\n");
  CHECK(folder.run("shiftwork parse count.lr --from names", "/a b/ /a b/\n").out == "{\"n\":2}\n");
}

TEST_CASE("trace reads files as parse does") {
  Outcome outcome = shell(R"(printf '1\r \r2\r' | gzip | shiftwork trace expression | grep -c accept)");
  CHECK(outcome.out == "2\n");
}

}  // namespace shiftwork::test
