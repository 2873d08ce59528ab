#include "engine/batch/batch.h"

#include <tbb/global_control.h>
#include <tbb/task_arena.h>
#include <tbb/task_group.h>

#include <chrono>
#include <optional>

#include "engine/batch/batch_run.h"

namespace shiftwork {
namespace {

void run_in_current_arena(BatchRun& run, unsigned workers) {
  tbb::task_group group;
  for (unsigned number = 1; number < workers; ++number) group.run([&run, number] { run.work(number); });
  run.work(0);
  group.wait();
}

void run_in_own_arena(BatchRun& run, unsigned workers) {
  using Control = tbb::global_control;
  std::optional<Control> more_threads;
  if (workers > Control::active_value(Control::max_allowed_parallelism)) {
    more_threads.emplace(Control::max_allowed_parallelism, workers);
  }
  tbb::task_arena(static_cast<int>(workers)).execute([&] { run_in_current_arena(run, workers); });
}

}  // namespace

Stats run_batch(size_t input_count, const InputOpener& open, RecordWriter& writer, const RunOptions& options) {
  auto began = std::chrono::steady_clock::now();
  unsigned workers = options.threads != 0 ? options.threads : tbb::this_task_arena::max_concurrency();
  BatchRun run(input_count, open, writer, options, workers);
  if (workers == 1 || !run.has_work_to_share()) {
    run.work(0);
  } else if (options.threads == 0) {
    run_in_current_arena(run, workers);
  } else {
    run_in_own_arena(run, workers);
  }
  Stats stats = run.conclude();
  stats.wall_seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count();
  return stats;
}

}  // namespace shiftwork
