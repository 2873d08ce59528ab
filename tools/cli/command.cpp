#include "tools/cli/command.h"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <charconv>

#include "shiftwork/error.h"

namespace shiftwork::cli {
namespace {

std::vector<Command>& registry() {
  static std::vector<Command> all;
  return all;
}

// "64K", "64k", "64KB" and "64KiB" all mean 64 << 10.
std::optional<int> suffix_shift(std::string_view suffix) {
  if (suffix.empty()) return 0;
  size_t power = std::string_view("KMGT").find(static_cast<char>(std::toupper(static_cast<uint8_t>(suffix[0]))));
  suffix.remove_prefix(1);
  if (power == std::string_view::npos || !(suffix.empty() || suffix == "B" || suffix == "iB")) return std::nullopt;
  return 10 * (power + 1);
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
  uint64_t value = 0;
  const char* end = typed->data() + typed->size();
  auto [rest, error] = std::from_chars(typed->data(), end, value);
  std::optional<int> shift = suffix_shift({rest, end});
  if (error == std::errc::invalid_argument || !shift) {
    throw_usage(fmt::format("{} takes a whole number, not '{}'", name, *typed));
  }
  if (error != std::errc() || value > most >> *shift) throw_usage(fmt::format("{} must be at most {}", name, most));
  if (value << *shift < least) throw_usage(fmt::format("{} must be at least {}", name, least));
  return value << *shift;
}

}  // namespace shiftwork::cli
