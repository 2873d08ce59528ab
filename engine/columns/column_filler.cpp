// Each loop reads the usual spellings of its type itself, and hands any other cell to the Caster. Null rows cost
// nothing but their zeros, so a sparse column is as cheap as its values are few.
#include "engine/columns/column_filler.h"

#include <algorithm>
#include <numeric>

#include "engine/base/invariant.h"
#include "engine/value/clean_copy.h"
#include "engine/value/spelling.h"
#include "engine/value/time_reader.h"
#include "shiftwork/error.h"

namespace shiftwork {
namespace {

void grow_with_zeros(ByteBuffer& buffer, size_t size) {
  size_t more = size - buffer.size();
  std::memset(buffer.room(more + 1), 0, more);
  buffer.set_end(buffer.data() + size);
}

void set_bit(ByteBuffer& bits, uint32_t row) { reinterpret_cast<uint8_t*>(bits.data())[row / 8] |= 1 << row % 8; }

void set_bits(ByteBuffer& bits, uint32_t begin, uint32_t end) {
  for (; begin < end && begin % 8 != 0; ++begin) set_bit(bits, begin);
  for (; begin < end && end % 8 != 0; --end) set_bit(bits, end - 1);
  std::memset(bits.data() + begin / 8, 0xFF, (end - begin) / 8);
}

constexpr uint32_t bit_of(Conversion::Type type) { return 1U << static_cast<int>(type); }

uint32_t usual_types_of(const Field& field) {
  using Type = Conversion::Type;
  bool as_is = field.reading == Field::Reading::kAsIs;
  uint32_t text = as_is || !field.format.empty() ? 0 : bit_of(Type::kText);
  if (field.accepted == kNullWordKind) return 0;
  switch (field.type) {
    case Field::Type::kAny:
    case Field::Type::kText:
      if ((field.accepted & kTextKind) == 0) return 0;
      return bit_of(Type::kText) | ((field.accepted & kIntKind) != 0 ? bit_of(Type::kNumber) : 0);
    case Field::Type::kJson: return 0;
    case Field::Type::kBool: return text | bit_of(Type::kBool);
    case Field::Type::kInt: return text | bit_of(Type::kNumber) | bit_of(Type::kInt);
    case Field::Type::kFloat: return text | bit_of(Type::kNumber) | bit_of(Type::kFloat);
    default: return text;
  }
}

}  // namespace

ColumnFiller::ColumnFiller(const Field& field, const TypeContext& context)
    : field_(field),
      caster_(field, context),
      usual_types_(usual_types_of(field)),
      empty_is_null_(context.has_cells && field.reading == Field::Reading::kInferred) {
  SHIFTWORK_ASSERT(field.type != Field::Type::kNumber && field.type != Field::Type::kTime);
}

inline void ColumnFiller::set_null(uint32_t row) {
  reinterpret_cast<uint8_t*>(array_->validity.data())[row / 8] &= ~(1 << row % 8);
  ++array_->null_count;
}

[[gnu::noinline]] Scalar ColumnFiller::cast(const Cell& cell) {
  GivenValue given;
  if (cell.converter == nullptr) {
    given.value = *reinterpret_cast<const Scalar*>(cell.text);
  } else {
    given = {cell.converter->convert({cell.text, cell.size}, scratch_), cell.converter, {cell.text, cell.size}};
  }
  std::optional<Scalar> value = caster_.cast(given);
  if (!value) misfits_->push_back(cell);
  if (value && value->type != Scalar::Type::kNull) return *value;
  set_null(cell.row);
  return {};
}

template <class Value, class Usual, class FromScalar>
void ColumnFiller::fill_values(std::span<const Cell> cells, Usual usual, FromScalar from_scalar) {
  auto* values = reinterpret_cast<Value*>(array_->values.data());
  for (const Cell& cell : cells) {
    if (cell.converter != nullptr) [[likely]] {
      Converter::Peeled peeled = cell.converter->peel({cell.text, cell.size});
      if (peeled.null) {
        set_null(cell.row);
        continue;
      }
      if (Value value{}; usual(*cell.converter, peeled, value)) [[likely]] {
        values[cell.row] = value;
        continue;
      }
    }
    if (Scalar value = cast(cell); value.type != Scalar::Type::kNull) values[cell.row] = from_scalar(value);
  }
}

void ColumnFiller::fill_floats(std::span<const Cell> cells) {
  bool takes_points = field_.reading == Field::Reading::kAsIs || (field_.accepted & kPointKind) != 0;
  auto usual = [&](const Converter& converter, const Converter::Peeled& peeled, double& value) {
    if (!reads_text_of(converter)) return false;
    if (plain::Decimal decimal{}; takes_points && plain::read_fraction(peeled.text, decimal)) {
      value = decimal.real();
      return true;
    }
    int64_t integer = 0;
    if (!plain::read_integer(peeled.text, integer) || integer_kind(integer) != kIntKind) return false;
    value = static_cast<double>(integer);
    return true;
  };
  fill_values<double>(cells, usual, [](const Scalar& value) { return value.real; });
}

void ColumnFiller::fill_times(std::span<const Cell> cells) {
  bool is_utc = field_.type == Field::Type::kUtcTime, nanoseconds = field_.nanoseconds;
  ValueKinds plain_kind = is_utc ? kUtcTimeKind : kLocalTimeKind;
  bool takes_grammars = is_utc && !nanoseconds && field_.format.empty() && (field_.accepted & kUtcTimeKind) != 0;
  auto usual = [&](const Converter& converter, const Converter::Peeled& peeled, int64_t& value) {
    if (reads_text_of(converter)) {
      plain::IsoTime time = plain::read_iso_time(peeled.text);
      if ((time_kinds(time) & ~(nanoseconds ? +kNanosecondKind : 0)) != plain_kind) return false;
      value = plain::ticks_of(time.seconds, time.fraction, nanoseconds);
      return true;
    }
    if (!takes_grammars || converter.time_reader() == nullptr || peeled.may_have_escapes) return false;
    Scalar time = converter.time_reader()->convert(peeled.text, scratch_);
    if (time.type != Scalar::Type::kTime) return false;
    value = plain::ticks_of(time.integer, time.text, false);
    return true;
  };
  fill_values<int64_t>(cells, usual,
                       [&](const Scalar& time) { return plain::ticks_of(time.integer, time.text, nanoseconds); });
}

void ColumnFiller::fill_truth_values(std::span<const Cell> cells) {
  grow_with_zeros(array_->values, (array_->length + 7) / 8);
  auto* bits = reinterpret_cast<uint8_t*>(array_->values.data());
  for (const Cell& cell : cells) {
    bool truth = false, is_usual = false;
    if (cell.converter != nullptr && reads_text_of(*cell.converter)) {
      Converter::Peeled peeled = cell.converter->peel({cell.text, cell.size});
      truth = peeled.text == "true";
      is_usual = !peeled.null && (truth || peeled.text == "false");
    }
    bits[cell.row / 8] |= static_cast<int>(is_usual ? truth : cast(cell).integer != 0) << cell.row % 8;
  }
}

// The offsets hold sizes until they are summed.
void ColumnFiller::fill_text(std::span<const Cell> cells, uint32_t first_row) {
  uint32_t* sizes = reinterpret_cast<uint32_t*>(array_->offsets.data()) + 1;
  ByteBuffer& buffer = array_->values;
  // Stores of bytes may alias anything, so what the loop needs is held in locals.
  char *out = buffer.room(kPadding), *limit = buffer.limit();
  const uint32_t usual_types = usual_types_, shortest = empty_is_null_;
  for (const Cell& cell : cells) {
    if (cell.converter != nullptr && (usual_types & bit_of(cell.converter->conversion().type)) != 0) [[likely]] {
      Converter::Peeled peeled = cell.converter->peel({cell.text, cell.size});
      size_t size = peeled.text.size();
      if (peeled.null || size < shortest) {
        set_null(cell.row);
        continue;
      }
      if (static_cast<size_t>(limit - out) < size + kPadding) [[unlikely]] {
        buffer.set_end(out);
        out = buffer.room(size + kPadding);
        limit = buffer.limit();
      }
      auto needs_care = [lead = static_cast<int8_t>(cell.converter->escape_lead())](ByteVector bytes) {
        return (bytes < 0x20) | (bytes == lead);
      };
      if (copy_until(out, peeled.text.data(), size, needs_care) >= size) [[likely]] {
        out += size;
        sizes[cell.row] = static_cast<uint32_t>(size);
        continue;
      }
    }
    buffer.set_end(out);
    size_t before = buffer.size();
    valid_ &= write_utf8(buffer, cast(cell).text);
    sizes[cell.row] = static_cast<uint32_t>(buffer.size() - before);
    out = buffer.room(kPadding);
    limit = buffer.limit();
  }
  buffer.set_end(out);
  if (buffer.size() > INT32_MAX) {
    throw Error(Error::Kind::kLimit, "the column '" + field_.name + "' has over 2 GiB of text in one block");
  }
  sum_offsets(first_row);
}

void ColumnFiller::sum_offsets(uint32_t first_row) {
  auto* offsets = reinterpret_cast<uint32_t*>(array_->offsets.data());
  std::partial_sum(offsets + first_row, offsets + array_->length + 1, offsets + first_row);
}

void ColumnFiller::fill(std::span<const Cell> cells, uint32_t length, ColumnArray& array, std::vector<Cell>& misfits) {
  using Type = Field::Type;
  array_ = &array;
  misfits_ = &misfits;
  uint32_t first_row = std::exchange(array.length, length);
  SHIFTWORK_DEBUG_ASSERT(cells.empty() || (cells.front().row >= first_row && cells.back().row < length));
  grow_with_zeros(array.validity, (length + 7) / 8);
  if (cells.size() == length - first_row) {
    set_bits(array.validity, first_row, length);
  } else {
    for (const Cell& cell : cells) set_bit(array.validity, cell.row);
    array.null_count += length - first_row - static_cast<uint32_t>(cells.size());
  }
  if (field_.is_text() || field_.type == Type::kList)
    grow_with_zeros(array.offsets, (size_t{length} + 1) * sizeof(uint32_t));
  if (size_t width = value_width(field_.type)) grow_with_zeros(array.values, length * width);

  using Peeled = Converter::Peeled;
  switch (field_.type) {
    case Type::kStruct: break;
    case Type::kList:
      for (const Cell& cell : cells) reinterpret_cast<uint32_t*>(array.offsets.data())[cell.row + 1] = cell.size;
      return sum_offsets(first_row);
    case Type::kBool: return fill_truth_values(cells);
    case Type::kFloat: return fill_floats(cells);
    case Type::kUtcTime:
    case Type::kLocalTime: return fill_times(cells);
    case Type::kInt:
      return fill_values<int64_t>(
          cells,
          [&](const Converter& converter, const Peeled& peeled, int64_t& value) {
            return reads_text_of(converter) && converter.keeps_digits() && plain::read_integer(peeled.text, value);
          },
          [](const Scalar& value) { return value.integer; });
    case Type::kDate:
      return fill_values<int32_t>(
          cells,
          [&](const Converter& converter, const Peeled& peeled, int32_t& value) {
            int64_t days = 0;
            bool fits =
                reads_text_of(converter) && peeled.text.size() == 10 && plain::read_date(peeled.text.data(), days);
            value = static_cast<int32_t>(days);
            return fits;
          },
          [](const Scalar& date) { return static_cast<int32_t>(date.integer / kSecondsPerDay); });
    case Type::kDecimal:
      return fill_values<Int128>(
          cells, [](const Converter&, const Peeled&, Int128&) { return false; },
          [](const Scalar& decimal) { return unscaled_value(decimal.text); });
    default: return fill_text(cells, first_row);
  }
}

}  // namespace shiftwork
