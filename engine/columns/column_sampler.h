#pragma once

#include "engine/emit/writers.h"

namespace shiftwork {

class ColumnSampler : public RecordWriter {
 public:
  virtual Columns columns() const = 0;
};
bool needs_column_sample(const WriterOptions& options, const TableSet& tables, size_t input_count);
std::unique_ptr<ColumnSampler> make_column_sampler(const WriterOptions& options, size_t input_count);

}  // namespace shiftwork
