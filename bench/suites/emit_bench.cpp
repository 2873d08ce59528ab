// The cost of one field, from matched text to output bytes.
#include <benchmark/benchmark.h>

#include <functional>
#include <random>

#include "engine/emit/json_encoder.h"
#include "engine/value/time_format.h"

namespace shiftwork {
namespace {

// One record: an array of fields, too many and too varied for the branch predictor to learn.
class FieldCorpus {
 public:
  static constexpr uint32_t kFields = 50'000;
  using Spell = std::function<std::string(uint32_t random)>;

  FieldCorpus(const Conversion& conversion, const Spell& spell)
      : type_{std::make_shared<TableSet>(), {}, {Converter(conversion, {})}} {
    std::mt19937 random(1);
    nodes_.push_back({Node::Kind::kArray, kNone, 0, {0, 0}, kFields + 1});
    for (uint32_t i = 0; i < kFields; ++i) {
      text_ += spell(random());
      positions_.push_back(static_cast<uint32_t>(text_.size()));
      nodes_.push_back({Node::Kind::kLeaf, kNone, 0, {i, i + 1}, 1});
    }
    text_.append(kPadding, ' ');
    shape_ = {.type = &type_, .nodes = nodes_};
  }

  Record record() const { return {&shape_, text_.data(), positions_.data(), nullptr}; }

 private:
  RecordType type_;
  std::string text_;
  std::vector<uint32_t> positions_ = {0};
  std::vector<Node> nodes_;
  Shape shape_;
};

FieldCorpus integer_fields() {
  return {{.type = Conversion::Type::kInt},
          [](uint32_t random) { return std::to_string(random >> (8 + random % 20)); }};
}

FieldCorpus float_fields() {
  return {{.type = Conversion::Type::kFloat}, [](uint32_t random) { return std::to_string(random / 1000.0); }};
}

FieldCorpus time_fields() {
  static constexpr const char* kFormat = "%d/%b/%Y:%H:%M:%S %z";
  return {{.type = Conversion::Type::kTime, .time_formats = {kFormat}},
          [](uint32_t random) { return format_time(kFormat, random); }};
}

FieldCorpus text_fields() {
  return {{}, [](uint32_t random) { return std::string(random % 60, 'x'); }};
}

FieldCorpus escaped_fields() {
  return {{}, [](uint32_t random) { return std::string(random % 30, 'x') + "\"é\"" + std::string(random % 29, 'x'); }};
}

void check_fields(benchmark::State& state, FieldCorpus (*make)()) {
  FieldCorpus corpus = make();
  Record record = corpus.record();
  const Converter& converter = record.shape->type->converters[0];
  while (state.KeepRunningBatch(FieldCorpus::kFields)) {
    uint32_t passed = 0;
    for (uint32_t i = 0; i < FieldCorpus::kFields; ++i) passed += converter.check(record.slice({i, i + 1}));
    if (passed != FieldCorpus::kFields) state.SkipWithError("a field did not convert");
  }
}

void write_fields(benchmark::State& state, FieldCorpus (*make)(), Kernel kernel) {
  if (!cpu_has(kernel)) return state.SkipWithError("this CPU lacks these vectors");
  FieldCorpus corpus = make();
  JsonPlanner planner;
  planner.start(*corpus.record().shape);
  planner.add_value(0);
  std::vector<JsonStep> plan = planner.finish();

  JsonEncoder encoder(kernel);
  ByteBuffer out;
  while (state.KeepRunningBatch(FieldCorpus::kFields)) {
    out.clear();
    encoder.write_steps(plan, corpus.record(), out);
    benchmark::DoNotOptimize(out.data());
  }
}

BENCHMARK_CAPTURE(check_fields, integer, integer_fields);
BENCHMARK_CAPTURE(check_fields, float, float_fields);
BENCHMARK_CAPTURE(check_fields, time, time_fields);
BENCHMARK_CAPTURE(write_fields, integer, integer_fields, Kernel::kAuto);
BENCHMARK_CAPTURE(write_fields, float, float_fields, Kernel::kAuto);
BENCHMARK_CAPTURE(write_fields, time, time_fields, Kernel::kAuto);
BENCHMARK_CAPTURE(write_fields, escaped_text, escaped_fields, Kernel::kAuto);
BENCHMARK_CAPTURE(write_fields, text_portable, text_fields, Kernel::kPortable);
BENCHMARK_CAPTURE(write_fields, text_avx2, text_fields, Kernel::kAvx2);
BENCHMARK_CAPTURE(write_fields, text_avx512, text_fields, Kernel::kAvx512);

}  // namespace
}  // namespace shiftwork
