#include "shiftwork/schema.h"

#include "formats/job/job_state.h"
#include "formats/types/typing.h"

namespace shiftwork {

Schema infer_schema(JobOptions options) {
  auto names_file = [](const std::string& item) {
    return item.starts_with('@') && item.find(':') == std::string::npos;
  };
  if (!options.select.empty() || options.where || options.shard || std::ranges::any_of(options.types, names_file)) {
    throw Error(Error::Kind::kUsage,
                "a schema is inferred from all records, without --select, --where, --shard or --types @FILE");
  }
  options.types.emplace_back("auto");
  Job::State job(std::move(options));
  std::optional<OutputFile> file;
  if (job.options().output) file.emplace(*job.options().output);
  Typing typing(job.options(), job.corpus(), job.run_options());
  Survey survey(typing.prepare_description());
  Stats stats = job.parse(survey);
  InferredTypes types = typing.describe(survey);
  typing.warn_of_doubts(stats);

  Schema schema{.stats = job.publish(stats)};
  for (const FieldReport& report : types.reports)
    schema.fields.push_back({report.path, report.type, report.example, report.nulls});
  if (file && schema.stats.end == ParseStats::End::kFinished) {
    file->write(schema_text(types.record));
    file->finish();
  }
  return schema;
}

}  // namespace shiftwork
