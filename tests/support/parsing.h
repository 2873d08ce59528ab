// Whole runs of the engine over text in memory.
#pragma once

#include <memory>
#include <random>
#include <string>
#include <vector>

#include "engine/batch/batch.h"
#include "engine/emit/writers.h"
#include "tablegen/compile/compile.h"

namespace shiftwork::test {

using SharedTables = std::shared_ptr<const TableSet>;

// Through a table file and back, so that every test exercises the loader.
SharedTables compile_text(const std::string& grammar, const CompileSettings& settings = {});

struct RunSetup {
  RunOptions run{.threads = 1};
  WriterOptions output;
  bool piped = false, lone_cr = false;
  std::vector<Column> columns;
};

struct Parsed {
  std::string output, reject_lines;
  std::vector<Reject> rejects;
  Stats stats;
};

// Each text is an input.
Parsed parse_texts(const SharedTables& tables, const std::vector<std::string>& texts, RunSetup setup = {});
inline Parsed parse_text(const SharedTables& tables, const std::string& text, const RunSetup& setup = {}) {
  return parse_texts(tables, {text}, setup);
}

// Those that this processor has, without the reference. Says once which it lacks.
std::vector<Kernel> fast_kernels();

// Requires the reference driver's output and rejects from every kernel, over a range of threads and block sizes,
// from a file and a pipe. Returns the result with the default kernel and block size.
Parsed require_same_everywhere(const SharedTables& tables, const std::string& text, const RunSetup& setup = {});

// With about one in `rarity` bytes dropped, or replaced by or prefixed with one of `alphabet`.
std::string mutated_text(const std::string& text, std::mt19937& random, const std::string& alphabet, unsigned rarity);

}  // namespace shiftwork::test
