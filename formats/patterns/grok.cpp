#include "formats/patterns/grok.h"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <set>

#include "engine/base/did_you_mean.h"
#include "engine/input/input.h"
#include "engine/input/open_source.h"
#include "engine/value/characters.h"
#include "shiftwork/error.h"

namespace shiftwork {
namespace {

bool is_grok_name(std::string_view name) {
  return !name.empty() &&
         std::ranges::all_of(name, [](char c) { return ascii::is_letter(c) || ascii::is_digit(c) || c == '_'; });
}

// Logstash writes a.b as [a][b].
std::string grok_field_name(std::string_view typed) {
  if (!typed.starts_with('[') || !typed.ends_with(']')) return std::string(typed);
  std::string name(typed.substr(1, typed.size() - 2));
  for (size_t at = 0; (at = name.find("][", at)) != std::string::npos;) name.replace(at, 2, ".");
  return name;
}

class GrokExpander {
 public:
  GrokExpander(const std::map<std::string, std::string, std::less<>>& definitions, const std::string& typed)
      : definitions_(definitions), typed_(typed) {}

  ExpandedPattern expand() {
    add_text(typed_);
    return std::move(result_);
  }

 private:
  [[noreturn]] void fail(const std::string& message) const {
    std::string within = open_.empty() ? "" : fmt::format("in the pattern {}: ", open_.back());
    throw GrammarError("grok", {1, static_cast<uint32_t>(place_ + 1)}, within + message, typed_);
  }

  void emit(std::string_view text) {
    constexpr size_t kLongest = 1 << 20;
    if (result_.expression.size() > kLongest) fail("the pattern is longer than 1 MiB when it is written out");
    result_.expression += text;
    result_.typed_at.resize(result_.expression.size(), place_);
  }

  void add_text(std::string_view text) {
    for (size_t at = 0; at < text.size();) {
      if (open_.empty()) place_ = at;
      std::string_view rest = text.substr(at);
      size_t size = rest.starts_with("%{") ? add_reference(rest) : rest.starts_with("(?<") ? add_own_group(rest) : 0;
      if (size == 0 && rest.starts_with('[')) size = add_class(rest);
      if (size == 0) emit(rest.substr(0, size = rest[0] == '\\' && !rest.starts_with("\\%{") ? 2 : 1));
      at += size;
    }
  }

  // Each returns how much of the text it took, which is 0 if that is plain regex.
  size_t add_reference(std::string_view text) {
    if (text.size() > 2 && ascii::is_digit(text[2])) return 0;
    size_t end = text.find('}');
    if (end == std::string_view::npos) fail("this %{ has no }");
    std::string_view inside = text.substr(2, end - 2), name = inside.substr(0, inside.find(':'));
    auto found = definitions_.find(name);
    if (found == definitions_.end()) fail_unknown(name);
    if (std::ranges::find(open_, name) != open_.end()) fail(fmt::format("{} is defined by itself", name));
    constexpr size_t kDeepest = 100;
    if (open_.size() == kDeepest) fail(fmt::format("patterns nest more than {} deep", kDeepest));
    name.size() == inside.size() ? emit("(?:") : open_field(inside.substr(name.size() + 1));
    open_.push_back(name);
    add_text(found->second);
    open_.pop_back();
    emit(")");
    return end + 1;
  }

  // Logstash's dialect nests classes, as in [[[:alnum:]]_-]. PCRE2 would end the class at the inner one.
  size_t add_class(std::string_view text) {
    std::string flat(text.substr(0, text.starts_with("[^") ? 2 : 1));
    bool is_nested = false;
    for (size_t at = flat.size(), first = at; at < text.size();) {
      std::string_view rest = text.substr(at);
      if (rest[0] == ']' && at != first) {
        if (is_nested) emit(flat + "]");
        return is_nested ? at + 1 : 0;
      }
      bool nests = rest.starts_with("[[:") && rest.find(":]]") == rest.find(":]");
      size_t name_end = nests || rest.starts_with("[:") ? rest.find(":]") : std::string_view::npos;
      if (name_end == std::string_view::npos) {
        flat += rest.substr(0, rest[0] == '\\' ? 2 : 1);
        at += rest[0] == '\\' ? 2 : 1;
      } else {
        flat += rest.substr(nests, name_end + 2 - nests);
        at += name_end + 2 + nests;
        is_nested |= nests;
      }
    }
    return 0;
  }

  // Grok allows names that PCRE2 does not.
  size_t add_own_group(std::string_view text) {
    constexpr size_t kLongestPcreName = 32;
    size_t end = text.find('>');
    if (end == std::string_view::npos || text[3] == '=' || text[3] == '!') return 0;
    std::string_view name = text.substr(3, end - 3);
    if (is_grok_name(name) && name.size() <= kLongestPcreName && !ascii::is_digit(name[0])) return 0;
    open_field(name);
    return end + 1;
  }

  void open_field(std::string_view field) {
    size_t colon = field.find(':');
    if (colon == 0 || field.empty()) fail("the field has no name");
    std::string group = fmt::format("_grok_{}", result_.fields.size());
    result_.fields[group] = {grok_field_name(field.substr(0, colon)),
                             colon == std::string_view::npos ? Conversion{} : conversion_of(field.substr(colon + 1))};
    emit(fmt::format("(?<{}>", group));
  }

  Conversion conversion_of(std::string_view type) const {
    using Type = Conversion::Type;
    static const std::map<std::string_view, Type> kTypes = {
        {"int", Type::kInt},      {"long", Type::kInt},     {"integer", Type::kInt},
        {"float", Type::kFloat},  {"double", Type::kFloat}, {"bool", Type::kBool},
        {"boolean", Type::kBool}, {"string", Type::kText},  {"text", Type::kText}};
    auto found = kTypes.find(type);
    if (found == kTypes.end()) fail(fmt::format("'{}' is no type; there are int, float, bool and text", type));
    Conversion conversion;
    conversion.type = found->second;
    if (conversion.fallible()) conversion.null_spellings = {"-", ""};
    return conversion;
  }

  [[noreturn]] void fail_unknown(std::string_view name) const {
    std::vector<std::string> names;
    names.reserve(definitions_.size());
    for (const auto& definition : definitions_) names.push_back(definition.first);
    std::string hint = did_you_mean(name, names);
    fail(fmt::format("there is no pattern '{}'{}", name, hint.empty() ? "; --patterns FILE adds your own" : hint));
  }

  const std::map<std::string, std::string, std::less<>>& definitions_;
  const std::string& typed_;
  ExpandedPattern result_;
  std::vector<std::string_view> open_;  // the patterns being written out
  size_t place_ = 0;
};

}  // namespace

GrokLibrary::GrokLibrary(const std::vector<std::string>& paths) {
  add_definitions(kGrokLibrary, "the grok library");
  for (const std::string& path : paths) {
    std::error_code fault;
    std::set<std::string> files;
    for (const auto& entry : std::filesystem::directory_iterator(path, fault)) {
      if (entry.is_regular_file() && !entry.path().filename().native().starts_with('.')) files.insert(entry.path());
    }
    if (fault) files = {path};
    for (const std::string& file : files) add_definitions(read_bytes(*open_source(file)), file);
  }
}

void GrokLibrary::add_definitions(std::string_view text, const std::string& file) {
  if (text.starts_with(kUtf8Mark)) text.remove_prefix(kUtf8Mark.size());
  for (uint32_t number = 1; !text.empty(); ++number) {
    std::string_view line = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(line.size() + 1, text.size()));
    line = line.substr(0, line.find_last_not_of('\r') + 1);
    line.remove_prefix(std::min(line.find_first_not_of(" \t"), line.size()));
    if (line.empty() || line[0] == '#') continue;
    std::string_view name = line.substr(0, line.find_first_of(" \t"));
    size_t pattern = line.find_first_not_of(" \t", name.size());
    if (!is_grok_name(name) || pattern == std::string_view::npos) {
      throw GrammarError(file, {number, 1}, "expected a name, a space and its pattern", std::string(line));
    }
    definitions_[std::string(name)] = line.substr(pattern);
  }
}

ExpandedPattern GrokLibrary::expand(const std::string& typed) const {
  return GrokExpander(definitions_, typed).expand();
}

}  // namespace shiftwork
