#include "formats/types/type_list.h"

#include <fmt/format.h>

#include <algorithm>
#include <cerrno>
#include <fstream>
#include <set>
#include <sstream>
#include <system_error>

#include "engine/base/did_you_mean.h"
#include "engine/types/caster.h"
#include "engine/types/survey.h"
#include "engine/value/numbers.h"
#include "engine/value/time_format.h"
#include "shiftwork/error.h"

namespace shiftwork {
namespace {

constexpr std::string_view kSchemaHeading = "# Types for `shiftwork parse --types @FILE`\n";
// Ends the fields of a record that has more keys than columns.
constexpr std::string_view kOtherFields = "...";

// `place` starts each message.
void read_type_arguments(Field& field, std::string_view arguments, const std::string& place) {
  using enum Field::Type;
  auto refuse = [&](const std::string& why) { return Error(Error::Kind::kUsage, place + ": " + why); };
  if (field.type == kDecimal) {
    size_t comma = std::min(arguments.find(','), arguments.size());
    int64_t precision = read_integer(without_blanks(arguments.substr(0, comma))).value_or(0);
    int64_t scale =
        comma == arguments.size() ? 0 : read_integer(without_blanks(arguments.substr(comma + 1))).value_or(-1);
    if (precision < 1 || precision > kMostDecimalDigits || scale < 0 || scale > precision) {
      throw refuse(
          fmt::format("decimal(P,S) has P digits, from 1 to {}, of which S follow the point", kMostDecimalDigits));
    }
    field.precision = static_cast<uint8_t>(precision);
    field.scale = static_cast<uint8_t>(scale);
    return;
  }
  if (arguments.empty()) return;
  if (field.type < kDate || field.type > kLocalTime) throw refuse(type_name(field) + " takes nothing in parentheses");
  bool is_quoted =
      arguments.size() > 2 && arguments.front() == arguments.back() && (arguments[0] == '"' || arguments[0] == '\'');
  field.format = is_quoted ? arguments.substr(1, arguments.size() - 2) : arguments;
  if (std::optional<std::string> fault = time_format_fault(field.format)) throw refuse(*fault);
}

Field read_type(std::string_view text, const std::string& place, bool in_file) {
  using enum Field::Type;
  size_t open = text.ends_with(')') ? text.find('(') : std::string_view::npos;
  std::vector<Field> known;
  for (Field::Type type : {kText, kInt, kFloat, kBool, kDecimal, kDate, kUtcTime, kLocalTime, kJson})
    known.push_back({.type = type});
  for (Field::Type type : {kUtcTime, kLocalTime}) known.push_back({.type = type, .nanoseconds = true});
  for (Field::Type type : {kTime, in_file ? kStruct : kNumber, in_file ? kList : kNumber})
    known.push_back({.type = type});
  std::vector<std::string> names;
  for (Field& field : known) {
    names.push_back(field.type == kDecimal ? "decimal" : type_name(field));
    if (names.back() != text.substr(0, open)) continue;
    read_type_arguments(field, open == std::string_view::npos ? "" : text.substr(open + 1, text.size() - open - 2),
                        place);
    return field;
  }
  throw Error(Error::Kind::kUsage,
              fmt::format("{} knows text, int, float, {}bool, decimal(P,S), date, time and json, not '{}'{}", place,
                          in_file ? "" : "number, ", text, did_you_mean(text.substr(0, open), names)));
}

// A name may hold colons and parentheses, and so may a time's format.
size_t colon_before_type(std::string_view item) {
  for (std::string_view start : {":date(", ":time(", ":utc_time(", ":local_time("}) {
    if (size_t found = item.rfind(start); found != std::string_view::npos && item.ends_with(')')) return found;
  }
  return item.rfind(':');
}

std::string read_whole_file(const std::string& path) {
  std::ifstream file(path, std::ios::binary);
  std::ostringstream text;
  if (file.peek(); file.fail()) {
    throw Error(Error::Kind::kIo,
                fmt::format("--types: cannot read {}: {}", path, std::generic_category().message(errno)));
  }
  text << file.rdbuf();
  return text.str();
}

std::string schema_name(std::string_view name) {
  auto is_control = [](char byte) { return static_cast<uint8_t>(byte) < 0x20; };
  if (!name.empty() && name.find_first_of("\":#") == std::string_view::npos && without_blanks(name) == name &&
      std::ranges::none_of(name, is_control)) {
    return std::string(name);
  }
  std::string quoted = "\"";
  for (char byte : name) {
    quoted += is_control(byte) || byte == '"' || byte == '\\' ? fmt::format("\\x{:02X}", byte) : std::string(1, byte);
  }
  return quoted + '"';
}

// Takes the colon too.
std::optional<std::string> take_schema_name(std::string_view& line) {
  bool is_quoted = line.starts_with('"');
  size_t end = is_quoted ? line.find("\":", 1) : line.find(':');
  if (end == std::string_view::npos) return std::nullopt;
  std::string name;
  for (size_t i = is_quoted; i < end; ++i) {
    auto digit = [&](size_t at) { return std::string_view("0123456789ABCDEF").find(line[at]); };
    bool is_escape = is_quoted && i + 3 < end && line.substr(i, 2) == "\\x" && (digit(i + 2) | digit(i + 3)) < 16;
    name += is_escape ? static_cast<char>(digit(i + 2) * 16 + digit(i + 3)) : line[i];
    if (is_escape) i += 3;
  }
  line.remove_prefix(end + 1 + is_quoted);
  return name;
}

void append_fields(const Field& parent, size_t indent, std::string& text) {
  for (const Field& field : parent.children) {
    text += fmt::format("{}{}: {}\n", std::string(indent, ' '), schema_name(field.name), type_name(field));
    if (field.is_nested()) append_fields(field, indent + 2, text);
  }
}

void check_members(const Field& parent, const std::string& file) {
  auto refuse = [&](const std::string& why) { return Error(Error::Kind::kUsage, file + ": " + why); };
  std::set<std::string_view> names;
  for (const Field& field : parent.children) {
    if (!names.insert(field.name).second) throw refuse(fmt::format("'{}' is named twice", field.name));
    if (field.type == Field::Type::kList && (field.children.size() != 1 || field.children[0].name != kEveryElement)) {
      throw refuse(fmt::format("the list '{}' needs one line below it, such as '  *: text'", field.name));
    }
    if (field.type == Field::Type::kStruct && field.children.empty()) {
      throw refuse(fmt::format("the struct '{}' has no fields; the type json takes any", field.name));
    }
    check_members(field, file);
  }
}

}  // namespace

std::string schema_text(const Field& record) {
  std::string text(kSchemaHeading);
  append_fields(record, 0, text);
  return record.open ? fmt::format("{}{}\n", text, kOtherFields) : text;
}

Field read_schema_text(std::string_view text, const std::string& file) {
  Field record{.type = Field::Type::kStruct, .reading = Field::Reading::kInferred};
  std::vector<Field*> open{&record};
  for (size_t number = 1; !text.empty(); ++number) {
    std::string_view line = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(line.size() + 1, text.size()));
    line.remove_suffix(line.ends_with('\r'));
    size_t indent = line.find_first_not_of(' ');
    line = without_blanks(line);
    record.open |= line == kOtherFields;
    if (line.empty() || line.starts_with('#') || line == kOtherFields) continue;
    std::string place = fmt::format("{}:{}", file, number);
    std::optional<std::string> name = take_schema_name(line);
    if (!name || indent % 2 != 0 || indent / 2 >= open.size() || indent / 2 > kDeepestField + 1) {
      throw Error(Error::Kind::kUsage, place +
                                           ": expected 'name: type', indented by two spaces under a struct or list, "
                                           "as 'shiftwork schema -o FILE' writes it");
    }
    open.resize(indent / 2 + 1);
    Field& field = open.back()->children.emplace_back(read_type(without_blanks(line), place + ": --types", true));
    field.name = *name;
    field.reading = Field::Reading::kInferred;
    if (field.is_nested()) open.push_back(&field);
  }
  check_members(record, file);
  return record;
}

TypeList read_type_list(const std::vector<std::string>& items) {
  TypeList list;
  for (const std::string& item : items) {
    size_t colon = colon_before_type(item);
    // In XML, @id is a field.
    bool is_file = item.starts_with('@') && (colon == std::string::npos || std::ifstream(item.substr(1)).is_open());
    if (item == "auto" || is_file) {
      if (list.from_file || (is_file && list.infers))
        throw Error(Error::Kind::kUsage, "--types takes auto or one @FILE, not both");
      list.infers = !is_file;
      if (is_file) list.from_file = read_schema_text(read_whole_file(item.substr(1)), item.substr(1));
      continue;
    }
    if (colon == std::string::npos || colon == 0) {
      throw Error(Error::Kind::kUsage,
                  fmt::format("--types takes auto, @FILE or a list such as a:int,b:float, not '{}'", item));
    }
    Field field = read_type(std::string_view(item).substr(colon + 1), "--types", false);
    field.name = item.substr(0, colon);
    if (static_cast<size_t>(std::ranges::count(field.name, '.')) >= kDeepestField) {
      throw Error(Error::Kind::kLimit, fmt::format("a --types path has more than {} parts", kDeepestField));
    }
    std::erase_if(list.named, [&](const Field& earlier) { return earlier.name == field.name; });
    list.named.push_back(std::move(field));
  }
  for (Field& field : list.named) field.reading = list.types_all() ? Field::Reading::kInferred : Field::Reading::kNamed;
  return list;
}

}  // namespace shiftwork
