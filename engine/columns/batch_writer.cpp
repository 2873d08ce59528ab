#include "engine/columns/batch_writer.h"

#include "engine/columns/batch_builder.h"
#include "engine/emit/row_reader.h"

namespace shiftwork {

BatchWriter::BatchWriter(WriterOptions options) : options_(std::move(options)) {
  use(options_.columns.value_or(Columns{.has_extra = true}));
}

void BatchWriter::use(Columns columns) {
  columns_ = std::move(columns);
  table_ = {.type = Field::Type::kStruct, .children = columns_.fields};
  if (columns_.has_extra) table_.children.push_back({extra_column_name(columns_), Field::Type::kJson});
}

void BatchWriter::start_over(Columns columns) {
  set_aside_.clear();
  use(std::move(columns));
}

std::unique_ptr<RecordEncoder> BatchWriter::make_encoder() {
  return make_batch_builder(table_, columns_, options_, spares_);
}

void BatchWriter::commit(EncodedBlock& encoded) {
  auto& block = static_cast<BatchBlock&>(encoded);
  if (block.misfit && columns_.are_guessed) throw WrongGuess{};
  if (block.misfit) fail_changed_input(*block.misfit);
  for (const auto& [name, count] : block.set_aside) set_aside_[name] += count;
  take(std::move(block.batch));
}

}  // namespace shiftwork
