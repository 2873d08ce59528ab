#include "shiftwork/job.h"

#include <fmt/format.h>

#include "engine/value/json_text.h"
#include "formats/job/destination.h"
#include "formats/job/job_output.h"
#include "formats/job/job_state.h"

namespace shiftwork {

Job::Job(JobOptions options) : state_(std::make_unique<State>(std::move(options))) {}
Job::Job(Job&&) noexcept = default;
Job& Job::operator=(Job&&) noexcept = default;
Job::~Job() = default;

const std::string& Job::format() const { return state_->corpus().format(); }

JobStats Job::run() {
  const JobOptions& options = state_->options();
  if (options.output && options.on_batch) throw Error(Error::Kind::kUsage, "a job has an output or on_batch, not both");
  if (options.part_size && !options.output.value_or("").ends_with('/'))
    throw Error(Error::Kind::kUsage, "--part-size needs -o FOLDER/");
  std::optional<Destination> output;
  std::optional<OutputFile> stats_file;
  if (options.output) output.emplace(*state_);
  if (options.stats_json) stats_file.emplace(*options.stats_json);

  JobStats stats =
      state_->publish(output ? write_records(*state_, output->file(), output->parts()) : deliver_records(*state_));
  if (stats.end != ParseStats::End::kFinished) return stats;
  // The output appears last, so that it is there only if all else went well.
  if (stats_file) {
    stats_file->write(stats.json() + '\n');
    stats_file->finish();
  }
  if (output) output->publish();
  return stats;
}

std::string JobStats::json() const {
  std::string times, reasons, remarks;
  auto add_text = [](std::string& list, std::string_view text) -> std::string& {
    if (!list.empty()) list += ',';
    append_json_string(list, text);
    return list;
  };
  for (auto [name, seconds] : phases) add_text(times, name) += fmt::format(":{:.9f}", seconds);
  for (const auto& [reason, count] : slow_reasons) add_text(reasons, reason) += fmt::format(":{}", count);
  for (const std::string& note : notes) add_text(remarks, note);
  return fmt::format(R"({{"records":{},"accepted":{},"rejected":{},"bytes":{},{}"threads":{},"kernel":"{}",)"
                     R"("table_encoding":"{}","fast_path_records":{},"wall_seconds":{:.9f},"serial_seconds":{:.9f},)"
                     R"("phases":{{{}}},"written":{},"cached_shapes":{},"slow_reasons":{{{}}},"notes":[{}]}})",
                     accepted + rejected, accepted, rejected, bytes,
                     tokens ? fmt::format(R"("tokens":{},)", *tokens) : "", threads, kernel, table_encoding,
                     fast_path_records, wall_seconds, serial_seconds, times, written, cached_shapes, reasons, remarks);
}

}  // namespace shiftwork
