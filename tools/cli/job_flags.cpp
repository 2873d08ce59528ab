#include "tools/cli/job_flags.h"

#include <algorithm>

#include "tools/cli/terminal.h"

namespace shiftwork::cli {

std::vector<Option> options_of(JobFlag::Group group) {
  std::vector<Option> options;
  for (const JobFlag& flag : job_flags()) {
    if (flag.group != group) continue;
    std::string letter = flag.name == "--output" ? "-o," : flag.name == "--threads" ? "-j," : "";
    options.push_back({letter.append(flag.name), std::string(flag.value), std::string(flag.help), flag.choices});
  }
  return options;
}

std::vector<Option> grammar_options(const std::string& name) {
  Option grammar{
      .names = name,
      .help = "A built-in format, a .lr, .y or .lrt file, or a pattern:, regex:, grok:, nginx: or apache: layout",
      .required = true};
  return std::vector{grammar} + options_of(JobFlag::Group::kGrammar);
}

JobOptions typed_options(const Arguments& arguments, std::initializer_list<JobFlag::Group> groups) {
  JobOptions options;
  for (const JobFlag& flag : job_flags()) {
    if (std::ranges::find(groups, flag.group) == groups.end()) continue;
    for (const std::string& value : arguments.all(flag.name)) set_job_flag(options, flag.name, value);
  }
  options.table_encoding = arguments.text("--table-encoding");
  options.on_warning = print_warning;
  options.on_note = [](const std::string& message) { print_note("shiftwork: " + message); };
  return options;
}

JobOptions typed_job(const Arguments& arguments, std::initializer_list<JobFlag::Group> groups, std::string_view format,
                     std::string_view files) {
  JobOptions options = typed_options(arguments, groups);
  options.format = arguments.all(format).at(0);
  for (const std::string& path : arguments.all(files)) options.inputs.push_back({path});
  if (options.threads == 0) options.threads = usable_threads();
  return options;
}

}  // namespace shiftwork::cli
