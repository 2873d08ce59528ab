#pragma once

#include <memory>

#include "tools/cli/command.h"

namespace shiftwork::cli {

// Reads the words after a command's name. Returns null if they ask for help. Throws a usage error.
std::unique_ptr<Arguments> read_command_line(const Command& command, std::vector<std::string> words);

}  // namespace shiftwork::cli
