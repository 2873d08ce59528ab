#include <mutex>
#include <unordered_map>

#include "engine/columns/column_sampler.h"
#include "engine/columns/value_kinds.h"
#include "engine/emit/selection.h"
#include "engine/emit/writers.h"

namespace shiftwork {
namespace {

// Keys past these go to `_extra`, so that input whose keys are data does not make every row enormous.
constexpr size_t kMostSampledColumns = 2000;

// Names in the order of their first use, with the kinds of their values.
struct KindTally final : EncodedBlock {
  void clear() override {
    fields.clear();
    index_of.clear();
    records = 0;
  }

  void add(std::string_view name, ValueKinds kinds) {
    if (next >= fields.size() || fields[next].first != name) {
      next = index_of.try_emplace(std::string(name), fields.size()).first->second;
      if (next == fields.size()) fields.emplace_back(name, 0);
    }
    fields[next++].second |= kinds;
  }

  std::vector<std::pair<std::string, ValueKinds>> fields;
  std::unordered_map<std::string, size_t> index_of;
  size_t next = 0;  // the likeliest field to come
  uint64_t records = 0;
};

class KindCounter final : public RecordEncoder {
 public:
  explicit KindCounter(const std::vector<std::string>& select) : select_(select) {}

  void encode(std::span<const Record> records, EncodedBlock& block) override {
    auto& tally = static_cast<KindTally&>(block);
    tally.records += records.size();
    for (const Record& record : records) {
      auto add = [&](std::string_view name, uint32_t node) { tally.add(name, kind_at(record, node)); };
      tally.next = 0;
      if (!select_.empty()) {
        for (const std::string& path : select_) add(path, finder_.find(record, path));
      } else if (record.shape->nodes[0].kind == Node::Kind::kObject) {
        namer_.for_each(record, 0, add);
      } else {
        add(kValueColumn, 0);
      }
    }
  }

 private:
  ValueKinds kind_at(const Record& record, uint32_t index) {
    if (index == kNone || record.shape->nodes[index].kind == Node::Kind::kNull) return 0;
    const Node& node = record.shape->nodes[index];
    if (node.kind == Node::Kind::kComputed) return kind_of(record.computed[node.index]);
    if (node.kind != Node::Kind::kLeaf) return kNestedKind;
    const Converter& converter = record.shape->type->converters[node.index];
    return kind_of(with_binary_number(converter.convert(record.slice(node.extent), scratch_)));
  }

  const std::vector<std::string>& select_;
  PathFinder finder_;
  MemberNamer namer_;
  std::string scratch_;
};

Columns::Type type_that_holds(ValueKinds kinds) {
  using Type = Columns::Type;
  for (Type type : {Type::kText, Type::kBool, Type::kInt, Type::kFloat, Type::kTime, Type::kJson}) {
    if (kinds != 0 && (kinds & ~kinds_held_by(type)) == 0) return type;
  }
  return Type::kAny;
}

// The grammar decides where it can, and else the sample.
Columns::Type choose_type(ValueKinds seen, std::optional<ValueKinds> declared) {
  if (!declared) return type_that_holds(seen);
  if (Columns::Type type = type_that_holds(*declared); type != Columns::Type::kAny) return type;
  if (*declared == (kIntKind | kWideIntKind | kFloatKind)) seen |= kFloatKind;
  if (*declared == (kTextKind | kTimeKind) && seen == 0) seen = kTimeKind;
  return seen == kTextKind ? Columns::Type::kAny : type_that_holds(seen);
}

class KindSampler final : public ColumnSampler {
 public:
  KindSampler(const WriterOptions& options, size_t input_count)
      : select_(options.select), typed_(options.format == OutputFormat::kParquet), input_count_(input_count) {
    for (const std::string& path : select_) seen_.add(path, 0);
  }

  RecordNeeds needs(const RecordType& type) const override {
    auto names = fixed_field_names(type);
    std::vector<ValueKinds> kinds = declared_kinds(type);
    std::lock_guard lock(mutex_);
    has_headers_ = type.tables->values.columns;
    keys_vary_ = !names || (has_headers_ && input_count_ > 1);
    if (!names) return {.nodes = true};
    for (size_t i = 0; i < kinds.size(); ++i) declared_[type.names[i]] |= kinds[i];
    // Inputs are opened in any order, and the choice must not depend on it.
    fixed_names_ = std::max(fixed_names_, *names);
    return {.nodes = true};
  }

  std::unique_ptr<RecordEncoder> make_encoder() override { return std::make_unique<KindCounter>(select_); }
  std::unique_ptr<EncodedBlock> make_block() override { return std::make_unique<KindTally>(); }

  void commit(EncodedBlock& block) override {
    auto& tally = static_cast<KindTally&>(block);
    for (const auto& [name, kinds] : tally.fields) seen_.add(name, kinds);
    seen_.records += tally.records;
  }
  void finish() override {}

  Columns columns() const override {
    auto fields = seen_.fields;
    if (fields.empty()) {
      for (const std::string& name : fixed_names_) fields.emplace_back(name, 0);
    }
    Columns columns;
    bool more_records = seen_.records >= kSampleRecords, open_ended = keys_vary_ && select_.empty();
    columns.has_extra = (open_ended && more_records) || (fields.empty() && (typed_ || seen_.records > 0));
    if (open_ended && !has_headers_ && fields.size() > kMostSampledColumns) {
      fields.resize(kMostSampledColumns);
      columns.has_extra = true;
    }
    for (const auto& [name, seen] : fields) {
      auto found = declared_.find(name);
      auto declared = found == declared_.end() ? std::nullopt : std::optional(found->second);
      Columns::Type type = typed_ ? choose_type(seen, declared) : Columns::Type::kAny;
      columns.has_extra |= more_records && (declared.value_or(kAnyKind) & ~kinds_held_by(type)) != 0;
      columns.names.push_back(name);
      columns.types.push_back(type);
    }
    return columns;
  }

 private:
  std::vector<std::string> select_;
  bool typed_;
  size_t input_count_;
  KindTally seen_;

  // What the inputs' types say.
  mutable std::mutex mutex_;
  mutable bool keys_vary_ = false, has_headers_ = false;
  mutable std::vector<std::string> fixed_names_;
  mutable std::unordered_map<std::string, ValueKinds> declared_;
};

}  // namespace

bool needs_column_sample(const WriterOptions& options, const TableSet& tables, size_t input_count) {
  if (options.format == OutputFormat::kParquet) return true;
  if ((options.format != OutputFormat::kCsv && options.format != OutputFormat::kTsv) || !options.select.empty()) {
    return false;
  }
  return tables.values.columns ? input_count > 1 : has_varying_fields(tables.values);
}

std::unique_ptr<ColumnSampler> make_column_sampler(const WriterOptions& options, size_t input_count) {
  check_paths(options.select);
  return std::make_unique<KindSampler>(options, input_count);
}

}  // namespace shiftwork
