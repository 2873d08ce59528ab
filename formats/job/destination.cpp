#include "formats/job/destination.h"

#include <fmt/format.h>

#include <filesystem>

namespace shiftwork {
namespace {

PartFolder::Layout part_layout(const JobOptions& options, const RunOptions& run) {
  std::string kind = options.to.value_or("jsonl");
  if (kind == "none") throw Error(Error::Kind::kUsage, "--to none writes no parts; leave out -o");
  PartFolder::Layout layout{*options.output};
  if (run.shard_count > 1) layout.prefix += fmt::format("{:05}-", run.shard + 1);
  layout.extension = "." + kind;
  layout.has_header = layout.has_quoted_lines = kind == "csv" || kind == "tsv";
  layout.part_size = options.part_size.value_or(layout.part_size);
  layout.threads = options.threads != 0 ? options.threads : usable_threads();
  return layout;
}

}  // namespace

Destination::Destination(Job::State& job) {
  const std::string& path = job.options().output.value();
  if (!path.ends_with('/')) {
    file_.emplace(path).hold(true);
    return;
  }
  parts_.emplace(part_layout(job.options(), job.run_options()));
  for (const CorpusItem& item : job.corpus().items()) {
    std::error_code fault;
    std::filesystem::path input = std::filesystem::canonical(item.path, fault);
    if (fault || !parts_->owns_name(input.filename().native()) ||
        !std::filesystem::equivalent(input.parent_path(), path, fault))
      continue;
    throw Error(Error::Kind::kUsage, fmt::format("-o {} would replace the input {}", path, item.path));
  }
}

void Destination::publish() {
  if (parts_) return parts_->finish();
  file_->hold(false);
  file_->finish();
}

}  // namespace shiftwork
