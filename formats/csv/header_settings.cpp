#include <fmt/format.h>

#include "formats/csv/header.h"

namespace shiftwork {

namespace {

char read_delimiter(const std::string& typed) {
  if (typed == "\\t" || typed == "tab") return '\t';
  if (typed.size() != 1 || typed.find_first_of("\"\r\n") != std::string::npos) {
    throw Error(Error::Kind::kUsage,
                fmt::format("--delimiter takes 'tab' or one byte that is no quote or line end, not '{}'", typed));
  }
  return typed[0];
}

char read_mark(std::string_view flag, const std::string& typed) {
  if (typed == "none") return 0;
  if (typed.size() != 1 || typed[0] <= ' ' || typed[0] > '~') {
    throw Error(Error::Kind::kUsage,
                fmt::format("{} takes 'none' or one visible ASCII character, not '{}'", flag, typed));
  }
  return typed[0];
}

}  // namespace

HeaderSettings header_settings(const JobOptions& options) {
  HeaderSettings settings{.trim = options.trim,
                          .pad = options.pad,
                          .has_header = !options.no_header,
                          .find_title = !options.skip,
                          .comment = options.comment.value_or("")};
  if (options.delimiter) settings.delimiter = read_delimiter(*options.delimiter);
  if (options.quote) settings.quote = read_mark("--quote", *options.quote);
  if (options.escape) settings.escape = read_mark("--escape", *options.escape);
  return settings;
}

void refuse_header_flags(const JobOptions& options) {
  auto refuse = [](bool given, std::string_view flag) {
    if (given) throw Error(Error::Kind::kUsage, fmt::format("{} is for csv and other grammars with %columns", flag));
  };
  refuse(options.delimiter.has_value(), "--delimiter");
  refuse(options.quote.has_value(), "--quote");
  refuse(options.escape.has_value(), "--escape");
  refuse(options.trim, "--trim");
  refuse(options.pad, "--pad");
  refuse(options.no_header, "--no-header");
}

}  // namespace shiftwork
