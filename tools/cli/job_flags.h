// Between a command line and the options of a Job.
#pragma once

#include "shiftwork/job_options.h"
#include "tools/cli/command.h"

namespace shiftwork::cli {

std::vector<Option> options_of(JobFlag::Group group);

// The required positional `name`, with the flags that say how to compile it.
std::vector<Option> grammar_options(const std::string& name = "GRAMMAR");

// From the flags of these groups that were typed. Warnings and notes are printed.
JobOptions typed_options(const Arguments& arguments, std::initializer_list<JobFlag::Group> groups);

// The same, with the format and the inputs, which `format` and `files` name the positionals of.
JobOptions typed_job(const Arguments& arguments, std::initializer_list<JobFlag::Group> groups, std::string_view format,
                     std::string_view files);

}  // namespace shiftwork::cli
