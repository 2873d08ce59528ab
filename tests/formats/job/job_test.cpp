#include "shiftwork/job.h"

#include <tbb/global_control.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <thread>

#include "tests/support/catch.h"
#include "tests/support/files.h"

namespace shiftwork::test {
namespace {

std::string numbered_lines(int count) {
  std::string text;
  for (int i = 0; i < count; ++i)
    text += "{\"n\":" + std::to_string(i) + ",\"odd\":" + (i % 2 != 0 ? "true" : "false") + "}\n";
  return text;
}

TEST_CASE("a job reads files, bytes and streams in order, and finds their format") {
  TempDir dir;
  std::string lines = numbered_lines(4), streamed = lines + "{oops\n";
  auto read = [&](std::span<char> buffer) {
    size_t size = streamed.copy(buffer.data(), std::min<size_t>(buffer.size(), 7));
    streamed.erase(0, size);
    return size;
  };
  JobOptions options{
      .inputs = {{dir.write("a", lines)}, {"memory", lines}, {"stream", {}, read}}, .where = "odd", .select = {"n"}};
  options.output = dir / "out.csv";
  std::string rejected;
  options.on_reject = [&](std::string_view file, const RejectedRecord& reject) {
    rejected = std::string(file) + ":" + std::to_string(reject.line);
  };
  Job job(options);
  CHECK(job.format() == "jsonl");
  JobStats stats = job.run();
  CHECK(read_file(dir / "out.csv") == "n\n1\n3\n1\n3\n1\n3\n");
  CHECK(rejected == "stream:5");
  CHECK(stats.accepted == 12);
  CHECK(stats.written == 6);
  CHECK_THROWS_AS(job.run(), Error);
}

TEST_CASE("a job's handler gets the selected fields") {
  std::string lines = numbered_lines(3), seen;
  JobOptions options{.inputs = {{"memory", lines}}, .format = "jsonl", .select = {"n"}};
  options.on_batch = [&](std::span<const Value> records) {
    for (Value record : records)
      seen += std::to_string(record.size()) + ":" + std::to_string(record["n"].as_int()) + " ";
  };
  Job(options).run();
  CHECK(seen == "1:0 1:1 1:2 ");
}

TEST_CASE("flags are checked where they are set") {
  JobOptions options;
  set_job_flag(options, "--block-size", "4K");
  set_job_flag(options, "--types", "a:decimal(9,2),b:int");
  CHECK(options.block_size == 4096);
  CHECK(options.types == std::vector<std::string>{"a:decimal(9,2)", "b:int"});
  CHECK_THROWS_WITH(set_job_flag(options, "--selct", "a"), Catch::Matchers::EndsWith("did you mean '--select'?"));
  CHECK_THROWS_AS(Job({.kernel = "sse"}), Error);
}

TEST_CASE("the phases include the runs that sample the input") {
  // The stream is slow only while it is sampled, for the real run finds it all in memory.
  constexpr auto kDelay = std::chrono::milliseconds(60);
  TempDir dir;
  std::string text = numbered_lines(9000);
  size_t done = 0;
  auto read = [&](std::span<char> buffer) {
    if (done == text.size()) std::this_thread::sleep_for(kDelay);
    size_t size = text.copy(buffer.data(), buffer.size(), done);
    done += size;
    return size;
  };
  JobStats stats =
      Job({.inputs = {{"stream", {}, read}}, .format = "jsonl", .output = dir / "out.csv", .threads = 1}).run();
  double total = 0;
  for (const JobStats::Phase& phase : stats.phases) total += phase.seconds;
  CHECK(total > stats.wall_seconds / 2);
}

TEST_CASE("a handler may run parallel work of its own") {
  tbb::global_control threads(tbb::global_control::max_allowed_parallelism, 8);
  std::string lines = numbered_lines(300);
  for (int round = 0; round < 20; ++round) {
    std::atomic<int64_t> sum = 0;
    JobOptions options{.inputs = {{"memory", lines}}, .format = "jsonl", .block_size = 256};
    options.on_batch = [&](std::span<const Value> records) {
      tbb::parallel_for(size_t{0}, records.size(), [&](size_t i) {
        std::this_thread::yield();
        sum += records[i]["n"].as_int();
      });
    };
    tbb::task_arena(8).execute([&] { Job(options).run(); });
    CHECK(sum == 299 * 300 / 2);
  }
}

}  // namespace
}  // namespace shiftwork::test
