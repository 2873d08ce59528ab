#include "tools/cli/run_options.h"

namespace shiftwork::cli {
namespace {

std::vector<OutputPath> typed_outputs(const Arguments& arguments) {
  std::vector<OutputPath> outputs{{"-o", arguments.text("-o")}};
  for (std::string_view flag : {"--html", "--flame"}) {
    if (arguments.has(flag)) outputs.push_back({flag, arguments.text(flag)});
  }
  return outputs;
}

}  // namespace

void check_output_paths(const Arguments& arguments, const std::vector<std::string>& inputs) {
  shiftwork::check_output_paths(typed_outputs(arguments), inputs);
}

Run::Run(const Arguments& arguments, std::string_view format, std::string_view files)
    : report_(arguments),
      job_(report_.watching(typed_job(
               arguments, {JobFlag::Group::kGrammar, JobFlag::Group::kRecords, JobFlag::Group::kInput}, format, files)),
           typed_outputs(arguments)) {}

Stats Run::parse(RecordWriter& writer) {
  Stats stats = job_.parse(writer);
  report_.conclude(job_.publish(stats));
  return stats;
}

}  // namespace shiftwork::cli
