// The central promise for attribute rules, under every kind of %records and into every output.
#include <algorithm>
#include <random>

#include "shiftwork/compile.h"
#include "shiftwork/job.h"
#include "tests/support/catch.h"
#include "tests/support/files.h"
#include "tests/support/parsing.h"

namespace shiftwork::test {
namespace {

struct Framed {
  const char* records;
  std::string head, before, inside, after, tail;  // around the file, around each record, and somewhere in it
};

const Framed kFramings[] = {
    {"line", "", "", " ", "\n", ""},
    {"row", "", "", " \"x\ny\" ", "\n", ""},
    {"starting /#/", "", "#", " \n ", "\n", ""},
    {"ending ';'", "", "", "\n", ";\n", ""},
    {"elements '[' ',' ']'", "[", "", "\n", ",", "last]"},
    {"file", "", "", "\n", "", ""},
};

// Sets and joined texts hold views into the input. With `inherits`, they are computed over a tree.
std::string names_grammar(const Framed& framing, bool inherits) {
  std::string head = std::string("%records ") + framing.records + "\n%skip /[ #]/\n" +
                     (framing.records == std::string("row") ? "" : "%skip /\\n/\n") +
                     "%token NAME /[a-z]+|\"[^\"]*\"/ as unquote('\"') unescape(doubled)\n%%\n";
  std::string require = "require !has($1.set, $2.value) else $2.value + \" twice\"; $$.set = add($1.set, $2.value);";
  if (!inherits) {
    return head +
           "s : l { $$.set = $1.set; $$.all = $1.all; } ;\n"
           "l : NAME { $$.set = add({}, $1.value); $$.all = $1.value; }\n"
           "  | l NAME { " +
           require + " $$.all = $1.all + upper($2.value); } ;";
  }
  return head +
         "s : first=NAME l { $2.seed = $1.value; $$.set = $2.set; $$.all = $2.text; } ;\n"
         "l : %empty { $$.set = add({}, $$.seed); }\n"
         "  | l NAME { $1.seed = $$.seed; " +
         require + " } ;";
}

// Names that differ within a record, and recur between records.
std::string names_record(const Framed& framing, std::mt19937& random) {
  std::string letters = "abcdefgh", record = framing.before;
  std::ranges::shuffle(letters, random);
  for (size_t i = 0, count = 2 + random() % 4; i < count; ++i) {
    record += (i == 1 ? framing.inside : " ") + std::string(1 + random() % 3, letters[i]);
  }
  return record + framing.after;
}

struct Result {
  std::string bytes;  // the output, then the rejects
  uint64_t accepted, rejected;
};

Result run_job(JobOptions options, const std::vector<std::string>& texts, bool piped) {
  static const TempDir dir;
  for (const std::string& text : texts) {
    JobInput& input = options.inputs.emplace_back(JobInput{"input", text});
    if (!piped) continue;
    input.bytes.reset();
    input.read = [&text, sent = size_t{0}](std::span<char> buffer) mutable {
      size_t size = text.copy(buffer.data(), std::min<size_t>(buffer.size(), 333), sent);
      sent += size;
      return size;
    };
  }
  options.output = dir / "out";
  options.rejects = dir / "rejects";
  JobStats stats = Job(options).run();
  return {read_file(dir / "out") + read_file(dir / "rejects"), stats.accepted, stats.rejected};
}

TEST_CASE("attribute rules keep the promise under every kind of records, into every output") {
  constexpr size_t kRecords = 40;
  const std::string outputs[] = {"jsonl", "csv", "tsv", "parquet", "tree", "reductions", "none"};
  std::mt19937 random(11);
  for (const Framed& framing : kFramings) {
    const bool inherits = (&framing - kFramings) % 3 == 1, is_file = framing.records == std::string("file");
    std::vector<std::string> clean{framing.head}, mutated;
    for (size_t i = 0; i < kRecords; ++i)
      (is_file && i > 0 ? clean.emplace_back() : clean.back()) += names_record(framing, random);
    clean.back() += framing.tail;
    for (const std::string& text : clean) mutated.push_back(mutated_text(text, random, "a \n\"!", 60));

    for (bool by_tree : {inherits, !inherits}) {
      JobOptions options{.tables = compile_lr(names_grammar(framing, by_tree))};
      for (size_t i = 0; i < (by_tree == inherits ? std::size(outputs) : 2); ++i) {
        CAPTURE(framing.records, by_tree, outputs[i]);
        const std::vector<std::string>& texts = i % 2 == 0 ? clean : mutated;
        options.to = outputs[i];
        options.threads = 1;
        options.kernel = "reference";
        options.block_size.reset();
        Result wanted = run_job(options, texts, false);
        CHECK(wanted.accepted >= (i % 2 == 0 ? kRecords : 1));
        options.kernel = "auto";
        options.block_size = 64;
        CHECK(run_job(options, texts, false).bytes == wanted.bytes);
        options.kernel = "portable";
        options.threads = 3;
        options.block_size = 100 + random() % 100;
        CHECK(run_job(options, texts, true).bytes == wanted.bytes);
      }
    }
  }
}

TEST_CASE("no line of XML is taken to repeat an attribute of another") {
  std::mt19937 random(12);
  std::string text, names = "abcd";
  for (int line = 0; line < 200; ++line) {
    std::ranges::shuffle(names, random);
    text += "<r";
    for (char name : names.substr(1)) text += std::string{' ', name} + "='" + std::string(random() % 12, 'x') + "'";
    text += "/>\n";
  }
  for (uint64_t block_size : {64, 101, 1024}) {
    CHECK(
        run_job({.format = "xml", .records = "line", .block_size = block_size, .threads = 1}, {text}, false).accepted ==
        200);
  }
}

}  // namespace
}  // namespace shiftwork::test
