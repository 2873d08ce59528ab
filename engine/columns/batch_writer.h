// What Parquet and the Arrow stream share: workers turn their blocks into column batches.
#pragma once

#include <map>
#include <memory>

#include "engine/columns/column_batch.h"
#include "engine/emit/writers.h"

namespace shiftwork {

struct BatchBlock final : EncodedBlock {
  void clear() override {
    batch.reset();
    set_aside.clear();
    misfit.reset();
  }

  std::unique_ptr<ColumnBatch> batch;         // if the block has records
  std::map<std::string, uint64_t> set_aside;  // per column, the values that went to `_extra` for their type
  std::optional<std::string> misfit;          // a field whose value has no place at all
};

// Thrown by a commit where the columns were a guess, and a value has proved it wrong.
struct WrongGuess {};

class BatchWriter : public RecordWriter {
 public:
  // Without columns in the options, all goes to `_extra`.
  explicit BatchWriter(WriterOptions options);

  RecordNeeds needs(const RecordType&) const final { return {.nodes = true, .only_paths = options_.select}; }
  std::unique_ptr<RecordEncoder> make_encoder() final;
  std::unique_ptr<EncodedBlock> make_block() final { return std::make_unique<BatchBlock>(); }
  void commit(EncodedBlock& block) final;

  // The type of a batch: a struct of the columns and any `_extra`.
  const Field& table() const { return table_; }
  const std::map<std::string, uint64_t>& set_aside() const { return set_aside_; }
  // Between runs: forgets all that was committed, and goes on with other columns.
  virtual void start_over(Columns columns);

 protected:
  // In input order. It is null for a block without records.
  virtual void take(std::unique_ptr<ColumnBatch> batch) = 0;
  // For batches that are done with.
  SpareBatches& spares() { return spares_; }

 private:
  void use(Columns columns);

  WriterOptions options_;
  Columns columns_;
  Field table_;
  SpareBatches spares_;
  std::map<std::string, uint64_t> set_aside_;
};

}  // namespace shiftwork
