// Runs JSON steps on records.
#pragma once

#include <span>
#include <string>

#include "engine/emit/json_plan.h"
#include "engine/emit/members.h"

namespace shiftwork {

enum class VectorWidth : uint8_t { kPortable, kAvx2, kAvx512 };
// The widest that this CPU has.
VectorWidth widest_vectors();

// One per worker.
class JsonEncoder {
 public:
  explicit JsonEncoder(VectorWidth width = widest_vectors());

  // All the steps of one record.
  void write_steps(std::span<const JsonStep> steps, const Record& record, ByteBuffer& out) {
    namer_.reset();
    (this->*run_)(steps, record, out);
  }
  // Without a stored plan. kNone is null.
  void write_value(const Record& record, uint32_t node, ByteBuffer& out);

  // Whether text was not UTF-8 since this was last asked.
  bool take_saw_invalid_utf8() { return !std::exchange(valid_, true); }

 private:
  template <class Copy>
  void run(std::span<const JsonStep> steps, const Record& record, ByteBuffer& buffer);
  template <class Copy>
  char* put_quickly(const JsonStep& step, std::string_view matched, char* out);
  void put_slowly(const JsonStep& step, const Record& record, ByteBuffer& out);

  void run_portable(std::span<const JsonStep> steps, const Record& record, ByteBuffer& out);
#if defined(__x86_64__)
  [[gnu::target("avx2,bmi,bmi2")]] void run_avx2(std::span<const JsonStep> steps, const Record& record,
                                                 ByteBuffer& out);
  [[gnu::target("avx512bw,bmi,bmi2")]] void run_avx512(std::span<const JsonStep> steps, const Record& record,
                                                       ByteBuffer& out);
#endif

  decltype(&JsonEncoder::run_portable) run_ = &JsonEncoder::run_portable;
  JsonPlanner planner_;
  MemberNamer namer_;
  std::string scratch_;
  bool valid_ = true;
};

}  // namespace shiftwork
