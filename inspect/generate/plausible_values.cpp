#include "inspect/generate/plausible_values.h"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <vector>

#include "engine/value/time_format.h"

namespace shiftwork {
namespace {

// In a pattern, # stands for a number below 256 and @ for a word.
struct FieldStyle {
  std::string_view names, patterns;  // both separated by |
};

constexpr FieldStyle kFieldStyles[] = {
    {"client|ip|addr|address", "10.#.#.#|192.0.2.#|198.51.100.#|203.0.113.#"},
    {"host|hostname", "@-#|@.example.com"},
    {"ident", "-"},
    {"user", "-|-|-|@"},
    {"method", "GET|GET|GET|GET|POST|PUT|HEAD"},
    {"path|uri", "/|/@|/@/@.html|/@/@/#|/@/@.png|/@?@=#"},
    {"protocol", "HTTP/1.1|HTTP/1.1|HTTP/1.0|HTTP/2.0"},
    {"status", "200|200|200|200|200|301|304|404|500"},
    {"referer|referrer|url", "-|https://example.com/@|https://@.example.org/@/@.html"},
    {"agent", "Mozilla/5.0 (X11; Linux x86_64) Gecko/20100101 Firefox/#.0|curl/8.#|@-bot/1.#"},
    {"level", "DEBUG|INFO|INFO|INFO|WARN|ERROR"},
    {"message|msg", "@ @ @|@ @ took # ms|@ # of # @"},
    {"name|id|key|word|string", "@|@|@_@|@#"},
};

constexpr std::string_view kWords[] = {"alpha", "basket", "cache",  "delta", "engine", "folder", "garden", "harbor",
                                       "item",  "job",    "kernel", "lane",  "market", "node",   "origin", "price",
                                       "queue", "report", "store",  "topic", "upload", "volume", "widget", "zebra"};

std::vector<std::string_view> alternatives_in(std::string_view list) {
  std::vector<std::string_view> parts;
  for (size_t end = 0; !list.empty(); list.remove_prefix(std::min(end + 1, list.size()))) {
    end = std::min(list.find('|'), list.size());
    parts.push_back(list.substr(0, end));
  }
  return parts;
}

std::string filled_in(std::string_view pattern, Random& random) {
  std::string text;
  for (char byte : pattern) {
    if (byte == '#') {
      text += std::to_string(random.below(256));
    } else if (byte == '@') {
      text += random.pick(kWords);
    } else {
      text += byte;
    }
  }
  return text;
}

// By the last part of the name: `http_user_agent` is an agent.
std::optional<std::string> value_for_name(std::string_view name, Random& random) {
  std::string last(name.substr(name.rfind('_') + 1));
  for (char& byte : last) byte = static_cast<char>(std::tolower(static_cast<uint8_t>(byte)));
  for (const FieldStyle& style : kFieldStyles) {
    if (std::ranges::count(alternatives_in(style.names), last) == 0) continue;
    return filled_in(random.pick(alternatives_in(style.patterns)), random);
  }
  return std::nullopt;
}

}  // namespace

std::optional<std::string> plausible_value(const Conversion& conversion, std::string_view name, Random& random) {
  constexpr int64_t kStartOf2024 = 1'704'067'200, kYear = 365 * 86'400;
  switch (conversion.type) {
    case Conversion::Type::kTime: {
      const auto& formats = conversion.time_formats;
      const std::string& format = random.below(4) == 0 ? random.pick(formats) : formats.front();
      return format_time(format, kStartOf2024 + random.below(kYear));
    }
    case Conversion::Type::kBool: return random.below(2) == 0 ? "true" : "false";
    case Conversion::Type::kText: return value_for_name(name, random);
    default: break;
  }
  if (auto value = value_for_name(name, random)) return value;
  std::string number = std::to_string(random.below(size_t{16} << random.below(14)));
  if (conversion.type == Conversion::Type::kInt || random.below(2) == 0) return number;
  return fmt::format("{}.{}", number, random.below(100));
}

}  // namespace shiftwork
