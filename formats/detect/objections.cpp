#include "formats/detect/objections.h"

#include "engine/value/characters.h"
#include "formats/detect/signs.h"

namespace shiftwork {
namespace {

using Fields = std::vector<Trial::Field>;

std::optional<std::string_view> text_of(const Fields& fields, std::string_view name) {
  auto found = std::ranges::find(fields, name, &Trial::Field::name);
  return found == fields.end() ? std::nullopt : std::optional<std::string_view>(found->text);
}

// Any log may start with a time, and have a colon after its first or second word.
bool is_surely_syslog(const Fields& fields) {
  if (text_of(fields, "facility")) return true;
  std::string_view time = text_of(fields, "time").value_or(""), host = text_of(fields, "host").value_or("");
  std::optional<std::string_view> app = text_of(fields, "app");
  if (is_level_word(host) || is_level_word(app.value_or("")) || time.find(',') != time.npos) return false;
  if (host.find_first_of("]|=()<>,/\t") != host.npos || host == "-") return false;
  if (!starts_with_shape(time, "9"))
    return app || text_of(fields, "message").value_or("").find(": ") != std::string_view::npos ||
           starts_with_shape(text_of(fields, "message").value_or(""), "last message|-- MARK");
  if (!app || host.empty()) return false;
  bool host_is_a_word = starts_with_shape(host, "Aa") && std::ranges::all_of(host, ascii::is_letter);
  return text_of(fields, "pid") || (!host_is_a_word && time.find('T') == 10);
}

// With each run of digits as 9, and each run of letters as a.
std::string outline_of(std::string_view cell) {
  std::string outline;
  for (char byte : cell) {
    char kind = ascii::is_digit(byte) ? '9' : ascii::is_letter(byte) || (byte & 0x80) != 0 ? 'a' : byte;
    if (outline.empty() || outline.back() != kind) outline += kind;
  }
  return outline;
}

// Years and the numbers of the columns are usual names.
bool is_number_as_name(std::string_view name, size_t column) {
  return (name.size() == 4 && starts_with_shape(name, "#") && name >= "1800" && name <= "2100") ||
         name == std::to_string(column) || name == std::to_string(column + 1) || name == std::to_string(column - 1);
}

}  // namespace

bool speaks_against_syslog(const Trial& trial) {
  auto sure = static_cast<size_t>(std::ranges::count_if(trial.fields, is_surely_syslog));
  return 2 * sure < trial.fields.size();
}

bool speaks_against_logfmt(const Trial& trial) {
  size_t keys = 0, bare = 0;
  for (const Fields& fields : trial.fields) {
    keys += fields.size();
    bare += std::ranges::count_if(fields, &Trial::Field::is_true);
  }
  return 2 * bare > keys;
}

// Sentences with commas, which a log's lines often are, make no header.
bool speaks_against_table(const Trial& trial) {
  constexpr size_t kLongestName = 200;
  auto is_name = [](const std::string& name) {
    return name.size() < kLongestName && !has_shape(name, ":99:99") && std::ranges::count(name, ':') < 2 &&
           name.find('\x1B') == name.npos;
  };
  // Prose has one comma in many a line.
  constexpr double kLeastShareOfTwoColumns = 0.8;
  return trial.columns.size() < 2 || trial.records == 0 || !std::ranges::all_of(trial.columns, is_name) ||
         (trial.columns.size() == 2 && trial.share < kLeastShareOfTwoColumns && trial.records > 10);
}

bool header_looks_like_data(const Trial& trial) {
  auto repeats_header = [&](const Fields& row) {
    return std::ranges::equal(row, trial.columns, {}, &Trial::Field::text);
  };
  bool is_like_its_column = false, names_numbers = false;
  for (size_t column = 0; column < trial.columns.size(); ++column) {
    const std::string& name = trial.columns[column];
    std::string outline = outline_of(name);
    size_t cells = 0, equal = 0, alike = 0, numbers = 0;
    for (const Fields& row : trial.fields) {
      if (column >= row.size() || row[column].text.empty() || repeats_header(row)) continue;
      std::string other = outline_of(row[column].text);
      ++cells;
      equal += row[column].text == name;
      alike += other == outline;
      numbers += other.find('9') < 2;
    }
    bool has_digit = outline.find('9') != outline.npos;
    names_numbers |= !has_digit && 2 * numbers > cells;
    if (cells > 2 && 2 * equal > cells) return true;
    is_like_its_column |=
        equal > 2 || 3 * equal > cells || (has_digit && 2 * alike > cells && !is_number_as_name(name, column));
  }
  return is_like_its_column && !names_numbers;
}

}  // namespace shiftwork
