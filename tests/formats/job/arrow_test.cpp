#include "shiftwork/arrow.h"

#include <cerrno>
#include <cstring>

#include "tests/support/catch.h"

namespace shiftwork::test {
namespace {

JobOptions csv_job(std::string_view text) {
  return {.inputs = {{"rows", text}}, .format = "csv", .types = {"auto"}, .block_size = 64, .threads = 2};
}

// Returns what ended the stream.
int sum_first_column(ArrowArrayStream& stream, int64_t& sum) {
  for (ArrowArray batch{};; batch.release(&batch)) {
    if (int code = stream.get_next(&stream, &batch); code != 0 || batch.release == nullptr) return code;
    for (int64_t row = 0; row < batch.length; ++row)
      sum += static_cast<const int64_t*>(batch.children[0]->buffers[1])[row];
  }
}

}  // namespace

TEST_CASE("an Arrow stream gives typed batches, which outlive it") {
  std::string text = "n,word\n";
  for (int n = 1; n <= 100; ++n) text += std::to_string(n) + ",w\n";
  ArrowArrayStream stream{};
  uint64_t written = 0;
  export_arrow_stream(csv_job(text), &stream, {[&](const JobStats& stats) { written = stats.written; }});
  ArrowSchema schema{};
  ArrowArray first{};
  REQUIRE(stream.get_schema(&stream, &schema) == 0);
  REQUIRE(stream.get_next(&stream, &first) == 0);
  int64_t sum = first.length * (first.length + 1) / 2;
  CHECK(sum_first_column(stream, sum) == 0);
  stream.release(&stream);
  CHECK(sum == 5050);
  CHECK(written == 100);
  CHECK(std::string(schema.children[0]->format) + schema.children[1]->format + schema.children[1]->name == "luword");
  schema.release(&schema);

  ArrowArray moved = *first.children[1];
  first.children[1]->release = nullptr;
  first.release(&first);
  CHECK(std::memcmp(moved.buffers[2], "www", 3) == 0);
  moved.release(&moved);
}

TEST_CASE("an Arrow stream of endless input stops when it is released or cancelled") {
  std::atomic<bool> cancel = false;
  auto read_ones = [](std::span<char> buffer) { return std::string_view("1\n").copy(buffer.data(), buffer.size()); };
  for (bool cancels : {false, true}) {
    ArrowArrayStream stream{};
    export_arrow_stream({.inputs = {{"endless", std::nullopt, read_ones}},
                         .format = "pattern:%{n:int}",
                         .block_size = 4096,
                         .threads = 2,
                         .cancel = &cancel},
                        &stream);
    ArrowArray batch{};
    REQUIRE(stream.get_next(&stream, &batch) == 0);
    CHECK(batch.length > 0);
    batch.release(&batch);
    cancel = cancels;
    if (int64_t sum = 0; cancels) CHECK(sum_first_column(stream, sum) == ECANCELED);
    stream.release(&stream);
  }
}

TEST_CASE("an Arrow stream that meets a fault fails, and does not just end") {
  JobOptions options = csv_job("n,m\n1,1\n2,2\n3\n4,4\n");
  options.max_rejects = 0;
  ArrowArrayStream stream{};
  export_arrow_stream(options, &stream);
  int64_t sum = 0;
  CHECK(sum_first_column(stream, sum) == EINVAL);
  CHECK(sum == 3);
  CHECK(std::strstr(stream.get_last_error(&stream), "max_rejects") != nullptr);
  stream.release(&stream);
}

}  // namespace shiftwork::test
