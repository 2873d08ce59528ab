#include "engine/emit/json_encoder.h"
#include "engine/emit/path_set.h"
#include "engine/emit/text_writer.h"
#include "engine/value/json_text.h"

namespace shiftwork {
namespace {

struct JsonlPlan final : ShapePlan {
  std::vector<JsonStep> steps;  // none where the selected fields depend on the record's keys
  bool has_invalid_name = false;
};

class JsonlEncoder final : public RecordEncoder {
 public:
  JsonlEncoder(const std::vector<std::string>& paths, Kernel kernel) : json_(kernel) {
    for (const std::string& path : paths) {
      std::string prefix = prefixes_.empty() ? "{" : ",";
      append_json_string(prefix, path);
      add_flat_step(prefixes_.emplace_back(prefix + ":"));
      paths_.add(path);
    }
    add_flat_step(line_end());
    if (prefixes_.empty() || flat_steps_.size() != prefixes_.size() + 1) flat_steps_.clear();
  }

  void encode(std::span<const Record> records, EncodedBlock& block) override {
    ByteBuffer& out = static_cast<TextBlock&>(block).bytes;
    for (const Record& record : records) {
      if (record.shape->nodes.empty() || !record.shape->runs.empty()) {
        copy_runs(record, out);
      } else if (const JsonlPlan* plan = plan_of(record); plan && !plan->steps.empty()) {
        json_.write_steps(plan->steps, record, out);
        block.saw_invalid_utf8 |= plan->has_invalid_name;
      } else {
        write_unplanned(record, out);
      }
    }
    block.saw_invalid_utf8 |= json_.take_saw_invalid_utf8();
  }

 private:
  void add_flat_step(std::string_view literal) {
    if (literal.size() > JsonStep::kMaxLiteral) return;
    JsonStep& step = flat_steps_.emplace_back();
    step.literal_size = static_cast<uint32_t>(literal.copy(step.literal.data(), literal.size()));
  }

  // Where the input is JSON already, copying it takes a tenth of the time of building and walking nodes.
  static void copy_runs(const Record& record, ByteBuffer& buffer) {
    std::span<const Extent> runs = record.shape->runs;
    if (runs.empty()) return buffer.append("null\n");
    constexpr size_t kShortRun = 32;
    const Record local = record;
    char* out = buffer.room(local.slice({runs.front().begin, runs.back().end}).size() + 4 * runs.size() + kShortRun);
    for (Extent run : runs) {
      std::string_view text = local.slice(run);
      if (run.begin == run.end) [[unlikely]] {
        out = std::copy_n("null", 4, out);
      } else if (text.size() <= kShortRun) {
        std::memcpy(out, text.data(), kShortRun);
      } else {
        std::memcpy(out, text.data(), text.size());
      }
      out += text.size();
    }
    *out = '\n';
    buffer.set_end(out + 1);
  }

  const JsonlPlan* plan_of(const Record& record) {
    std::unique_ptr<ShapePlan>* slot = record.shape->plan;
    if (!slot) return nullptr;
    if (!*slot) *slot = make_plan(record);
    return static_cast<const JsonlPlan*>(slot->get());
  }

  std::unique_ptr<JsonlPlan> make_plan(const Record& record) {
    auto plan = std::make_unique<JsonlPlan>();
    paths_.take_used_text();
    std::span<const uint32_t> selected = find_selected(record);
    if (paths_.take_used_text()) return plan;
    // One run of steps claims an object's keys once, so overlapping fields need a run each.
    auto has_members = [&](uint32_t node) { return node != kNone && record.shape->nodes[node].size > 1; };
    if (std::count_if(selected.begin(), selected.end(), has_members) > 1) return plan;

    planner_.start(*record.shape);
    if (prefixes_.empty()) planner_.add_value(0);
    for (size_t i = 0; i < prefixes_.size(); ++i) {
      planner_.add_literal(prefixes_[i]);
      planner_.add_value(selected[i]);
    }
    planner_.add_literal(line_end());
    plan->steps = planner_.finish();
    plan->has_invalid_name = !planner_.names_were_utf8();
    return plan;
  }

  void write_unplanned(const Record& record, ByteBuffer& out) {
    std::span<const uint32_t> selected = find_selected(record);
    bool is_flat = !flat_steps_.empty();
    for (size_t i = 0; i < selected.size() && is_flat; ++i) is_flat = json_.aim(flat_steps_[i], record, selected[i]);
    if (is_flat) return json_.write_steps(flat_steps_, record, out);
    if (selected.empty()) json_.write_value(record, 0, out);
    for (size_t i = 0; i < selected.size(); ++i) {
      out.append(prefixes_[i]);
      json_.write_value(record, selected[i], out);
    }
    out.append(line_end());
  }

  std::span<const uint32_t> find_selected(const Record& record) {
    return prefixes_.empty() ? std::span<const uint32_t>() : paths_.find(record);
  }

  std::string_view line_end() const { return prefixes_.empty() ? "\n" : "}\n"; }

  std::vector<std::string> prefixes_;  // of the selected fields
  std::vector<JsonStep> flat_steps_;   // for selected fields that are not nested; none if a name is too long
  JsonEncoder json_;
  JsonPlanner planner_;
  PathSet paths_;
};

class JsonlWriter final : public TextWriter {
 public:
  JsonlWriter(const WriterOptions& options, OutputFile& file)
      : TextWriter(file, options), select_(options.select), kernel_(options.kernel) {}

  RecordNeeds needs(const RecordType& type) const override {
    const ValueSchema& schema = type.tables->values;
    bool copied = schema.verbatim && select_.empty() && type.names.size() == schema.names.size() && !type.token_input;
    return {.nodes = !copied, .runs = copied, .only_paths = select_};
  }

  std::unique_ptr<RecordEncoder> make_encoder() override { return std::make_unique<JsonlEncoder>(select_, kernel_); }

 private:
  std::vector<std::string> select_;
  Kernel kernel_;
};

}  // namespace

std::unique_ptr<RecordWriter> make_jsonl_writer(const WriterOptions& options, OutputFile& file) {
  return std::make_unique<JsonlWriter>(options, file);
}

}  // namespace shiftwork
