#include "tools/cli/command.h"

#include <algorithm>
#include <cctype>

#include "shiftwork/job_options.h"

namespace shiftwork::cli {
namespace {

std::vector<Command>& registry() {
  static std::vector<Command> all;
  return all;
}

}  // namespace

bool add_command(Command command) {
  // The main job comes first, the rest by name.
  auto rank = [](const Command& of) { return of.name == "parse" ? std::string_view() : std::string_view(of.name); };
  auto place = std::find_if(registry().begin(), registry().end(),
                            [&](const Command& other) { return rank(other) > rank(command); });
  registry().insert(place, std::move(command));
  return true;
}

const std::vector<Command>& commands() { return registry(); }

std::vector<Option> operator+(std::vector<Option> first, const std::vector<Option>& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

void throw_usage(const std::string& message) { throw Error(Error::Kind::kUsage, message); }

std::vector<std::string> split_at_commas(std::string_view list) {
  std::vector<std::string> parts(1);
  for (char c : list) {
    if (c == ',') {
      parts.emplace_back();
    } else {
      parts.back() += c;
    }
  }
  return parts;
}

std::optional<std::string> Arguments::text(std::string_view name) const {
  std::vector<std::string> values = all(name);
  if (values.empty()) return std::nullopt;
  return values.back();
}

std::optional<uint64_t> Arguments::number(std::string_view name, uint64_t least, uint64_t most) const {
  std::optional<std::string> typed = text(name);
  if (!typed) return std::nullopt;
  return flag_number(name, *typed, least, most);
}

}  // namespace shiftwork::cli
