// Commits gather the rows of column batches into row groups, whose leaf columns are then encoded side by side.
#include "engine/parquet/parquet_writer.h"

#include <mutex>

#include "engine/output/ordered_output.h"
#include "engine/parquet/column_chunk.h"

namespace shiftwork::parquet {
namespace {

// A row group ends with the row that reaches either.
constexpr uint64_t kGroupRows = 1 << 17, kGroupBytes = 32 << 20;
// How hard to compress each column is tried on the first rows of one group in so many. A file of one group is not worth
// it.
constexpr uint64_t kGroupsPerTrial = 32, kTrialShare = 16;

// About the memory that the rows before `row` take.
uint64_t bytes_before(const Field& field, const ColumnArray& array, uint32_t row) {
  if (field.is_text()) return uint64_t{4} * row + array.offset(row);
  if (!field.is_nested()) return std::max<uint64_t>(value_width(field.type), 1) * row;
  bool is_list = field.type == Field::Type::kList;
  uint64_t bytes = is_list ? uint64_t{4} * row : 0;
  for (size_t i = 0; i < field.children.size(); ++i) {
    bytes += bytes_before(field.children[i], array.children[i], is_list ? array.offset(row) : row);
  }
  return bytes;
}

// Made by the first job that needs it.
class EffortPlan {
 public:
  EffortPlan(std::span<const RowRange> ranges, uint64_t rows) {
    for (size_t i = 0; rows > 0; ++i) {
      RowRange& range = sample_.emplace_back(ranges[i]);
      range.end = static_cast<uint32_t>(std::min<uint64_t>(range.end, range.begin + rows));
      rows -= range.end - range.begin;
    }
  }

  Effort effort_for(size_t column, std::span<const Leaf> leaves, ChunkEncoder& encoder) {
    std::lock_guard lock(mutex_);
    if (efforts_.empty()) {
      std::vector<TrialSizes> sizes(leaves.size());
      for (size_t i = 0; i < leaves.size(); ++i) sizes[i] = encoder.try_efforts(leaves[i], sample_);
      efforts_ = choose_efforts(sizes);
      sample_.clear();
    }
    return efforts_[column];
  }

 private:
  std::mutex mutex_;
  std::vector<RowRange> sample_;
  std::vector<Effort> efforts_;
};

class ParquetWriter final : public BatchWriter {
 public:
  ParquetWriter(const WriterOptions& options, OutputFile& file) : BatchWriter(options), file_(file) { start(); }

  void start_over(Columns columns) override {
    output_.reset();
    file_.truncate();
    groups_.clear();
    plan_.reset();
    ranges_.clear();
    rows_ = bytes_ = 0;
    BatchWriter::start_over(std::move(columns));
    start();
  }

  void work() override { output_->work(); }

  void finish() override {
    if (rows_ > 0) end_row_group();
    output_->work();
    ByteBuffer footer;
    write_footer(table(), groups_, footer);
    output_->submit(footer);
    output_->work();
    file_.finish();
  }

 private:
  void start() {
    leaves_ = leaves_of(table());
    output_ = std::make_unique<OrderedOutput>(file_);
    ByteBuffer magic;
    magic.append(kMagic);
    output_->submit(magic);
  }

  void take(std::unique_ptr<ColumnBatch> taken) override {
    if (!taken) return;
    std::shared_ptr<const ColumnBatch> batch(
        taken.release(), [this](ColumnBatch* used) { spares().give(std::unique_ptr<ColumnBatch>(used)); });
    for (uint32_t begin = 0; begin < batch->length;) {
      uint64_t before = bytes_before(table(), *batch, begin);
      auto bytes_with = [&](uint32_t end) { return bytes_ + bytes_before(table(), *batch, end) - before; };
      auto end = static_cast<uint32_t>(std::min<uint64_t>(batch->length, begin + kGroupRows - rows_));
      for (uint32_t fitting = bytes_with(end) < kGroupBytes ? end : begin; fitting + 1 < end;) {
        uint32_t middle = fitting + (end - fitting) / 2;
        (bytes_with(middle) < kGroupBytes ? fitting : end) = middle;
      }
      ranges_.push_back({batch, begin, end});
      rows_ += end - begin;
      bytes_ = bytes_with(end);
      begin = end;
      if (rows_ < kGroupRows && bytes_ < kGroupBytes) continue;
      if (groups_.size() % kGroupsPerTrial == 0) plan_ = std::make_shared<EffortPlan>(ranges_, rows_ / kTrialShare);
      end_row_group();
    }
  }

  void end_row_group() {
    auto ranges = std::make_shared<const std::vector<RowRange>>(std::exchange(ranges_, {}));
    groups_.push_back({std::exchange(rows_, 0), std::vector<ChunkSummary>(leaves_.size())});
    bytes_ = 0;
    ByteBuffer nothing;
    for (size_t i = 0; i < leaves_.size(); ++i) {
      output_->submit(nothing, [this, ranges, i, plan = plan_, summary = &groups_.back().chunks[i]](std::string_view,
                                                                                                    ByteBuffer& out) {
        std::unique_ptr<ChunkEncoder> encoder = borrow_encoder();
        Effort effort = plan ? plan->effort_for(i, leaves_, *encoder) : Effort::kMatches;
        *summary = encoder->write(leaves_[i], *ranges, effort, out);
        std::lock_guard lock(idle_mutex_);
        idle_.push_back(std::move(encoder));
      });
    }
  }

  std::unique_ptr<ChunkEncoder> borrow_encoder() {
    std::lock_guard lock(idle_mutex_);
    if (idle_.empty()) return std::make_unique<ChunkEncoder>();
    std::unique_ptr<ChunkEncoder> encoder = std::move(idle_.back());
    idle_.pop_back();
    return encoder;
  }

  OutputFile& file_;
  std::unique_ptr<OrderedOutput> output_;
  std::vector<Leaf> leaves_;
  std::deque<RowGroupSummary> groups_;
  std::shared_ptr<EffortPlan> plan_;
  std::mutex idle_mutex_;
  std::vector<std::unique_ptr<ChunkEncoder>> idle_;

  // The row group being gathered.
  std::vector<RowRange> ranges_;
  uint64_t rows_ = 0, bytes_ = 0;
};

}  // namespace
}  // namespace shiftwork::parquet

namespace shiftwork {

std::unique_ptr<BatchWriter> make_parquet_writer(const WriterOptions& options, OutputFile& file) {
  return std::make_unique<parquet::ParquetWriter>(options, file);
}

}  // namespace shiftwork
