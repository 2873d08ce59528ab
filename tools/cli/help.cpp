#include "tools/cli/help.h"

#include <fmt/format.h>

#include <algorithm>

namespace shiftwork::cli {
namespace {

constexpr size_t kHelpWidth = 100;

// A term and its explanation, which is wrapped and starts in the column `indent`.
std::string help_entry(const std::string& term, std::string_view text, size_t indent) {
  std::string entry, line = "  " + term;
  while (!text.empty()) {
    std::string_view word = text.substr(0, text.find(' '));
    text.remove_prefix(std::min(word.size() + 1, text.size()));
    if (line.size() >= indent && line.size() + word.size() >= kHelpWidth) {
      entry += line + '\n';
      line.clear();
    }
    line.resize(std::max(line.size() + 1, indent), ' ');
    line += word;
  }
  return entry + line + '\n';
}

std::string option_entry(const Option& option) {
  std::string term, text = option.help;
  for (const std::string& name : split_at_commas(option.names)) term += (term.empty() ? "" : ", ") + name;
  if (!option.value.empty()) term += ' ' + option.value;
  for (const std::string& choice : option.choices) {
    text += (&choice == &option.choices.front() ? " (" : ", ") + choice;
  }
  if (!option.choices.empty()) text += ')';
  return help_entry(term, text, 28);
}

}  // namespace

std::string synopsis(const Command& command) {
  std::string line = "shiftwork " + command.name;
  for (const Option& option : command.options) {
    if (option.positional()) {
      std::string term = option.names + (option.repeated ? "..." : "");
      line += option.required ? " " + term : " [" + term + "]";
    } else if (option.required) {
      line += " " + split_at_commas(option.names).front() + " " + option.value;
    }
  }
  return line + " [OPTIONS]";
}

std::string program_help() {
  std::string help = "Parses logs, exports and other batches of records, fast.\n\n";
  help += "Usage: shiftwork COMMAND [ARGUMENTS]\n\nCommands:\n";
  for (const Command& command : commands()) help += help_entry(command.name, command.summary, 14);
  return help + R"(
Examples:
  shiftwork parse auto server.log
  shiftwork parse access-log access.log.gz -o access.parquet
  shiftwork parse 'pattern:%{date} [%{level}] %{message}' app.log --to csv

'shiftwork COMMAND --help' describes a command; 'shiftwork --version' prints the version.
Exit status: 0 success, 1 finished with rejects or conflicts, 2 error.
)";
}

std::string command_help(const Command& command) {
  std::string positionals, flags;
  for (const Option& option : command.options) (option.positional() ? positionals : flags) += option_entry(option);
  std::string help = fmt::format("{}\n\nUsage: {}\n", command.summary, synopsis(command));
  if (!positionals.empty()) help += "\nArguments:\n" + positionals;
  help += "\nOptions:\n" + flags + option_entry({"-h,--help", "", "Show this help"}) + "\nExamples:\n";
  for (const std::string& example : command.examples) help += "  " + example + '\n';
  return help;
}

}  // namespace shiftwork::cli
