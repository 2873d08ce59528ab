// A subcommand, described as data so that help, the man page and completion all come from one place.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace shiftwork::cli {

constexpr int kExitOk = 0, kExitRejects = 1, kExitError = 2;

struct Option {
  std::string names;  // "-o,--output", "--stats", or a positional: "GRAMMAR"
  std::string value;  // what the help calls a flag's value; empty for a switch or a positional
  std::string help;
  std::vector<std::string> choices;
  bool required = false;
  bool repeated = false;  // a positional that takes all that remain

  bool positional() const { return !names.starts_with('-'); }
};

// What the user typed. `name` is any one of an option's names; an option that the command lacks was not typed.
class Arguments {
 public:
  virtual ~Arguments() = default;
  virtual std::vector<std::string> all(std::string_view name) const = 0;

  bool has(std::string_view name) const { return !all(name).empty(); }
  std::optional<std::string> text(std::string_view name) const;
  // Takes the suffixes K, M and G. Throws a usage error that names the option.
  std::optional<uint64_t> number(std::string_view name, uint64_t least = 0, uint64_t most = UINT64_MAX) const;
};

struct Command {
  std::string name, summary;
  std::vector<Option> options;
  std::vector<std::string> examples;         // whole command lines
  std::function<int(const Arguments&)> run;  // returns the exit status, or throws Error
};

// Each command's file adds it with one line: `const bool registered = add_command(...)`.
bool add_command(Command command);
// In the order in which help lists them.
const std::vector<Command>& commands();

// Joins groups of options.
std::vector<Option> operator+(std::vector<Option> first, const std::vector<Option>& second);

[[noreturn]] void throw_usage(const std::string& message);
// The parts of a list such as "a,b,c".
std::vector<std::string> split_at_commas(std::string_view list);

}  // namespace shiftwork::cli
