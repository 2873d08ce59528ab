#include "engine/batch/batch.h"

#include <tbb/global_control.h>
#include <tbb/task_arena.h>
#include <tbb/task_group.h>

#include <chrono>
#include <future>
#include <optional>

#include "engine/batch/batch_run.h"

namespace shiftwork {
namespace {

// A handler may start parallel work of its own. While it waits for that, its thread must not take up another worker,
// which would wait for the commit that the handler is part of.
void work_isolated(BatchRun& run, unsigned number) {
  tbb::this_task_arena::isolate([&] { run.work(number); });
}

void run_in_current_arena(BatchRun& run, unsigned first, unsigned end) {
  tbb::task_group group;
  for (unsigned number = first + 1; number < end; ++number) group.run([&run, number] { work_isolated(run, number); });
  work_isolated(run, first);
  group.wait();
}

void run_in_own_arena(BatchRun& run, unsigned first, unsigned end) {
  unsigned workers = end - first;
  if (workers == 1) return run.work(first);
  using Control = tbb::global_control;
  std::optional<Control> more_threads;
  if (workers > Control::active_value(Control::max_allowed_parallelism)) {
    more_threads.emplace(Control::max_allowed_parallelism, workers);
  }
  tbb::task_arena(static_cast<int>(workers)).execute([&] { run_in_current_arena(run, first, end); });
}

// TBB takes milliseconds to start, so another thread sees to that while this one already parses.
void run_beside_own_arena(BatchRun& run, unsigned workers) {
  std::future<void> others = std::async(std::launch::async, run_in_own_arena, std::ref(run), 1, workers);
  run.work(0);
  others.get();
}

}  // namespace

Stats run_batch(size_t input_count, const InputOpener& open, RecordWriter& writer, const RunOptions& options) {
  auto began = std::chrono::steady_clock::now();
  unsigned workers = options.threads != 0 ? options.threads : tbb::this_task_arena::max_concurrency();
  BatchRun run(input_count, open, writer, options, workers);
  if (workers == 1 || !run.has_work_to_share()) {
    run.work(0);
  } else if (options.threads == 0) {
    run_in_current_arena(run, 0, workers);
  } else {
    run_beside_own_arena(run, workers);
  }
  Stats stats = run.conclude();
  stats.wall_seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count();
  return stats;
}

}  // namespace shiftwork
