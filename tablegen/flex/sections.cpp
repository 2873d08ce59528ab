#include "tablegen/flex/sections.h"

#include <fmt/format.h>

#include <algorithm>
#include <sstream>

#include "engine/base/did_you_mean.h"
#include "tablegen/flex/c_code.h"
#include "tablegen/flex/patterns.h"

namespace shiftwork::flex {
namespace {

class SectionReader {
 public:
  explicit SectionReader(const Grammar& file) : file_(file), text_(file.source) {
    std::erase(text_, '\r');
    rest_ = text_;
  }

  Sections read() && {
    while (!rest_.starts_with("%%")) {
      if (rest_.empty()) fail("this is not a flex file: it has no line with %%");
      read_definition_line();
    }
    take_line();
    size_t entry = sections_.code.size();
    sections_.entry.where = where();
    while (!rest_.empty() && read_code(true)) continue;
    sections_.entry.action = sections_.code.substr(entry);
    while (!rest_.empty() && !rest_.starts_with("%%")) read_rule_line();
    if (!scopes_.empty()) fail("a start condition's '{' is never closed");
    if (shared_actions_ != 0) fail("the last rule's action is '|', which needs a rule after it");
    take_line();
    sections_.code += rest_;
    return std::move(sections_);
  }

 private:
  SourceLocation where() {
    auto offset = static_cast<size_t>(rest_.data() - text_.data());
    line_ += std::count(text_.begin() + counted_, text_.begin() + offset, '\n');
    counted_ = offset;
    return {line_, static_cast<uint32_t>(offset == 0 ? 1 : offset - text_.rfind('\n', offset - 1))};
  }
  [[noreturn]] void fail(std::string message) { throw file_.error(where(), std::move(message)); }

  std::string_view take(size_t size) {
    std::string_view taken = rest_.substr(0, size);
    rest_.remove_prefix(taken.size());
    return taken;
  }
  std::string_view take_line() { return take(std::min(rest_.find('\n'), rest_.size()) + 1); }
  void pass(std::string_view blanks) { take(rest_.find_first_not_of(blanks)); }
  bool at_line_end() const { return rest_.empty() || rest_[0] == '\n'; }

  std::string_view take_through(std::string_view closer, std::string_view what) {
    size_t end = rest_.find(closer, 2);
    if (end == std::string_view::npos) fail(fmt::format("this {} is never closed", what));
    std::string_view inside = take(end).substr(2);
    take(closer.size());
    return inside;
  }

  // Takes a comment, a block of code, or an indented line where that is code.
  bool read_code(bool indented_is_code) {
    bool indented = rest_.starts_with(' ') || rest_.starts_with('\t');
    pass(" \t");
    if (rest_.starts_with("/*")) {
      take_through("*/", "comment");
    } else if (rest_.starts_with("%{")) {
      sections_.code.append(take_through("%}", "%{")) += '\n';
      take_line();
    } else if (at_line_end() || (indented && indented_is_code) || rest_.starts_with("//")) {
      sections_.code += take_line();
    } else {
      return false;
    }
    return true;
  }

  void read_definition_line() {
    if (read_code(true)) return;
    if (rest_.starts_with("%top")) {
      take(rest_.find('{'));
      std::string_view block = take(action_length(rest_));
      sections_.code.append(block.substr(std::min<size_t>(1, block.size()), block.rfind('}') - 1)) += '\n';
    } else if (rest_.starts_with('%')) {
      read_directive();
    } else if (rest_.starts_with('#')) {
      take_line();
    } else {
      auto ends_name = [](uint8_t byte) { return std::isalnum(byte) == 0 && byte != '_' && byte != '-'; };
      std::string name(take(std::ranges::find_if(rest_, ends_name) - rest_.begin()));
      pass(" \t");
      if (name.empty() || at_line_end()) fail("expected a name and its pattern, an option, or a line with %%");
      std::string_view pattern = take_line();
      sections_.definitions[name] = pattern.substr(0, pattern.find_last_not_of(" \t\n") + 1);
    }
  }

  void read_directive() {
    std::string line(take(std::min(rest_.find('\n'), rest_.size())));
    if (size_t comment = line.find("/*"); comment != std::string::npos) {
      rest_ = {rest_.data() - (line.size() - comment), rest_.size() + (line.size() - comment)};
      line.resize(comment);
    }
    std::istringstream words(line);
    std::string directive;
    words >> directive;
    auto kind = static_cast<char>(std::tolower(static_cast<uint8_t>(directive[1])));
    for (std::string word; words >> word;) {
      if (kind == 'o') read_option(word);
      if ((kind != 's' && kind != 'x') || std::ranges::count(sections_.conditions, word) != 0) continue;
      if (sections_.conditions.size() + 1 == kMaxModes) fail("the scanner has too many start conditions");
      if (kind == 's') inclusive_.push_back(static_cast<uint32_t>(sections_.conditions.size()));
      sections_.conditions.push_back(word);
    }
  }

  // The other options concern only the code that flex writes.
  void read_option(std::string_view option) {
    bool on = !option.starts_with("no");
    option.remove_prefix(on ? 0 : 2);
    if (option == "case-insensitive" || option == "caseless") sections_.ignores_case = on;
    if (option == "case-sensitive" || option == "caseful") sections_.ignores_case = !on;
    if (option == "default") sections_.has_default_rule = on;
  }

  std::vector<uint32_t> all_conditions() const {
    std::vector<uint32_t> all(sections_.conditions.size());
    for (uint32_t i = 0; i < all.size(); ++i) all[i] = i;
    return all;
  }

  void read_conditions(std::vector<uint32_t>& conditions) {
    do {
      take(1);
      pass(" \t\n");
      std::string name(rest_.substr(0, rest_.find_first_of(",> \t\n")));
      auto found = std::ranges::find(sections_.conditions, name);
      if (name == "*") {
        conditions = all_conditions();
      } else if (found != sections_.conditions.end()) {
        conditions.push_back(static_cast<uint32_t>(found - sections_.conditions.begin()));
      } else {
        fail(fmt::format("no %s or %x declares the start condition {}{}", name,
                         did_you_mean(name, sections_.conditions)));
      }
      take(name.size());
      pass(" \t\n");
    } while (rest_.starts_with(','));
    if (!rest_.starts_with('>')) fail("expected '>' after the start conditions");
    take(1);
    pass(" \t\n");
    std::ranges::sort(conditions);
    conditions.erase(std::unique(conditions.begin(), conditions.end()), conditions.end());
  }

  void read_rule_line() {
    if (read_code(scopes_.empty())) return;
    if (!scopes_.empty() && rest_.starts_with('}')) {
      scopes_.pop_back();
      take(1);
      return;
    }
    WrittenRule rule{.conditions = scopes_.empty() ? std::vector<uint32_t>() : scopes_.back(), .where = where()};
    if (rest_.starts_with('<') && !rest_.starts_with("<<EOF>>")) {
      read_conditions(rule.conditions);
      if (rest_.starts_with('{') && rest_.find_first_of(" \t\n/") == 1) {
        scopes_.push_back(rule.conditions);
        take(1);
        return;
      }
    }
    rule.pattern = take(pattern_length(rest_));
    if (rule.pattern.empty()) fail("expected a pattern");
    if (rule.pattern == "<<EOF>>") rule.pattern.clear();
    if (rule.conditions.empty()) rule.conditions = rule.pattern.empty() ? all_conditions() : inclusive_;
    sections_.rules.push_back(std::move(rule));
    read_action();
  }

  void read_action() {
    pass(" \t");
    ++shared_actions_;
    if (rest_.starts_with('|')) {
      take(action_length(rest_));
      return;
    }
    size_t length = rest_.starts_with("%{") ? 0 : action_length(rest_);
    if (length == std::string_view::npos) fail("a '{' in this action is never closed");
    std::string action(rest_.starts_with("%{") ? take_through("%}", "%{") : take(length));
    for (; shared_actions_ > 0; --shared_actions_)
      sections_.rules[sections_.rules.size() - shared_actions_].action = action;
  }

  const Grammar& file_;
  std::string text_;
  std::string_view rest_;
  size_t counted_ = 0;  // the offset that is on `line_`
  uint32_t line_ = 1;
  Sections sections_;
  std::vector<uint32_t> inclusive_{kMainMode};
  std::vector<std::vector<uint32_t>> scopes_;
  size_t shared_actions_ = 0;  // the last rules, which still wait for an action
};

}  // namespace

Sections read_sections(const Grammar& file) { return SectionReader(file).read(); }

}  // namespace shiftwork::flex
