#pragma once

#include <string>

#include "tools/cli/command.h"

namespace shiftwork::cli {

std::string program_help();
std::string command_help(const Command& command);
// "shiftwork parse FORMAT [FILE...] [OPTIONS]"
std::string synopsis(const Command& command);

}  // namespace shiftwork::cli
