#include "formats/job/arrow_export.h"

#include <fmt/format.h>

#include "engine/value/spelling.h"

namespace shiftwork {
namespace {

// What an exported struct points to. A consumer may move a child out, and leaves it marked as released.
template <class Exported>
struct Holding {
  explicit Holding(size_t count) : children(count) {
    for (Exported& child : children) pointers.push_back(&child);
  }
  ~Holding() {
    for (Exported& child : children) {
      if (child.release != nullptr) child.release(&child);
    }
  }
  Holding(const Holding&) = delete;
  Holding& operator=(const Holding&) = delete;

  static void release(Exported* exported) {
    delete static_cast<Holding*>(exported->private_data);
    exported->release = nullptr;
  }

  std::vector<Exported> children;
  std::vector<Exported*> pointers;
  std::string format, name;
  std::shared_ptr<const ColumnBatch> batch;
  std::vector<const void*> buffers;
};

std::string arrow_format(const Field& field) {
  switch (field.type) {
    case Field::Type::kBool: return "b";
    case Field::Type::kInt: return "l";
    case Field::Type::kFloat: return "g";
    case Field::Type::kDecimal: return fmt::format("d:{},{}", field.precision, field.scale);
    case Field::Type::kDate: return "tdD";
    case Field::Type::kUtcTime: return field.nanoseconds ? "tsn:UTC" : "tsu:UTC";
    case Field::Type::kLocalTime: return field.nanoseconds ? "tsn:" : "tsu:";
    case Field::Type::kStruct: return "+s";
    case Field::Type::kList: return "+l";
    default: return "u";
  }
}

// UTF-8, and a C string.
std::string arrow_name(const Field& field) {
  ByteBuffer spelled;
  write_utf8(spelled, field.name);
  std::string name;
  for (char byte : spelled.view()) name += byte != 0 ? std::string(1, byte) : "\\x00";
  return name;
}

void export_field(const Field& field, std::string name, ArrowSchema* out) {
  auto held = std::make_unique<Holding<ArrowSchema>>(field.is_nested() ? field.children.size() : 0);
  held->format = arrow_format(field);
  held->name = std::move(name);
  for (size_t i = 0; i < held->children.size(); ++i) {
    const Field& child = field.children[i];
    export_field(child, field.type == Field::Type::kList ? "element" : arrow_name(child), &held->children[i]);
  }
  *out = {.format = held->format.c_str(),
          .name = held->name.c_str(),
          .flags = ARROW_FLAG_NULLABLE,
          .n_children = static_cast<int64_t>(held->children.size()),
          .children = held->pointers.data(),
          .release = Holding<ArrowSchema>::release};
  out->private_data = held.release();
}

void export_array(const Field& field, const ColumnArray& array, const std::shared_ptr<const ColumnBatch>& batch,
                  ArrowArray* out) {
  auto held = std::make_unique<Holding<ArrowArray>>(array.children.size());
  held->batch = batch;
  held->buffers.push_back(array.null_count > 0 ? array.validity.view().data() : nullptr);
  if (field.is_text() || field.type == Field::Type::kList) held->buffers.push_back(array.offsets.view().data());
  if (!field.is_nested()) held->buffers.push_back(array.values.view().data());
  for (size_t i = 0; i < array.children.size(); ++i)
    export_array(field.children[i], array.children[i], batch, &held->children[i]);
  *out = {.length = array.length,
          .null_count = array.null_count,
          .n_buffers = static_cast<int64_t>(held->buffers.size()),
          .n_children = static_cast<int64_t>(held->children.size()),
          .buffers = held->buffers.data(),
          .children = held->pointers.data(),
          .release = Holding<ArrowArray>::release};
  out->private_data = held.release();
}

}  // namespace

void export_schema(const Field& table, ArrowSchema* out) {
  export_field(table, "", out);
  out->flags = 0;
}

void export_batch(const Field& table, std::unique_ptr<ColumnBatch> batch, ArrowArray* out) {
  std::shared_ptr<const ColumnBatch> shared = std::move(batch);
  export_array(table, *shared, shared, out);
}

}  // namespace shiftwork
