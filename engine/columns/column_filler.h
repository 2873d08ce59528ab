// Converts the cells of one column, in one loop.
#pragma once

#include <span>

#include "engine/columns/column_batch.h"
#include "engine/types/caster.h"

namespace shiftwork {

// A value on its way into a row of a column.
struct Cell {
  const Converter* converter;  // if null, `text` points to a Scalar
  const char* text;
  uint32_t size;  // of the text; of a list, its length
  uint32_t row;
};

// One per worker and column.
class ColumnFiller {
 public:
  // Both outlive it.
  ColumnFiller(const Field& field, const TypeContext& context);

  // Lengthens the array. The cells' rows rise, and lie in the new part; its other rows are null, and so are those whose
  // cell does not fit, which `misfits` gets. Of a struct or list it fills no child. Throws Error past 2 GiB of text.
  void fill(std::span<const Cell> cells, uint32_t length, ColumnArray& array, std::vector<Cell>& misfits);

  // For a scalar in the place of a struct or list: whether it stands for null, rather than being a misfit.
  bool is_null(const GivenValue& given) { return caster_.cast(given).has_value(); }
  bool take_saw_invalid_utf8() { return !std::exchange(valid_, true); }

 private:
  template <class Value, class Usual, class FromScalar>
  void fill_values(std::span<const Cell> cells, Usual usual, FromScalar from_scalar);
  void fill_truth_values(std::span<const Cell> cells);
  void fill_text(std::span<const Cell> cells, uint32_t first_row);
  void fill_floats(std::span<const Cell> cells);
  void fill_times(std::span<const Cell> cells);
  void sum_offsets(uint32_t first_row);
  bool reads_text_of(const Converter& converter) const {
    return (usual_types_ >> static_cast<int>(converter.conversion().type) & 1) != 0;
  }
  // Null, and the row is made so, where it has no value.
  Scalar cast(const Cell& cell);
  void set_null(uint32_t row);

  const Field& field_;
  Caster caster_;
  uint32_t usual_types_ = 0;  // a bit per Conversion::Type whose text may be read without the caster
  bool empty_is_null_;
  std::string scratch_;
  bool valid_ = true;
  ColumnArray* array_ = nullptr;
  std::vector<Cell>* misfits_ = nullptr;
};

}  // namespace shiftwork
