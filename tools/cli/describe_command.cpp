// The man page and the shells' completion, made from the same descriptions as the help.
#include <fmt/format.h>

#include "formats/builtin/builtin.h"
#include "tablegen/regex/characters.h"
#include "tools/cli/help.h"
#include "tools/cli/terminal.h"

namespace shiftwork::cli {
namespace {

std::string join_words(const std::vector<std::string>& words, std::string_view separator = " ") {
  std::string text;
  for (const std::string& word : words) text.append(text.empty() ? "" : separator).append(word);
  return text;
}

// Makes `text` a line of its own that troff prints as it is.
std::string roff_line(std::string_view text) {
  std::string line = "\\&";
  while (!text.empty()) {
    uint32_t c = take_character(text).value;
    if (c > 0x7F) {
      line += fmt::format("\\[u{:04X}]", c);
    } else {
      line += c == '\\' ? "\\e" : c == '-' ? "\\-" : c == '\'' ? "\\(aq" : std::string(1, static_cast<char>(c));
    }
  }
  return line + '\n';
}

std::string man_section(const Command& command) {
  std::string text = ".SS " + roff_line(synopsis(command)) + roff_line(command.summary + ".");
  for (const Option& option : command.options) {
    text += ".TP\n.B " + roff_line(join_words(split_at_commas(option.names), ", ") + " " + option.value);
    text += roff_line(option.help + (option.choices.empty() ? "" : " (" + join_words(option.choices, ", ") + ")"));
  }
  text += ".PP\nExamples:\n.RS\n.EX\n";
  for (const std::string& example : command.examples) text += roff_line(example);
  return text + ".EE\n.RE\n";
}

std::string man_page() {
  std::string page = ".TH SHIFTWORK 1 \"\" \"shiftwork " SHIFTWORK_VERSION R"("
.SH NAME
shiftwork \- parse logs, exports and other batches of records
.SH SYNOPSIS
.B shiftwork
.I COMMAND
.RI [ ARGUMENTS ]
.SH DESCRIPTION
Data goes to standard output, and everything else to standard error.
No file, or \-, is standard input.
.SH COMMANDS
)";
  for (const Command& command : commands()) page += man_section(command);
  page += ".SH FORMATS\n";
  for (const BuiltinFormat& format : builtin_formats()) {
    page += ".TP\n.B " + roff_line(format.name) + roff_line(format.description);
  }
  return page +
         ".SH EXIT STATUS\n.TP\n0\nSuccess.\n.TP\n1\nFinished, but with rejects or conflicts.\n.TP\n2\nAn error.\n";
}

// What the first positional argument may be, apart from a file.
std::string first_words(const Command& command) {
  std::vector<std::string> words;
  if (command.options.empty()) return "";
  const Option& first = command.options.front();
  if (first.names != "FORMAT" && first.names != "GRAMMAR" && first.names != "NAME") return join_words(first.choices);
  if (first.names == "FORMAT") words.emplace_back("auto");
  for (const BuiltinFormat& format : builtin_formats()) words.emplace_back(format.name);
  return join_words(words);
}

// A function for bash and zsh alike. It prints the candidates, given the command, the previous word and the current.
std::string candidates_function() {
  std::vector<std::string> names;
  std::string values, flags, positionals;
  for (const Command& command : commands()) {
    names.push_back(command.name);
    std::vector<std::string> all_flags = {"--help"};
    for (const Option& option : command.options) {
      if (option.positional()) continue;
      for (const std::string& flag : split_at_commas(option.names)) {
        all_flags.push_back(flag);
        if (option.value.empty()) continue;
        values += fmt::format("    '{} {} '*) echo '{}' ;;\n", command.name, flag, join_words(option.choices));
      }
    }
    flags += fmt::format("    '{} '*' -'*) echo '{}' ;;\n", command.name, join_words(all_flags));
    positionals += fmt::format("    '{0} {0} '*) echo '{1}' ;;\n", command.name, first_words(command));
  }
  return fmt::format(
      "_shiftwork_candidates() {{\n  case \"$1 $2 $3\" in\n    ' '* | 'help '*) echo '{}' ;;\n{}{}{}  esac\n}}\n",
      join_words(names), values, flags, positionals);
}

std::string bash_completion() {
  return candidates_function() + R"sh(
_shiftwork() {
  local command='' words
  ((COMP_CWORD == 1)) || command=${COMP_WORDS[1]}
  words=$(_shiftwork_candidates "$command" "$3" "$2")
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$2")
}
complete -o default -F _shiftwork shiftwork
)sh";
}

std::string zsh_completion() {
  return "#compdef shiftwork\n" + candidates_function() + R"sh(
local command=''
((CURRENT == 2)) || command=$words[2]
compadd -- $(_shiftwork_candidates "$command" "$words[CURRENT-1]" "$PREFIX") || _files
)sh";
}

int run_describe(const Arguments& arguments) {
  std::string form = arguments.all("FORM").at(0);
  print_result(form == "man" ? man_page() : form == "bash" ? bash_completion() : zsh_completion());
  return kExitOk;
}

const bool describe_registered = add_command({
    "describe",
    "Print the man page, or completion for a shell",
    {{.names = "FORM", .help = "What to print", .choices = {"man", "bash", "zsh"}, .required = true}},
    {
        "shiftwork describe man | man -l -",
        "shiftwork describe bash > ~/.local/share/bash-completion/completions/shiftwork",
    },
    run_describe,
});

}  // namespace
}  // namespace shiftwork::cli
