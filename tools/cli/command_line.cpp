#include "tools/cli/command_line.h"

#include <fmt/format.h>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <algorithm>
#include <map>

#include "engine/base/did_you_mean.h"

namespace shiftwork::cli {
namespace {

class TypedArguments final : public Arguments {
 public:
  std::vector<std::string> all(std::string_view name) const override {
    auto found = values_.find(name);
    return found == values_.end() ? std::vector<std::string>() : found->second;
  }

  void set(const Option& option, const std::vector<std::string>& values) {
    std::vector<std::string> names = split_at_commas(option.names);
    if (values.empty() && option.required) throw_usage(names.front() + " is required");
    for (const std::string& value : values) {
      if (option.choices.empty() || std::count(option.choices.begin(), option.choices.end(), value) > 0) continue;
      throw_usage(fmt::format("{} takes one of {}, not '{}'{}", names.back(), CLI::detail::join(option.choices, ", "),
                              value, did_you_mean(value, option.choices)));
    }
    for (const std::string& name : names) values_[name] = values;
  }

 private:
  std::map<std::string, std::vector<std::string>, std::less<>> values_;
};

[[noreturn]] void refuse_flag(const Command& command, const std::string& word) {
  std::string flag = word.substr(0, word.find('='));
  std::vector<std::string> known = {"--help"};
  for (const Option& option : command.options) {
    if (!option.positional()) known.push_back(split_at_commas(option.names).back());
  }
  throw_usage(fmt::format("{} has no option {}{}", command.name, flag, did_you_mean(flag, known)));
}

// CLI11 would take a word such as "[a,b]" for a list, so what it leaves over is dealt out here.
void deal_positionals(const Command& command, const std::vector<std::string>& left_over, TypedArguments& arguments) {
  auto mark = std::find(left_over.begin(), left_over.end(), "--");
  std::vector<std::string> words(left_over.begin(), mark);
  for (const std::string& word : words) {
    if (word.size() > 1 && word[0] == '-') refuse_flag(command, word);
  }
  if (mark != left_over.end()) words.insert(words.end(), mark + 1, left_over.end());

  auto next = words.begin();
  for (const Option& option : command.options) {
    if (!option.positional()) continue;
    auto end = option.repeated || next == words.end() ? words.end() : next + 1;
    arguments.set(option, {next, end});
    next = end;
  }
  if (next != words.end()) throw_usage(fmt::format("unexpected argument '{}'", *next));
}

}  // namespace

std::unique_ptr<Arguments> read_command_line(const Command& command, std::vector<std::string> words) {
  CLI::App app;
  app.allow_extras();
  std::vector<std::pair<const Option*, CLI::Option*>> flags;
  for (const Option& option : command.options) {
    if (option.positional()) continue;
    CLI::Option* flag =
        option.value.empty() ? app.add_flag(option.names)->disable_flag_override() : app.add_option(option.names);
    flags.emplace_back(&option, flag->take_all()->type_name(option.value));
  }
  try {
    std::reverse(words.begin(), words.end());
    app.parse(words);
  } catch (const CLI::CallForHelp&) {
    return nullptr;
  } catch (const CLI::ParseError& error) {
    throw_usage(error.what());
  }
  auto arguments = std::make_unique<TypedArguments>();
  deal_positionals(command, app.remaining(), *arguments);
  for (auto [option, flag] : flags) arguments->set(*option, flag->results());
  return arguments;
}

}  // namespace shiftwork::cli
