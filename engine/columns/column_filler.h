// Converts the cells of one column, in one loop.
#pragma once

#include <span>

#include "engine/columns/column_batch.h"
#include "engine/emit/row_reader.h"
#include "engine/types/caster.h"
#include "engine/types/plain_calendar.h"

namespace shiftwork {

// One per worker and column.
class ColumnFiller {
 public:
  // All three outlive it.
  ColumnFiller(const Field& field, const TypeContext& context, CellSpeller& speller, Kernel kernel);

  // Lengthens an array that is no struct or list. The cells lie in the new part. A row whose cell does not fit is null.
  // Both throw Error past 2 GiB of text.
  void fill(const ListedCells& cells, uint32_t length, ColumnArray& array);
  void fill(const PlacedCells& cells, uint32_t length, ColumnArray& array);

  UsualTypes usual_types() const { return usual_types_; }
  // For a scalar in the place of a struct or list: whether it stands for null, rather than being a misfit.
  bool is_null(const GivenValue& given) { return caster_.cast(given).has_value(); }
  std::vector<Cell> take_misfits() { return std::exchange(misfits_, {}); }
  bool take_saw_invalid_utf8() { return !std::exchange(valid_, true); }

 private:
  template <class Cells>
  void fill_rows(const Cells& cells, uint32_t first_row);
  template <class Cells, class Usual, class Other>
  void for_each_cell(const Cells& cells, Usual usual, Other other);
  template <class Value, class Cells, class Read, class FromScalar>
  void fill_values(const Cells& cells, Read read, FromScalar from_scalar);
  template <class Cells>
  void fill_truth_values(const Cells& cells);
  template <class Cells>
  void fill_floats(const Cells& cells);
  template <class Cells>
  void fill_decimals(const Cells& cells);
  template <class Cells>
  void fill_times(const Cells& cells);
  template <class Cells>
  void fill_text(const Cells& cells, uint32_t first_row);
  template <class Copy, class Cells>
  void copy_texts(const Cells& cells);
#if defined(__x86_64__)
  template <class Cells>
  [[gnu::flatten, gnu::target("avx2,bmi,bmi2")]] void copy_texts_avx2(const Cells& cells);
#endif

  Converter::Quick peel_fully(const Converter& converter, std::string_view& text) const;
  void add_careful_text(const Record& record, Cell cell);
  // Null, and the row is made so, where it has no value.
  Scalar cast(const Record& record, Cell cell);

  const Field& field_;
  Caster caster_;
  CellSpeller& speller_;
  UsualTypes usual_types_;
  bool empty_is_null_, has_avx2_, texts_are_long_ = false, valid_ = true;
  std::unique_ptr<plain::Calendar> calendar_;
  std::string scratch_;
  ColumnArray* array_ = nullptr;
  std::vector<Cell> misfits_;
};

}  // namespace shiftwork
