// The byte layout of everything in a table file. A stored struct lists its members once:
//   template <class Archive> void stored(Archive& archive) { archive(first, second); }
// A member that a later version added is listed as `if (archive.version() >= 2) archive(third);`.
// Numbers are little-endian; strings and vectors are a 32-bit count and their elements.
#pragma once

#include <bit>
#include <cstdint>
#include <cstring>
#include <optional>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include "engine/base/ids.h"
#include "shiftwork/error.h"

namespace shiftwork {

static_assert(std::endian::native == std::endian::little);

constexpr uint32_t kTableVersion = 2;

// The loader's one way to refuse: `what` names the broken part.
inline void require_intact(bool holds, const char* what) {
  if (!holds) throw Error(Error::Kind::kDamaged, std::string("damaged tables: ") + what);
}

template <class Values>
bool all_below(const Values& values, size_t bound) {
  typename Values::value_type largest = 0;
  for (auto value : values) largest = value > largest ? value : largest;
  return values.empty() || largest < bound;
}

template <class T>
concept StoredAsBytes = (std::is_arithmetic_v<T> || std::is_enum_v<T> || kIsId<T>)&&!std::is_same_v<T, bool>;

class ArchiveWriter {
 public:
  template <class... Ts>
  void operator()(const Ts&... values) {
    (put(values), ...);
  }
  static constexpr uint32_t version() { return kTableVersion; }
  std::string take() { return std::move(bytes_); }

 private:
  template <class T>
  void put(const T& value) {
    if constexpr (StoredAsBytes<T>) {
      bytes_.append(reinterpret_cast<const char*>(&value), sizeof value);
    } else {
      const_cast<T&>(value).stored(*this);
    }
  }
  void put(bool value) { put(static_cast<uint8_t>(value)); }
  void put(const std::string& text) {
    put(static_cast<uint32_t>(text.size()));
    bytes_ += text;
  }
  template <class T>
  void put(const std::optional<T>& value) {
    put(value.has_value());
    if (value) put(*value);
  }
  template <class T, class Allocator>
  void put(const std::vector<T, Allocator>& values) {
    put(static_cast<uint32_t>(values.size()));
    if constexpr (StoredAsBytes<T>) {
      if (!values.empty()) bytes_.append(reinterpret_cast<const char*>(values.data()), values.size() * sizeof(T));
    } else {
      for (const T& value : values) put(value);
    }
  }

  std::string bytes_;
};

// Checks sizes only. Each table's validate() checks what the numbers mean, enumerators included.
class ArchiveReader {
 public:
  explicit ArchiveReader(std::string_view bytes, uint32_t version = kTableVersion) : rest_(bytes), version_(version) {}
  uint32_t version() const { return version_; }
  template <class... Ts>
  void operator()(Ts&... values) {
    (get(values), ...);
  }
  bool exhausted() const { return rest_.empty(); }

 private:
  std::string_view take(size_t size) {
    require_intact(size <= rest_.size(), "a section ends early");
    std::string_view bytes = rest_.substr(0, size);
    rest_.remove_prefix(size);
    return bytes;
  }
  size_t count() {
    uint32_t value = 0;
    get(value);
    return value;
  }
  template <class T>
  void get(T& value) {
    if constexpr (StoredAsBytes<T>) {
      std::memcpy(&value, take(sizeof value).data(), sizeof value);
    } else {
      value.stored(*this);
    }
  }
  void get(bool& value) { value = take(1)[0] != 0; }
  void get(std::string& text) { text = take(count()); }
  template <class T>
  void get(std::optional<T>& value) {
    bool present = false;
    get(present);
    value.reset();
    if (present) get(value.emplace());
  }
  template <class T, class Allocator>
  void get(std::vector<T, Allocator>& values) {
    size_t size = count();
    values.clear();
    if constexpr (StoredAsBytes<T>) {
      std::string_view bytes = take(size * sizeof(T));
      values.resize(size);
      if (size != 0) std::memcpy(values.data(), bytes.data(), bytes.size());
    } else {
      // Grown one by one, so that a false count cannot claim more memory than the file justifies.
      for (size_t i = 0; i < size; ++i) get(values.emplace_back());
    }
  }

  std::string_view rest_;
  uint32_t version_;
};

}  // namespace shiftwork
