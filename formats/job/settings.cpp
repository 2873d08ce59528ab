#include "formats/job/settings.h"

#include <fmt/format.h>

#include <charconv>

#include "engine/api/borrowed_source.h"
#include "engine/input/stream.h"
#include "engine/value/time_format.h"

namespace shiftwork {

namespace {

class CallerProducer final : public Producer {
 public:
  explicit CallerProducer(std::function<size_t(std::span<char>)> read) : read_(std::move(read)) {}

  size_t produce(std::span<char> buffer) override {
    size_t count = interrupted_ ? 0 : read_(buffer);
    if (count > buffer.size())
      throw Error(Error::Kind::kUsage, "an input's read() returned more than the buffer holds");
    offset_ += count;
    return count;
  }
  // A call that is under way cannot be broken off.
  void interrupt() override { interrupted_ = true; }
  uint64_t stored_offset() const override { return offset_; }

 private:
  std::function<size_t(std::span<char>)> read_;
  std::atomic<bool> interrupted_ = false;
  std::atomic<uint64_t> offset_ = 0;
};

std::optional<uint32_t> whole_number(std::string_view text) {
  uint32_t value = 0;
  auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  return error == std::errc() && end == text.data() + text.size() ? std::optional(value) : std::nullopt;
}

void read_shard(const std::string& typed, RunOptions& options) {
  size_t slash = typed.find('/');
  std::optional<uint32_t> part = whole_number(typed.substr(0, slash));
  std::optional<uint32_t> count = slash == std::string::npos ? std::nullopt : whole_number(typed.substr(slash + 1));
  if (!part || !count || *part < 1 || *part > *count) {
    throw Error(Error::Kind::kUsage, fmt::format("--shard takes K/N with K from 1 to N, not '{}'", typed));
  }
  options.shard = *part - 1;
  options.shard_count = *count;
}

// Options may be set as members, which nothing has checked yet.
void check_choices(const JobOptions& options) {
  JobOptions scratch;
  for (auto [flag, value] : {std::pair{"--method", &options.method},
                             {"--table-encoding", &options.table_encoding},
                             {"--records", &options.records},
                             {"--from", &options.from},
                             {"--to", &options.to},
                             {"--kernel", &options.kernel}}) {
    if (*value) set_job_flag(scratch, flag, **value);
  }
  if (options.year) set_job_flag(scratch, "--year", std::to_string(*options.year));
}

}  // namespace

RunOptions engine_options(const JobOptions& options) {
  check_choices(options);
  RunOptions run{.threads = options.threads,
                 .with_source = options.with_source,
                 .memory = options.memory,
                 .cancel = options.cancel};
  run.kernel = kernel_named(options.kernel.value_or("auto")).value();
  run.block_size = options.block_size.value_or(run.block_size);
  run.max_record_size = options.max_record_size.value_or(run.max_record_size);
  run.max_depth = options.max_depth.value_or(run.max_depth);
  run.max_rejects = options.max_rejects.value_or(kUnlimited);
  run.limit = options.limit.value_or(kUnlimited);
  run.each = options.each.value_or("");
  run.on_warning = options.on_warning;
  if (options.shard) read_shard(*options.shard, run);
  if (options.timezone) run.time.zone = load_time_zone(*options.timezone);
  run.time.year = options.year;
  return run;
}

CorpusSettings corpus_settings(const JobOptions& options) {
  CorpusSettings settings{format_settings(options), options.input_encoding, options.from == "names",
                          header_settings(options)};
  settings.leading = {options.skip.value_or(0), options.comment.value_or("")};
  return settings;
}

std::vector<CorpusItem> corpus_items(const JobOptions& options) {
  auto is_standard_input = [](const JobInput& input) { return input.path == "-" && !input.bytes && !input.read; };
  if (std::ranges::count_if(options.inputs, is_standard_input) > 1) {
    throw Error(Error::Kind::kUsage, "standard input can be read only once");
  }
  if (options.inputs.empty()) return list_inputs({"-"});
  std::vector<CorpusItem> items;
  for (const JobInput& input : options.inputs) {
    if (input.bytes) {
      items.push_back({input.path, input.bytes->size(), std::make_shared<BorrowedSource<char>>(*input.bytes)});
    } else if (input.read) {
      items.push_back({input.path, std::nullopt, stream_source(std::make_unique<CallerProducer>(input.read))});
    } else {
      std::ranges::move(list_inputs({input.path}), std::back_inserter(items));
    }
  }
  return items;
}

}  // namespace shiftwork
