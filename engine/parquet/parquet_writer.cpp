// Workers split their blocks into columns. Commits gather rows into row groups, whose columns are then encoded
// side by side.
#include "engine/parquet/parquet_writer.h"

#include <bit>
#include <cmath>

#include "engine/columns/value_kinds.h"
#include "engine/emit/row_reader.h"
#include "engine/output/ordered_output.h"
#include "engine/parquet/column_chunk.h"
#include "engine/value/spelling.h"

namespace shiftwork::parquet {
namespace {

// A row group ends with the row that reaches either.
constexpr uint64_t kGroupRows = 1 << 17, kGroupBytes = 48 << 20;

struct ColumnBlock final : EncodedBlock {
  void clear() override {
    columns.reset();
    bytes_before.assign(1, 0);
    saw_invalid_utf8 = false;
  }

  std::shared_ptr<std::vector<ColumnValues>> columns;
  std::vector<uint64_t> bytes_before = {0};  // per row and one more
};

int64_t microseconds_of(const Scalar& time) {
  int64_t value = time.integer;
  for (size_t i = 0; i < 6; ++i) value = value * 10 + (i < time.text.size() ? time.text[i] - '0' : 0);
  return value;
}

class ColumnSplitter final : public RecordEncoder {
 public:
  ColumnSplitter(const Columns& columns, bool selected)
      : columns_(columns), rows_(columns, selected), last_sizes_(columns.names.size() + columns.has_extra) {}

  void encode(std::span<const Record> records, EncodedBlock& encoded) override {
    auto& block = static_cast<ColumnBlock&>(encoded);
    if (!block.columns) block.columns = make_columns();
    std::vector<ColumnValues>& values = *block.columns;
    for (const Record& record : records) {
      row_bytes_ = values.size() * sizeof(uint32_t);
      add_row(record, values);
      block.bytes_before.push_back(block.bytes_before.back() + row_bytes_);
    }
    for (size_t i = 0; i < values.size(); ++i) {
      last_sizes_[i] = {values[i].rows.size(), values[i].distinct.size(), values[i].distinct.bytes()};
    }
    block.saw_invalid_utf8 |= rows_.take_saw_invalid_utf8();
    block.saw_invalid_utf8 |= !std::exchange(valid_, true);
  }

 private:
  struct Sizes {
    size_t rows = 0, distinct = 0, bytes = 0;
  };

  // A block is much like the one before it.
  std::shared_ptr<std::vector<ColumnValues>> make_columns() const {
    auto values = std::make_shared<std::vector<ColumnValues>>(last_sizes_.size());
    for (size_t i = 0; i < values->size(); ++i) {
      (*values)[i].rows.reserve(last_sizes_[i].rows * 9 / 8);
      (*values)[i].distinct.reserve(last_sizes_[i].distinct * 9 / 8,
                                    std::min<size_t>(last_sizes_[i].bytes * 9 / 8, 1 << 20));
    }
    return values;
  }

  void add_row(const Record& record, std::vector<ColumnValues>& values) {
    std::span<const uint32_t> cells = rows_.read(record);
    for (size_t i = 0; i < cells.size(); ++i)
      values[i].rows.push_back(id_of_cell(record, cells[i], i, values[i].distinct));
    if (!columns_.has_extra) return;
    std::string_view extra = rows_.extra();
    values.back().rows.push_back(extra.empty() ? kNone : id_of_bytes(extra, values.back().distinct));
  }

  uint32_t id_of_cell(const Record& record, uint32_t index, size_t column, Dictionary& distinct) {
    if (index == kNone || record.shape->nodes[index].kind == Node::Kind::kNull) return kNone;
    Scalar value = rows_.value(record, index);
    if (value.type == Scalar::Type::kNull) return kNone;
    Columns::Type type = columns_.types[column];
    if (value.type == Scalar::Type::kText && (kinds_held_by(type) & kTextKind) != 0) {
      // Text that the dictionary has is known to be UTF-8.
      if (uint32_t id = distinct.id_of(value.text, Dictionary::hash_of(value.text), is_utf8);
          id != Dictionary::kAbsent) {
        row_bytes_ += value.text.size();
        return id;
      }
    }
    uint32_t id = id_of(value, type, distinct);
    if (id == kNone) rows_.set_aside(record, columns_.names[column], index);
    return id;
  }

  // kNone if the value is of another type than the column.
  uint32_t id_of(const Scalar& typed, Columns::Type type, Dictionary& distinct) {
    Scalar value = is_stored_as_text(type) ? typed : with_binary_number(typed);
    if ((kind_of(value) & kinds_held_by(type)) == 0) return kNone;
    if (is_stored_as_text(type)) {
      spelled_.clear();
      valid_ &= write_bare_scalar(spelled_, value);
      return id_of_bytes(spelled_.view(), distinct);
    }
    int64_t bits = type == Columns::Type::kTime ? microseconds_of(value) : value.integer;
    if (type == Columns::Type::kFloat) {
      bits =
          std::bit_cast<int64_t>(value.type == Scalar::Type::kFloat ? value.real : static_cast<double>(value.integer));
    }
    return id_of_bytes({reinterpret_cast<const char*>(&bits), sizeof bits}, distinct);
  }

  uint32_t id_of_bytes(std::string_view bytes, Dictionary& distinct) {
    row_bytes_ += bytes.size();
    return distinct.id_of(bytes, Dictionary::hash_of(bytes));
  }

  const Columns& columns_;
  RowReader rows_;
  std::vector<Sizes> last_sizes_;  // per column
  ByteBuffer spelled_;
  uint64_t row_bytes_ = 0;
  bool valid_ = true;
};

class ParquetWriter final : public RecordWriter {
 public:
  ParquetWriter(const Columns& columns, bool selected, OutputFile& file)
      : columns_(columns), selected_(selected), file_(file), output_(file) {
    columns_.types.resize(columns_.names.size(), Columns::Type::kAny);
    for (size_t i = 0; i < columns_.names.size(); ++i) {
      ByteBuffer name;
      write_utf8(name, columns_.names[i]);
      fields_.push_back({std::string(name.view()), columns_.types[i]});
    }
    if (columns.has_extra) fields_.push_back({extra_column_name(columns), Columns::Type::kJson});
    ByteBuffer magic;
    magic.append(kMagic);
    output_.submit(magic);
  }

  RecordNeeds needs(const RecordType&) const override {
    return {.nodes = true, .only_paths = std::span(columns_.names).first(selected_ ? columns_.names.size() : 0)};
  }
  std::unique_ptr<RecordEncoder> make_encoder() override {
    return std::make_unique<ColumnSplitter>(columns_, selected_);
  }
  std::unique_ptr<EncodedBlock> make_block() override { return std::make_unique<ColumnBlock>(); }

  void commit(EncodedBlock& encoded) override {
    auto& block = static_cast<ColumnBlock&>(encoded);
    const std::vector<uint64_t>& before = block.bytes_before;
    for (size_t begin = 0, rows = before.size() - 1; begin < rows;) {
      size_t full =
          std::lower_bound(before.begin(), before.end(), before[begin] + kGroupBytes - bytes_) - before.begin();
      size_t end = std::min<uint64_t>({rows, full, begin + kGroupRows - rows_});
      ranges_.push_back({block.columns, begin, end});
      rows_ += end - begin;
      bytes_ += before[end] - before[begin];
      if (rows_ == kGroupRows || bytes_ >= kGroupBytes) end_row_group();
      begin = end;
    }
    block.columns.reset();
  }

  void work() override { output_.work(); }

  void finish() override {
    if (rows_ > 0) end_row_group();
    output_.work();
    ByteBuffer footer;
    write_footer(fields_, groups_, footer);
    output_.submit(footer);
    output_.work();
    file_.finish();
  }

 private:
  void end_row_group() {
    auto ranges = std::make_shared<const std::vector<RowRange>>(std::exchange(ranges_, {}));
    groups_.push_back({std::exchange(rows_, 0), std::vector<ChunkSummary>(fields_.size())});
    bytes_ = 0;
    ByteBuffer nothing;
    for (size_t i = 0; i < fields_.size(); ++i) {
      output_.submit(nothing,
                     [ranges, i, type = fields_[i].type, summary = &groups_.back().chunks[i]](
                         std::string_view, ByteBuffer& out) { *summary = write_column_chunk(*ranges, i, type, out); });
    }
  }

  Columns columns_;
  bool selected_;
  OutputFile& file_;
  OrderedOutput output_;
  std::vector<Field> fields_;
  std::deque<RowGroupSummary> groups_;

  // The row group being gathered.
  std::vector<RowRange> ranges_;
  uint64_t rows_ = 0, bytes_ = 0;
};

}  // namespace
}  // namespace shiftwork::parquet

namespace shiftwork {

std::unique_ptr<RecordWriter> make_parquet_writer(const Columns& columns, bool selected, OutputFile& file) {
  return std::make_unique<parquet::ParquetWriter>(columns, selected, file);
}

}  // namespace shiftwork
