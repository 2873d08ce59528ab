// Writes records as JSON: by the steps planned for a shared shape, or straight from the nodes. Both write each value
// through put(). Every output that holds JSON text comes here; those that go by names walk through MemberTable instead.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "engine/base/kernels.h"
#include "engine/emit/json_plan.h"
#include "engine/emit/members.h"

namespace shiftwork {

// One per worker.
class JsonEncoder {
 public:
  explicit JsonEncoder(Kernel kernel = Kernel::kAuto);

  // All the steps of one record.
  void write_steps(std::span<const JsonStep> steps, const Record& record, ByteBuffer& out) {
    namer_.reset();
    (this->*run_)({steps}, record, out);
  }
  // Without a stored plan. kNone is null.
  void write_value(const Record& record, uint32_t node, ByteBuffer& out);

  // Makes a step write the value at `node`, if that is null or a leaf.
  bool aim(JsonStep& step, const Record& record, uint32_t node);

  // Whether text was not UTF-8 since this was last asked.
  bool take_saw_invalid_utf8() { return !std::exchange(valid_, true); }

 private:
  // Steps, or if there are none the value at `node`.
  struct Work {
    std::span<const JsonStep> steps;
    uint32_t node = 0;
  };
  struct Name {
    uint32_t begin, size;  // in `spelled_names_`, with its quotes and colon
    bool is_utf8;
  };
  struct Ops {
    JsonValue::Op leaf, key, unique_key;
    bool is_bare;  // the value is the matched text
  };
  struct Open {
    uint32_t node, end;
    uint32_t is_object, keeps_repeats;  // as wide as the rest, or copying stalls
  };
  class Output;

  void learn(const RecordType& type);
  template <class Copy>
  void run(Work work, const Record& record, ByteBuffer& buffer);
  template <class Copy>
  void walk(uint32_t node, const Record& record, Output& out);
  bool close(Open& inside, uint32_t node, Output& out);
  template <class Copy>
  const Node* put_bare(const Node* node, const Node* end, bool with_keys, const Record& record, Output& out) const;
  template <class Copy>
  void put(const JsonValue& value, std::string_view matched, const Record& record, Output& out);
  template <class Copy>
  char* put_quickly(const JsonValue& value, std::string_view matched, char* out);
  void put_slowly(JsonValue value, const Record& record, ByteBuffer& out);

  void run_portable(Work work, const Record& record, ByteBuffer& out);
#if defined(__x86_64__)
  [[gnu::target("avx2,bmi,bmi2")]] void run_avx2(Work work, const Record& record, ByteBuffer& out);
  [[gnu::target("avx512bw,bmi,bmi2")]] void run_avx512(Work work, const Record& record, ByteBuffer& out);
#endif

  decltype(&JsonEncoder::run_portable) run_ = &JsonEncoder::run_portable;
  const RecordType* type_ = nullptr;  // which the next three describe
  std::vector<Name> names_;           // and one more, which is empty
  ByteBuffer spelled_names_;
  std::vector<Ops> ops_;  // per converter
  std::vector<Open> open_;
  MemberNamer namer_;
  std::string scratch_;
  bool valid_ = true;
};

}  // namespace shiftwork
