// The ring and the claiming of blocks under plain threads, which ThreadSanitizer can follow where it cannot follow TBB.
#include <numeric>
#include <thread>

#include "engine/batch/batch_run.h"
#include "engine/emit/writers.h"
#include "engine/input/open_source.h"
#include "engine/store/table_file.h"
#include "engine/writers/make_writer.h"
#include "tests/support/catch.h"
#include "tests/support/files.h"

namespace shiftwork::test {
namespace {

constexpr unsigned kThreads = 6;

template <class Work>
void on_threads(Work work) {
  std::vector<std::jthread> threads;
  threads.reserve(kThreads);
  for (unsigned number = 0; number < kThreads; ++number) threads.emplace_back(work, number);
}

TEST_CASE("every ticket is committed once, in order, with what its worker left in the slot") {
  constexpr uint64_t kTickets = 20'000;
  for (size_t size : {1, 3, 16}) {
    TicketRing ring(size);
    std::vector<uint64_t> slots(size), committed, wanted(kTickets);
    on_threads([&](unsigned number) {
      while (std::optional<uint64_t> ticket = ring.claim()) {
        slots[*ticket % size] = *ticket;
        if (*ticket % 7 == number) std::this_thread::yield();
        ring.finish(*ticket, [&](uint64_t due) {
          committed.push_back(slots[due % size]);
          if (committed.size() == kTickets) ring.stop();
        });
      }
    });
    std::iota(wanted.begin(), wanted.end(), 0);
    REQUIRE(committed == wanted);
  }
}

TEST_CASE("workers that share many small blocks of several inputs write what one worker writes") {
  std::string stored = read_file("tests/fixtures/v1/orders.lrt"), text;
  auto tables = std::make_shared<const TableSet>(load_tables(stored, "orders.lrt"));
  for (int line = 0; line < 4000; ++line) text += line % 50 == 0 ? "bad\n" : "pen " + std::to_string(line) + " * 2\n";
  InputOpener open = [&](size_t index) { return Input{"input", memory_source(index == 1 ? "" : text), tables}; };

  TempDir dir;
  auto run = [&](unsigned workers, RunOptions options) {
    std::string rejects;
    options.on_reject = [&](const Reject& reject) { rejects += std::to_string(reject.line) + " "; };
    OutputFile file(dir / "out");
    std::unique_ptr<RecordWriter> writer = make_writer({}, file);
    BatchRun batch(3, open, *writer, options, kThreads);
    on_threads([&](unsigned number) {
      if (number < workers) batch.work(number);
    });
    batch.conclude();
    writer->finish();
    return read_file(dir / "out") + rejects;
  };
  for (const RunOptions& options : {RunOptions{.block_size = 64}, RunOptions{.block_size = 300, .limit = 5000},
                                    RunOptions{.block_size = 500, .with_source = true}}) {
    std::string alone = run(1, options);
    REQUIRE(alone.size() > 100'000);
    REQUIRE((run(kThreads, options) == alone));
  }
}

}  // namespace
}  // namespace shiftwork::test
