// ACTION and GOTO as sparse matrices: what every layout is packed from.
#pragma once

#include <cstdint>
#include <unordered_set>
#include <vector>

#include "engine/tables/archive.h"

namespace shiftwork {

struct SparseMatrix {
  struct Entry {
    uint32_t column, value;
    bool operator==(const Entry&) const = default;
  };
  using Row = std::vector<Entry>;  // in column order

  uint32_t columns = 0;
  std::vector<Row> distinct;       // equal rows are kept once, in the order of their first use
  std::vector<uint32_t> row_of;    // per row, an index into `distinct`
  std::vector<uint32_t> defaults;  // per row, the value of the cells that it does not list
  // Empty if every cell counts. Otherwise, per row, all cells that count: the rest may hold anything.
  std::vector<Row> significant;
};

// A layout's lookup reads its arrays through one of these two.
struct DirectRead {
  template <class T>
  T operator()(const std::vector<T>& array, size_t index) const {
    return array[index];
  }
};

constexpr size_t kCacheLine = 64;

// Counts cache lines as if every array started on one, so that the count does not depend on the allocator.
class LineCounter {
 public:
  template <class T>
  T operator()(const std::vector<T>& array, size_t index) {
    lines_.insert(reinterpret_cast<uintptr_t>(array.data()) + index * sizeof(T) / kCacheLine * kCacheLine);
    return array[index];
  }
  size_t lines() const { return lines_.size(); }

 private:
  std::unordered_set<uintptr_t> lines_;
};

// `condition ? yes : no`, in a form that compilers do not turn into a branch.
inline uint32_t choose(bool condition, uint32_t yes, uint32_t no) {
#if defined(__x86_64__)
  asm("test %1, %1; cmovnz %2, %0" : "+r"(no) : "r"(condition), "r"(yes) : "cc");
  return no;
#else
  return no ^ ((yes ^ no) & -static_cast<uint32_t>(condition));
#endif
}

template <class Cell>
std::vector<Cell> narrowed(const std::vector<uint32_t>& values) {
  return std::vector<Cell>(values.begin(), values.end());
}

// Per row of the matrix, the value that belongs to its distinct row.
template <class T>
std::vector<T> per_row(const SparseMatrix& matrix, const std::vector<T>& per_distinct_row) {
  std::vector<T> values;
  values.reserve(matrix.row_of.size());
  for (uint32_t row : matrix.row_of) values.push_back(per_distinct_row[row]);
  return values;
}

// Throws unless there are `count` offsets, each with `span` elements of an array of `size` behind it.
template <class T>
void require_offsets(const std::vector<T>& offsets, size_t count, size_t span, size_t size) {
  require_intact(offsets.size() == count, "the size of a packed array");
  for (T offset : offsets) require_intact(offset + span <= size, "an offset into a packed array");
}

}  // namespace shiftwork
