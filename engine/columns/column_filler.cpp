// Each loop reads the usual spellings of its type itself, and hands any other cell to the Caster. Rows without a cell
// cost nothing but their zeros, so a sparse column is as cheap as its values are few.
#include "engine/columns/column_filler.h"

#include <algorithm>

#include "engine/base/invariant.h"
#include "engine/types/long_fraction.h"
#include "engine/value/clean_copy.h"
#include "engine/value/spelling.h"
#include "engine/value/time_reader.h"
#include "shiftwork/error.h"

namespace shiftwork {
namespace {

UsualTypes usual_types_of(const Field& field) {
  using Type = Conversion::Type;
  bool as_is = field.reading == Field::Reading::kAsIs;
  UsualTypes text = as_is || !field.format.empty() ? 0 : bit_of(Type::kText);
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
    case Field::Type::kDecimal: return text | bit_of(Type::kNumber);
    case Field::Type::kUtcTime:
      return text |
             (!field.nanoseconds && field.format.empty() && (field.accepted & kUtcTimeKind) != 0 ? bit_of(Type::kTime)
                                                                                                 : 0);
    default: return text;
  }
}

constexpr size_t kStrip = 128;

struct FoundText {
  const Converter* converter;  // if it is a usual one
  const char* text;
  uint32_t size, row;
};

template <class Cells>
[[gnu::noinline]] void find_texts(const Cells& given, size_t first, std::span<FoundText> strip) {
  const Cells cells = given;  // which the stores then cannot alias
  for (FoundText& found : strip) {
    const Converter* converter = cells.converter(first);
    std::string_view text = converter != nullptr ? cells.matched(first) : "";
    found = {converter, text.data(), static_cast<uint32_t>(text.size()), cells.row(first++)};
  }
}

// Each copy() is false if the text has a control character, a byte past ASCII or the lead of an escape.
struct ShortCopy {
  static bool copy(char* out, std::string_view text, ByteVector leads) {
    auto needs_care = [leads](ByteVector bytes) { return (bytes < 0x20) | (bytes == leads); };
    return copy_until(out, text.data(), text.size(), needs_care) >= text.size();
  }
};

#if defined(__x86_64__)
// Most texts take one step, so their sizes cost no mispredicted branch.
struct LongCopy {
  [[gnu::target("avx2,bmi")]] static uint64_t copy_half(char* out, const char* in, __m256i leads) {
    __m256i bytes = _mm256_loadu_si256(reinterpret_cast<const __m256i*>(in));
    _mm256_storeu_si256(reinterpret_cast<__m256i*>(out), bytes);
    __m256i marks = _mm256_or_si256(_mm256_cmpgt_epi8(_mm256_set1_epi8(0x20), bytes), _mm256_cmpeq_epi8(bytes, leads));
    return static_cast<uint32_t>(_mm256_movemask_epi8(marks));
  }
  [[gnu::target("avx2,bmi")]] static bool copy(char* out, std::string_view text, ByteVector leads) {
    __m256i wide = _mm256_broadcastsi128_si256(reinterpret_cast<__m128i>(leads));
    for (size_t done = 0;; done += 64) {
      const char* in = text.data() + done;
      size_t clean = _tzcnt_u64(copy_half(out + done, in, wide) | copy_half(out + done + 32, in + 32, wide) << 32);
      if (done + clean >= text.size()) return true;
      if (clean < 64) return false;
    }
  }
};
#endif

}  // namespace

ColumnFiller::ColumnFiller(const Field& field, const TypeContext& context, CellSpeller& speller, Kernel kernel)
    : field_(field),
      caster_(field, context),
      speller_(speller),
      usual_types_(usual_types_of(field)),
      empty_is_null_(field.is_text() ? context.has_cells && field.reading == Field::Reading::kInferred
                                     : field.reading != Field::Reading::kAsIs),
      has_avx2_(resolve_kernel(kernel) >= Kernel::kAvx2) {
  SHIFTWORK_ASSERT(field.type != Field::Type::kNumber && field.type != Field::Type::kTime);
  if (field.type >= Field::Type::kDate && !field.is_nested()) calendar_ = std::make_unique<plain::Calendar>();
}

[[gnu::noinline]] Converter::Quick ColumnFiller::peel_fully(const Converter& converter, std::string_view& text) const {
  Converter::Peeled peeled = converter.peel(text);
  text = peeled.text;
  return peeled.null || (text.empty() && empty_is_null_) ? Converter::Quick::kNull : Converter::Quick::kText;
}

[[gnu::noinline]] Scalar ColumnFiller::cast(const Record& record, Cell cell) {
  const Node& node = *cell.node;
  std::optional<Scalar> value;
  if (node.kind != Node::Kind::kObject && node.kind != Node::Kind::kArray) {
    value = caster_.cast(given_value(record, node, scratch_));
  } else if (field_.reading == Field::Reading::kAsIs ||
             (field_.is_text() && (nested_kind(node) & field_.accepted) != 0)) {
    value = caster_.cast({speller_.value(record, static_cast<uint32_t>(&node - record.shape->nodes.data()))});
  }
  if (!value) misfits_.push_back(cell);
  if (value && value->type != Scalar::Type::kNull) return *value;
  set_null(*array_, cell.row);
  return {};
}

// usual(converter, peeled text, row) takes the cell or returns false, and then other(record, cell) must. Finding a
// text and reading it are both long chains of steps, and in loops of their own more cells are under way at once.
template <class Cells, class Usual, class Other>
[[gnu::always_inline]] inline void ColumnFiller::for_each_cell(const Cells& cells, Usual usual, Other other) {
  std::array<FoundText, kStrip> strip;
  for (size_t first = 0; first < cells.size(); first += kStrip) {
    size_t count = std::min(kStrip, cells.size() - first);
    find_texts(cells, first, {strip.data(), count});
    for (const FoundText& found : std::span(strip.data(), count)) {
      if (found.converter != nullptr) [[likely]] {
        std::string_view text(found.text, found.size);
        Converter::Quick peeled = found.converter->peel_quickly(text);
        if (peeled == Converter::Quick::kUnsure) [[unlikely]] {
          std::string_view whole(found.text, found.size);
          peeled = peel_fully(*found.converter, whole);
          text = whole;
        }
        if (peeled == Converter::Quick::kNull) {
          set_null(*array_, found.row);
          continue;
        }
        if (usual(*found.converter, text, found.row)) [[likely]]
          continue;
      }
      Cell cell = cells.cell(first + (&found - strip.data()));
      cell.node != nullptr ? other(cells.records[cell.record], cell) : set_null(*array_, cell.row);
    }
  }
}

template <class Value, class Cells, class Read, class FromScalar>
[[gnu::noinline, gnu::flatten]] void ColumnFiller::fill_values(const Cells& cells, Read read, FromScalar from_scalar) {
  auto* values = reinterpret_cast<Value*>(array_->values.data());
  for_each_cell(
      cells,
      [=](const Converter& converter, std::string_view text, uint32_t row) {
        Value value{};
        if (!read(converter, text, value)) return false;
        values[row] = value;
        return true;
      },
      [=, this](const Record& record, Cell cell) {
        if (Scalar value = cast(record, cell); value.type != Scalar::Type::kNull) values[cell.row] = from_scalar(value);
      });
}

template <class Cells>
void ColumnFiller::fill_floats(const Cells& cells) {
  bool takes_points = field_.reading == Field::Reading::kAsIs || (field_.accepted & kPointKind) != 0;
  auto read = [=](const Converter&, std::string_view text, double& value) {
    if (plain::Decimal decimal{}; plain::read_fraction(text, decimal)) {
      value = decimal.real();
      return takes_points;
    }
    int64_t integer = 0;
    if (plain::read_integer(text, integer)) {
      value = static_cast<double>(integer);
      return integer_kind(integer) == kIntKind;
    }
    std::optional<plain::LongFraction> fraction = plain::read_long_fraction(text);
    if (fraction) value = fraction->value;
    return fraction && takes_points;
  };
  fill_values<double>(cells, read, [](const Scalar& value) { return value.real; });
}

template <class Cells>
void ColumnFiller::fill_decimals(const Cells& cells) {
  constexpr uint32_t kMostShift = std::size(plain::kPowersOfTen) - 1;
  Int128 bound = 1;
  for (int digit = 0; digit < field_.precision; ++digit) bound *= 10;
  auto read = [bound, scale = uint32_t{field_.scale}](const Converter&, std::string_view text, Int128& value) {
    int64_t digits = 0;
    uint32_t shift = scale;
    if (plain::Decimal decimal{}; plain::read_fraction(text, decimal)) {
      digits = static_cast<int64_t>(decimal.digits) * (decimal.negative ? -1 : 1);
      shift -= decimal.scale;
    } else if (!plain::read_integer(text, digits)) {
      return false;
    }
    if (shift > kMostShift) return false;
    value = Int128{digits} * plain::kPowersOfTen[shift];
    return value < bound && value > -bound;
  };
  fill_values<Int128>(cells, read, [](const Scalar& decimal) { return unscaled_value(decimal.text); });
}

template <class Cells>
void ColumnFiller::fill_times(const Cells& cells) {
  bool is_utc = field_.type == Field::Type::kUtcTime, nanoseconds = field_.nanoseconds;
  auto read = [=, calendar = calendar_.get()](const Converter& converter, std::string_view text, int64_t& value) {
    if (const TimeReader* reader = converter.time_reader()) {
      return converter.conversion().escapes == Conversion::Escapes::kNone && reader->read_microseconds(text, value);
    }
    if (!nanoseconds && calendar->read_microseconds(text, is_utc, value)) [[likely]]
      return true;
    plain::IsoTime time = plain::read_iso_time(text);
    ValueKinds kinds = time_kinds(time) & ~(nanoseconds ? +kNanosecondKind : 0);
    if (kinds != (is_utc ? kUtcTimeKind : kLocalTimeKind)) return false;
    value = plain::ticks_of(time.seconds, time.fraction, nanoseconds);
    return true;
  };
  fill_values<int64_t>(cells, read,
                       [=](const Scalar& time) { return plain::ticks_of(time.integer, time.text, nanoseconds); });
}

template <class Cells>
void ColumnFiller::fill_truth_values(const Cells& cells) {
  auto set = [bits = reinterpret_cast<uint8_t*>(array_->values.data())](uint32_t row, bool truth) {
    bits[row / 8] |= static_cast<int>(truth) << row % 8;
  };
  for_each_cell(
      cells,
      [&](const Converter&, std::string_view text, uint32_t row) {
        std::optional<bool> truth = plain::read_truth(text);
        if (truth) set(row, *truth);
        return truth.has_value();
      },
      [&](const Record& record, Cell cell) { set(cell.row, cast(record, cell).integer != 0); });
}

[[gnu::noinline]] void ColumnFiller::add_careful_text(const Record& record, Cell cell) {
  ByteBuffer& buffer = array_->values;
  const Node& node = *cell.node;
  const Converter* converter = node.kind == Node::Kind::kLeaf
                                   ? usual_converter(node, record.shape->type->converters.data(), usual_types_)
                                   : nullptr;
  std::string_view text = converter != nullptr ? converter->convert(record.slice(node.extent), scratch_).text : "";
  if (text.empty()) text = cast(record, cell).text;
  size_t before = buffer.size();
  valid_ &= write_utf8(buffer, text);
  sizes_of(*array_)[cell.row] = static_cast<uint32_t>(buffer.size() - before);
}

// Stores of bytes may alias anything, so what the loop needs is held in locals.
template <class Copy, class Cells>
[[gnu::always_inline]] inline void ColumnFiller::copy_texts(const Cells& cells) {
  uint32_t* sizes = sizes_of(*array_);
  ByteBuffer& buffer = array_->values;
  char *out = buffer.room(kPadding), *last = buffer.limit() - kPadding;
  for_each_cell(
      cells,
      [&](const Converter& converter, std::string_view text, uint32_t row) {
        if (text.size() > static_cast<size_t>(last - out) || !Copy::copy(out, text, converter.escape_leads()))
          return false;
        out += text.size();
        sizes[row] = static_cast<uint32_t>(text.size());
        return true;
      },
      [&](const Record& record, Cell cell) {
        buffer.set_end(out);
        add_careful_text(record, cell);
        out = buffer.room(kPadding);
        last = buffer.limit() - kPadding;
      });
  buffer.set_end(out);
}

#if defined(__x86_64__)
template <class Cells>
void ColumnFiller::copy_texts_avx2(const Cells& cells) {
  copy_texts<LongCopy>(cells);
}
#endif

template <class Cells>
[[gnu::noinline, gnu::flatten]] void ColumnFiller::fill_text(const Cells& cells, uint32_t first_row) {
  constexpr size_t kLongText = 12;
  size_t before = array_->values.size(), nulls_before = array_->null_count;
#if defined(__x86_64__)
  has_avx2_&& texts_are_long_ ? copy_texts_avx2(cells) : copy_texts<ShortCopy>(cells);
#else
  copy_texts<ShortCopy>(cells);
#endif
  if (array_->values.size() > INT32_MAX) {
    throw Error(Error::Kind::kLimit, "the column '" + field_.name + "' has over 2 GiB of text in one block");
  }
  texts_are_long_ = array_->values.size() - before > kLongText * (cells.size() - (array_->null_count - nulls_before));
  sum_sizes(*array_, first_row);
}

template <class Cells>
void ColumnFiller::fill_rows(const Cells& cells, uint32_t first_row) {
  using Type = Field::Type;
  switch (field_.type) {
    case Type::kBool: return fill_truth_values(cells);
    case Type::kFloat: return fill_floats(cells);
    case Type::kDecimal: return fill_decimals(cells);
    case Type::kUtcTime:
    case Type::kLocalTime: return fill_times(cells);
    case Type::kInt:
      return fill_values<int64_t>(
          cells,
          [](const Converter&, std::string_view text, int64_t& value) { return plain::read_integer(text, value); },
          [](const Scalar& value) { return value.integer; });
    case Type::kDate:
      return fill_values<int32_t>(
          cells,
          [calendar = calendar_.get()](const Converter&, std::string_view text, int32_t& days) {
            return text.size() == 10 && calendar->read_days(text.data(), days);
          },
          [](const Scalar& date) { return static_cast<int32_t>(date.integer / kSecondsPerDay); });
    default: return fill_text(cells, first_row);
  }
}

void ColumnFiller::fill(const ListedCells& cells, uint32_t length, ColumnArray& array) {
  uint32_t first_row = array.length;
  lengthen(*(array_ = &array), field_, length, cells.cells);
  fill_rows(cells, first_row);
}

void ColumnFiller::fill(const PlacedCells& cells, uint32_t length, ColumnArray& array) {
  lengthen(*(array_ = &array), field_, length);
  fill_rows(cells, cells.first_row);
}

}  // namespace shiftwork
