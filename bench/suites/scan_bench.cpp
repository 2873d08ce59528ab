// The scan kernels alone: one block that is in cache, from bytes to marks.
#include <benchmark/benchmark.h>

#include "engine/base/kernels.h"
#include "engine/block/options.h"
#include "engine/scan/scanner.h"
#include "formats/load/format.h"
#include "inspect/generate/generate.h"

namespace shiftwork {
namespace {

void scan_block(benchmark::State& state, const std::string& format, Kernel kernel) {
  if (!cpu_has(kernel)) return state.SkipWithError("the processor lacks this kernel");
  std::shared_ptr<const TableSet> tables = load_format_tables(format);
  if (!tables->scan) return state.SkipWithError("the format has no composed DFA");
  std::string text;
  generate_corpus(load_format_grammar(format), tables, {.form = GeneratedForm::kText, .bytes = RunOptions().block_size},
                  [&](std::string_view bytes) { text += bytes; });
  size_t size = text.size();
  text.append(Scanner::kOvershoot, '\n');

  Scanner scanner(*tables->scan, kernel, std::pmr::get_default_resource());
  Marks marks;
  while (state.KeepRunning()) {
    marks = scanner.scan(text.data(), size, tables->scan->start);
    benchmark::DoNotOptimize(marks);
  }
  state.SetBytesProcessed(state.iterations() * static_cast<int64_t>(size));
  state.counters["states"] = tables->scan->state_count();
  state.counters["bytes_per_mark"] = static_cast<double>(size) / marks.count;
}

const bool scans_registered = [] {
  for (std::string format : {"access-log", "jsonl", "logfmt", "syslog", "expression", "sql"}) {
    for (Kernel kernel : {Kernel::kPortable, Kernel::kAvx2, Kernel::kAvx512}) {
      std::string name = "scan_block/" + format + "/" + std::string(kernel_name(kernel));
      benchmark::RegisterBenchmark(name.c_str(), scan_block, format, kernel);
    }
  }
  return true;
}();

}  // namespace
}  // namespace shiftwork
