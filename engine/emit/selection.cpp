#include "engine/emit/selection.h"

#include "engine/value/clean_copy.h"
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

ByteVector sixteen_at(const char* text) {
  ByteVector bytes;
  std::memcpy(&bytes, text, sizeof bytes);
  return bytes;
}

// `path` is padded.
size_t end_of_part(std::string_view path, size_t from) {
  for (;; from += sizeof(ByteVector)) {
    size_t dot = from + first_marked(sixteen_at(path.data() + from) == '.');
    if (dot < from + sizeof(ByteVector) || dot >= path.size()) return std::min(dot, path.size());
  }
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

uint32_t PathFinder::find(const Record& record, const FieldPath& padded) {
  std::string_view path = padded.text();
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
    end = end_of_part(path, end);
    std::string_view part = path.substr(0, end);
    uint32_t child =
        kind == Node::Kind::kObject ? find_member(record, node, part) : find_element(record.shape->nodes, node, part);
    if (end == path.size()) return child;
    uint32_t found = child == kNone ? kNone : find_below(record, child, path.substr(end + 1));
    if (found != kNone) return found;
  }
}

[[gnu::noinline]] uint32_t PathFinder::find_numbered(const Record& record, uint32_t object, std::string_view name) {
  uint32_t found = kNone;
  used_text_ = true;
  namer_.for_each(record, object, [&](std::string_view given, uint32_t value) {
    if (given == name) found = value;
  });
  return found;
}

// Members come in any order, so a short key without escapes is compared without a branch. `name` is padded.
inline bool PathFinder::key_says(const Converter& converter, std::string_view matched, std::string_view name) {
  if (converter.conversion().type == Conversion::Type::kText) [[likely]] {
    const std::string_view text = converter.peel(matched).text;
    const ByteVector bytes = sixteen_at(text.data());
    const size_t plain = first_marked((bytes == static_cast<int8_t>(converter.escape_lead())) | ((bytes & ~0x1F) == 0));
    const size_t alike = first_marked(bytes != sixteen_at(name.data()));
    if (plain >= text.size() || (plain == sizeof bytes && alike < plain)) [[likely]]
      return (static_cast<int>(alike >= text.size()) & static_cast<int>(text.size() == name.size())) != 0;
  }
  return namer_.key_text(converter, matched) == name;
}

// Of repeated keys, JSON readers take the last. Elsewhere the first keeps the name.
uint32_t PathFinder::find_member(const Record& record, uint32_t object, std::string_view name) {
  std::span<const Node> nodes = record.shape->nodes;
  const RecordType& type = *record.shape->type;
  const bool last_wins = type.keeps_repeated_keys(object);
  if (!last_wins && looks_numbered(name) && object_has_keys(nodes, object)) return find_numbered(record, object, name);
  uint32_t first = kNone, last = 0;
  for (uint32_t i = object + 1, end = object + nodes[object].size; i < end; i += nodes[i].size) {
    if (nodes[i].kind != Node::Kind::kKey) {
      if (MemberNamer::fixed_name(type, nodes[i]) == name) return i;
      continue;
    }
    used_text_ = true;
    const Node& key = nodes[i++];
    const uint32_t says = -static_cast<uint32_t>(key_says(type.converters[key.index], record.slice(key.extent), name));
    first = std::min(first, i | ~says);
    last = std::max(last, i & says);
  }
  return last_wins ? last - (last == 0) : first;
}

}  // namespace shiftwork
