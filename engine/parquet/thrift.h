// Thrift's compact protocol, in which Parquet stores its metadata.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include "engine/base/byte_buffer.h"

namespace shiftwork::parquet {

inline void write_varint(ByteBuffer& out, uint64_t value) {
  for (; value >= 0x80; value >>= 7) out.push(static_cast<char>(value | 0x80));
  out.push(static_cast<char>(value));
}

// Writes the fields of one struct. Their ids rise, by at most 15 at a time.
class ThriftStruct {
 public:
  // `fill` gets a ThriftStruct&, here and below.
  template <class Fill>
  static void write(ByteBuffer& out, Fill fill) {
    ThriftStruct fields(out);
    fill(fields);
    out.push(0);
  }

  void boolean(int id, bool value) { header(id, value ? kTrue : kFalse); }
  void i32(int id, int64_t value) {
    header(id, kI32);
    zigzag(value);
  }
  void i64(int id, int64_t value) {
    header(id, kI64);
    zigzag(value);
  }
  void binary(int id, std::string_view value) {
    header(id, kBinary);
    bytes(value);
  }
  template <class Fill>
  void nested(int id, Fill fill) {
    header(id, kStruct);
    write(out_, fill);
  }
  void empty_struct(int id) {
    nested(id, [](ThriftStruct&) {});
  }

  void i32_list(int id, std::initializer_list<int> values) {
    list_header(id, kI32, values.size());
    for (int value : values) zigzag(value);
  }
  void binary_list(int id, std::span<const std::string> values) {
    list_header(id, kBinary, values.size());
    for (const std::string& value : values) bytes(value);
  }
  // `fill` also gets the element's index.
  template <class Fill>
  void struct_list(int id, size_t count, Fill fill) {
    list_header(id, kStruct, count);
    for (size_t i = 0; i < count; ++i) write(out_, [&](ThriftStruct& element) { fill(element, i); });
  }

 private:
  enum Type : uint8_t { kTrue = 1, kFalse = 2, kI32 = 5, kI64 = 6, kBinary = 8, kList = 9, kStruct = 12 };

  explicit ThriftStruct(ByteBuffer& out) : out_(out) {}

  void header(int id, Type type) { out_.push(static_cast<char>((id - std::exchange(last_id_, id)) << 4 | type)); }
  void list_header(int id, Type element, size_t count) {
    header(id, kList);
    out_.push(static_cast<char>(std::min<size_t>(count, 15) << 4 | element));
    if (count >= 15) write_varint(out_, count);
  }
  void zigzag(int64_t value) {
    write_varint(out_, static_cast<uint64_t>(value) << 1 ^ static_cast<uint64_t>(value >> 63));
  }
  void bytes(std::string_view value) {
    write_varint(out_, value.size());
    out_.append(value);
  }

  ByteBuffer& out_;
  int last_id_ = 0;
};

}  // namespace shiftwork::parquet
