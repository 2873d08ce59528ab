#include "python/native/rows.h"

#include <cstring>

namespace shiftwork::python {
namespace {

namespace nb = nanobind;

nb::object python_text(std::string_view text) {
  PyObject* decoded = PyUnicode_DecodeUTF8(text.data(), static_cast<Py_ssize_t>(text.size()), "backslashreplace");
  if (decoded == nullptr) throw nb::python_error();
  return nb::steal(decoded);
}

template <class T>
T load(const ArrowArray& array, int buffer, int64_t index) {
  T value;
  std::memcpy(&value, static_cast<const char*>(array.buffers[buffer]) + index * sizeof(T), sizeof(T));
  return value;
}

bool bit(const ArrowArray& array, int buffer, int64_t index) {
  return ((load<uint8_t>(array, buffer, index / 8) >> (index % 8)) & 1) != 0;
}

// Makes the values of one array. What depends on the type alone is decided once, in the constructor.
class Column {
 public:
  Column(const ArrowSchema& schema, const ArrowArray& array)
      : array_(array), name_(python_text(schema.name != nullptr ? schema.name : "")) {
    for (int64_t index = 0; index < schema.n_children; ++index) {
      children_.emplace_back(*schema.children[index], *array.children[index]);
    }
    std::string_view format = schema.format;
    constexpr std::pair<std::string_view, Maker> kMakers[] = {{"n", &Column::null},
                                                              {"b", &Column::truth},
                                                              {"l", &Column::integer},
                                                              {"g", &Column::real},
                                                              {"u", &Column::text},
                                                              {"+s", &Column::object},
                                                              {"+l", &Column::list},
                                                              {"tdD", &Column::scaled<int32_t>},
                                                              {"ts", &Column::scaled<int64_t>},
                                                              {"d:", &Column::decimal}};
    for (auto [prefix, maker] : kMakers) {
      if (format.starts_with(prefix) && schema.dictionary == nullptr) maker_ = maker;
    }
    if (maker_ == nullptr) throw Error(Error::Kind::kUsage, "no Python value for Arrow's " + std::string(format));
    if (format[0] == 't' || format[0] == 'd') {
      from_integer_ = nb::module_::import_("shiftwork._schema").attr("value_maker")(schema.format);
    }
  }

  nb::object at(int64_t row) const {
    int64_t index = array_.offset + row;
    bool may_be_null = array_.null_count != 0 && array_.n_buffers > 0 && array_.buffers[0] != nullptr;
    return may_be_null && !bit(array_, 0, index) ? nb::none() : (this->*maker_)(index);
  }

 private:
  using Maker = nb::object (Column::*)(int64_t index) const;

  nb::object null(int64_t) const { return nb::none(); }
  nb::object truth(int64_t index) const { return nb::bool_(bit(array_, 1, index)); }
  nb::object integer(int64_t index) const { return nb::int_(load<int64_t>(array_, 1, index)); }
  nb::object real(int64_t index) const { return nb::float_(load<double>(array_, 1, index)); }

  template <class T>
  nb::object scaled(int64_t index) const {
    return from_integer_(load<T>(array_, 1, index));
  }

  nb::object decimal(int64_t index) const {
    nb::int_ low(load<uint64_t>(array_, 1, 2 * index)), high(load<int64_t>(array_, 1, 2 * index + 1));
    return from_integer_((high << nb::int_(64)) + low);
  }

  std::pair<int32_t, int32_t> extent(int64_t index) const {
    return {load<int32_t>(array_, 1, index), load<int32_t>(array_, 1, index + 1)};
  }

  nb::object text(int64_t index) const {
    auto [begin, end] = extent(index);
    const char* bytes = static_cast<const char*>(array_.buffers[2]);
    return python_text({bytes + begin, bytes + end});
  }

  nb::object object(int64_t index) const {
    nb::dict members;
    for (const Column& child : children_) members[child.name_] = child.at(index);
    return members;
  }

  nb::object list(int64_t index) const {
    nb::list items;
    for (auto [item, end] = extent(index); item < end; ++item) items.append(children_[0].at(item));
    return items;
  }

  const ArrowArray& array_;
  nb::object name_, from_integer_;
  std::vector<Column> children_;
  Maker maker_ = nullptr;
};

}  // namespace

nb::list batch_rows(const Schema& schema, const Batch& batch, int64_t begin, int64_t end) {
  Column records(schema.owned->value, batch.value);
  nb::list rows;
  for (int64_t row = begin; row < std::min(end, batch.value.length); ++row) rows.append(records.at(row));
  return rows;
}

nb::list schema_fields(const ArrowSchema& schema) {
  nb::list fields;
  for (const ArrowSchema* child : std::span(schema.children, schema.n_children)) {
    fields.append(nb::make_tuple(python_text(child->name), child->format, schema_fields(*child)));
  }
  return fields;
}

}  // namespace shiftwork::python
