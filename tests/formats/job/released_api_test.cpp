// A program of the first release. It names structures by position and functions by type, which is the most that a
// program can rely on, so it stays as it is.
#include "shiftwork/compile.h"
#include "shiftwork/formats.h"
#include "shiftwork/parse.h"
#include "tests/support/catch.h"
#include "tests/support/files.h"

namespace shiftwork::test {
namespace {

TEST_CASE("a program of the first release compiles and gives the same") {
  Tables (*open)(const std::string&) = &open_format;
  Tables (*compile)(const std::string&, const CompileOptions&) = &compile_lr;
  ParseStats (*from_file)(const Tables&, const std::string&, const ParseOptions&) = &parse_file;
  ParseStats (*from_bytes)(const Tables&, std::string_view, const ParseOptions&) = &parse_buffer;
  static_assert(static_cast<int>(Value::Type::kObject) == 7 && static_cast<int>(Error::Kind::kLimit) == 5);

  std::string seen;
  auto on_batch = [&](std::span<const Value> records) {
    for (Value record : records) seen += std::to_string(record["total"].as_int()) + " ";
  };
  auto on_reject = [&](const RejectedRecord& reject) {
    auto [line, column, offset, message, expected, text, record_offset, record_length, token_index] = reject;
    seen += std::to_string(line) + ":" + std::string(text);
  };
  ParseOptions options{on_batch, on_reject, nullptr, nullptr, 2, std::pmr::get_default_resource(), "utf-8", "UTC",
                       9,        9,         1000,    100,     64};
  const std::string stem = "tests/fixtures/v1/orders";
  auto [end, accepted, rejected, bytes, fast, threads, seconds] =
      from_file(Tables::load(stem + ".lrt"), stem + ".txt", options);
  CHECK((end == ParseStats::End::kFinished && accepted == 2 && rejected == 0 && threads == 2));
  from_bytes(compile(read_file(stem + ".lr"), {"orders", "lalr", "dense", nullptr}), "pen 2 * 2\npen\n", options);
  from_bytes(open("jsonl"), "{\"total\":1}", options);
  CHECK(seen == "6 450 4 2:pen1 ");
}

}  // namespace
}  // namespace shiftwork::test
