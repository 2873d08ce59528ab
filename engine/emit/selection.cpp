#include "engine/emit/selection.h"

#include "engine/value/numbers.h"
#include "shiftwork/error.h"

namespace shiftwork {
namespace {

constexpr int kMostParts = 256;

uint32_t find_element(std::span<const Node> nodes, uint32_t array, std::string_view index) {
  if (ascii::count_leading_digits(index) != index.size()) return kNone;
  int64_t left = read_integer(index).value_or(INT64_MAX);
  for (uint32_t i = array + 1; i < array + nodes[array].size; i += nodes[i].size) {
    if (left-- == 0) return i;
  }
  return kNone;
}

// Whether UniqueNames may have made it.
bool looks_numbered(std::string_view name) {
  size_t last = name.size();
  while (last > 0 && ascii::is_digit(name[last - 1])) --last;
  return last > 0 && last < name.size() && name[last - 1] == '_';
}

}  // namespace

void check_paths(const std::vector<std::string>& paths) {
  UniqueNames names;
  for (const std::string& path : paths) {
    if (!names.claim_if_free(0, path)) throw Error(Error::Kind::kUsage, "--select names '" + path + "' twice");
    if (std::count(path.begin(), path.end(), '.') >= kMostParts) {
      throw Error(Error::Kind::kLimit, "a --select path has more than " + std::to_string(kMostParts) + " parts");
    }
  }
}

uint32_t PathFinder::find(const Record& record, std::string_view path) {
  if (record.shape->nodes[0].kind != Node::Kind::kObject && path.starts_with(kValueColumn)) {
    if (path.size() == kValueColumn.size()) return 0;
    if (path[kValueColumn.size()] == '.') path.remove_prefix(kValueColumn.size() + 1);
  }
  return find_below(record, 0, path);
}

// Recurses once per part of the path, so no deeper than kMostParts.
uint32_t PathFinder::find_below(const Record& record, uint32_t node, std::string_view path) {
  Node::Kind kind = record.shape->nodes[node].kind;
  if (kind != Node::Kind::kObject && kind != Node::Kind::kArray) return kNone;
  for (size_t end = 0;; ++end) {
    while (end < path.size() && path[end] != '.') ++end;
    std::string_view part = path.substr(0, end);
    uint32_t child =
        kind == Node::Kind::kObject ? find_member(record, node, part) : find_element(record.shape->nodes, node, part);
    if (end == path.size()) return child;
    uint32_t found = child == kNone ? kNone : find_below(record, child, path.substr(end + 1));
    if (found != kNone) return found;
  }
}

// Of repeated keys, JSON readers take the last. Elsewhere the first keeps the name.
uint32_t PathFinder::find_member(const Record& record, uint32_t object, std::string_view name) {
  std::span<const Node> nodes = record.shape->nodes;
  const RecordType& type = *record.shape->type;
  bool last_wins = type.keeps_repeated_keys(object);
  uint32_t found = kNone;
  if (!last_wins && looks_numbered(name) && object_has_keys(nodes, object)) {
    used_text_ = true;
    namer_.for_each(record, object, [&](std::string_view given, uint32_t value) {
      if (given == name) found = value;
    });
    return found;
  }
  for (uint32_t i = object + 1, end = object + nodes[object].size; i < end; i += nodes[i].size) {
    if (nodes[i].kind != Node::Kind::kKey) {
      if (MemberNamer::fixed_name(type, nodes[i]) == name) return i;
      continue;
    }
    used_text_ = true;
    const Node& key = nodes[i++];
    if ((last_wins || found == kNone) && key_says(type.converters[key.index], record.slice(key.extent), name))
      found = i;
  }
  return found;
}

// Escapes only shorten text, so most keys are told apart by their size or their first byte.
inline bool PathFinder::key_says(const Converter& converter, std::string_view matched, std::string_view name) {
  if (converter.conversion().type == Conversion::Type::kText && !name.empty()) {
    std::string_view text = converter.peel(matched).text;
    if (text.size() < name.size() || (text[0] != name[0] && text[0] != converter.escape_lead())) return false;
  }
  return namer_.key_text(converter, matched) == name;
}

}  // namespace shiftwork
