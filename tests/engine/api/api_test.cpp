#include <fmt/format.h>
#include <tbb/task_arena.h>

#include <future>

#include "shiftwork/compile.h"
#include "shiftwork/formats.h"
#include "shiftwork/parse.h"
#include "tests/support/catch.h"
#include "tests/support/files.h"

namespace shiftwork {
namespace {

static_assert(std::forward_iterator<Value::Iterator>);

Tables number_tables() { return compile_lr("%token N /[0-9]+/ as int\n%%\nline : n=N ;"); }

std::string numbered_lines(int count) {
  std::string text;
  for (int n = 0; n < count; ++n) text += fmt::format("{}\n", n);
  return text;
}

// Collects the field `n`, from many small blocks.
ParseOptions collecting(std::vector<int64_t>& numbers) {
  auto collect = [&numbers](std::span<const Value> records) {
    for (Value record : records) numbers.push_back(record["n"].as_int());
  };
  return {.on_batch = collect, .block_size = 256};
}

bool counts_up(const std::vector<int64_t>& numbers) {
  for (size_t i = 0; i < numbers.size(); ++i) {
    if (numbers[i] != static_cast<int64_t>(i)) return false;
  }
  return true;
}

void with_only_record(const Tables& tables, std::string_view text, const std::function<void(Value)>& check) {
  size_t count = 0;
  auto on_batch = [&](std::span<const Value> records) {
    count += records.size();
    check(records[0]);
  };
  parse_buffer(tables, text, {.on_batch = on_batch, .threads = 1});
  REQUIRE(count == 1);
}

TEST_CASE("fields arrive with their types") {
  Tables tables = compile_lr(R"(%skip / +/
%token T /@[^ ]+/ as trim(1,0) time("%FT%T%z")
%token I /-?[0-9]+/ as int
%token F /[0-9]+\.[0-9]+/ as float
%token B /true|false/ as bool
%token S /"([^"]|"")*"/ as unquote('"') unescape(doubled)
%%
line : time=T count=I share=F flag=B text=S absent=I? ;)");
  with_only_record(tables, R"(@1970-01-02T01:00:00.25+0100 -7 0.5 true "a""b")", [](Value record) {
    CHECK(record.size() == 6);
    CHECK(record["time"].as_time().time_since_epoch().count() == 86'400'250'000);
    CHECK(record["count"].as_int() == -7);
    CHECK(record["count"].as_float() == -7.0);
    CHECK(record["share"].as_float() == 0.5);
    CHECK(record["flag"].as_bool());
    CHECK(record["text"].as_text() == "a\"b");
    CHECK(record["absent"].is_null());
    CHECK(record["unknown"]["deeper"].is_null());
    CHECK(record["count"].size() == 0);
    CHECK_THROWS_WITH(record["text"].as_int(), "'text' is text, not an integer");
  });
}

TEST_CASE("nested values keep their order, and names come from the input") {
  Tables json = compile_lr(test::read_file("corpora/jsonl/grammar.lr"));
  with_only_record(json, R"({"a\n":[1,{"b":2.5},[]],"c":{},"d":99999999999999999999})", [](Value record) {
    std::string names;
    for (Value member : record) names += member.name();
    CHECK(names == "a\ncd");
    std::vector<Value> items(record["a\n"].begin(), record["a\n"].end());
    REQUIRE(items.size() == 3);
    CHECK(items[0].as_int() == 1);
    CHECK(items[1]["b"].as_float() == 2.5);
    CHECK(items[2].type() == Value::Type::kArray);
    CHECK(record["c"].type() == Value::Type::kObject);
    CHECK(record["d"].as_float() == 1e20);
  });
  constexpr size_t kDepth = 100'000;
  with_only_record(json, std::string(kDepth, '[') + std::string(kDepth, ']'), [&](Value value) {
    size_t depth = 1;
    for (; value.size() == 1; value = *value.begin()) ++depth;
    CHECK(depth == kDepth);
  });
}

TEST_CASE("attributes are fields") {
  Tables calculator = compile_lr(test::read_file("corpora/expression/calculator.lr"));
  with_only_record(calculator, "2 * (3 + 4)", [](Value record) { CHECK(record["value"].as_int() == 14); });
}

TEST_CASE("threads share stored tables, and each gets its records in order") {
  test::TempDir folder;
  Tables tables = Tables::load(folder.write("numbers.lrt", number_tables().to_bytes()));
  std::string path = folder.write("numbers", numbered_lines(5000));
  auto parse = [&](unsigned threads) {
    std::vector<int64_t> numbers;
    ParseOptions options = collecting(numbers);
    options.threads = threads;
    return parse_file(tables, path, options).accepted == 5000 && numbers.size() == 5000 && counts_up(numbers);
  };
  std::future<bool> other = std::async(std::launch::async, parse, 3);
  CHECK(parse(0));
  CHECK(other.get());
}

TEST_CASE("a run stays in the caller's arena") {
  for (int size : {1, 2}) {
    bool stayed = true;
    ParseOptions options{.block_size = 256};
    options.on_batch = [&](auto) { stayed &= tbb::this_task_arena::max_concurrency() == size; };
    auto parse = [&] { return parse_buffer(number_tables(), numbered_lines(2000), options); };
    CHECK(static_cast<int>(tbb::task_arena(size).execute(parse).threads) == size);
    CHECK(stayed);
  }
}

TEST_CASE("rejects are located and counted") {
  std::string seen;
  ParseOptions options{.max_rejects = 1};
  options.on_reject = [&](const RejectedRecord& reject) {
    seen += fmt::format("{}:{} {} {};", reject.line, reject.column, reject.offset, reject.text);
  };
  ParseStats stats = parse_buffer(number_tables(), "1\n2x\n3\ny\n5\n", options);
  CHECK(seen == "2:2 3 2x;4:1 7 y;");
  CHECK(stats.accepted == 2);
  CHECK(stats.end == ParseStats::End::kTooManyRejects);
}

TEST_CASE("a handler can cancel the run, or throw") {
  std::atomic<bool> cancel = false;
  size_t delivered = 0;
  ParseOptions options{.cancel = &cancel, .threads = 2, .block_size = 256};
  options.on_batch = [&](std::span<const Value> records) {
    delivered += records.size();
    cancel = true;
  };
  ParseStats stats = parse_buffer(number_tables(), numbered_lines(5000), options);
  CHECK(stats.end == ParseStats::End::kCancelled);
  CHECK(stats.accepted == delivered);
  CHECK(delivered < 256);

  cancel = false;
  options.on_batch = [](auto) { throw std::logic_error("mine"); };
  CHECK_THROWS_AS(parse_buffer(number_tables(), numbered_lines(5000), options), std::logic_error);
}

TEST_CASE("token spans parse, with narrow and wide tokens") {
  std::string unused;
  for (int n = 0, count = GENERATE(0, 300); n < count; ++n) unused += fmt::format(" U{}", n);
  Tables tables = compile_bison("%token" + unused + " ID\n%%\nsum : ID | sum '+' ID ;");
  TokenId id = tables.token("ID"), plus = tables.token("'+'");
  std::vector<TokenId> tokens = {id, plus, id, kEndOfSentence, id, id, kEndOfSentence};
  std::string seen;
  ParseOptions options{.threads = 1};
  options.on_batch = [&](std::span<const Value> records) { seen += records[0]["text"].as_text(); };
  options.on_reject = [](const RejectedRecord& reject) { CHECK((reject.line == 2 && reject.token_index == 1)); };
  CHECK(parse_tokens(tables, tokens, options).rejected == 1);
  CHECK(seen == "ID '+' ID");
  CHECK(parse_tokens(tables, {}).accepted == 0);
  CHECK(parse_buffer(tables, "ID '+' ID\n").accepted == 1);

  CHECK_THROWS_AS(parse_tokens(tables, std::vector<TokenId>{id}), Error);
  CHECK_THROWS_AS(parse_tokens(tables, std::vector<TokenId>{999, kEndOfSentence}), Error);
  CHECK_THROWS_AS(tables.token("MISSING"), Error);
}

TEST_CASE("faults are exceptions") {
  CHECK_THROWS_AS(compile_lr("%%\nline : undefined ;"), GrammarError);
  CHECK_THROWS_AS(compile_lr("%%\nline : 'a' ;", {.method = "psychic"}), Error);
  CHECK_THROWS_AS(Tables::from_bytes(number_tables().to_bytes().substr(0, 100)), Error);
  CHECK_THROWS_AS(parse_file(number_tables(), "no/such/file"), Error);
  CHECK_THROWS_AS(parse_buffer(compile_lr(test::read_file("corpora/csv/grammar.lr")), "a,b\n1,2\n"), Error);
}

TEST_CASE("a format by name reads a header and its delimiter") {
  with_only_record(open_format("csv"), "name;city\nAda;\"a;b\"\n",
                   [](Value record) { CHECK(record["city"].as_text() == "a;b"); });
}

}  // namespace
}  // namespace shiftwork
