#include "engine/each/advice.h"

#include <algorithm>
#include <map>
#include <utility>

#include "engine/drive/reference_driver.h"
#include "engine/each/inner_records.h"
#include "engine/tables/bracket_table.h"
#include "engine/value/record.h"

namespace shiftwork {
namespace {

// Walks the tokens of a document's start, which need not be complete, and counts the values that each path gives.
class PathSurvey {
 public:
  PathSurvey(const TableSet& tables, std::string_view head)
      : tables_(tables),
        table_(*tables.brackets),
        text_(std::string(head) + std::string(kPadding, '\0')),
        driver_(tables, RunOptions{}.max_depth) {
    driver_.parse({.text = std::string_view(text_).substr(0, head.size())});
    tokens_ = driver_.derivation().tokens;
    is_markup(tables) ? survey_elements() : survey_values();
    while (!open_.empty()) close(tokens_.size());
  }

  std::vector<std::string> ranked() const {
    constexpr size_t kMostNamed = 6;
    std::vector<std::string> paths;
    for (const auto& [path, tally] : tallies_) paths.push_back(path);
    std::ranges::stable_sort(paths, std::greater(),
                             [&](const std::string& path) { return tallies_.at(path).weight(); });
    paths.resize(std::min(paths.size(), kMostNamed));
    return paths;
  }

 private:
  static constexpr size_t kDeepest = 8, kManyKeys = 32;

  struct Tally {
    size_t values = 0, tokens = 0;
    // A path with one value, such as the root element, divides nothing.
    size_t weight() const { return values > 1 ? tokens : tokens / 8; }
  };
  struct Open {
    std::string path, counted_under, key;
    size_t first_token = 0, keys = 0;
  };

  std::string text_of(size_t token, uint32_t conversion) const {
    std::span<const uint32_t> positions = driver_.positions();
    std::string_view matched = std::string_view(text_).substr(
        positions[tokens_[token].begin], positions[tokens_[token].end] - positions[tokens_[token].begin]);
    Converter converter(tables_.values.conversions[conversion], {});
    std::string scratch;
    return std::string(converter.unescaped(converter.peel(matched), scratch));
  }

  void close(size_t end) {
    const Open& value = open_.back();
    if (!value.counted_under.empty()) {
      Tally& tally = tallies_[value.counted_under];
      ++tally.values;
      tally.tokens += end - std::min(end, value.first_token);
    }
    open_.pop_back();
  }

  void survey_elements() {
    for (size_t i = 0; i < tokens_.size(); ++i) {
      const int8_t nesting = table_.nesting[tokens_[i].symbol];
      if (nesting < 0 && !open_.empty()) close(i);
      if (nesting <= 0) continue;
      std::string name = text_of(i, tables_.values.tokens[tokens_[i].symbol].front().conversion);
      bool counts = open_.size() < kDeepest && std::ranges::count(open_, name, &Open::path) == 0;
      open_.push_back({name, counts ? name : "", "", i});
    }
  }

  void survey_values() {
    std::vector<uint32_t> stack;
    uint32_t state = table_.start();
    for (size_t i = 0; i < tokens_.size() && table_.finds_values(); ++i) {
      BracketStep step = table_.step(state, tokens_[i].symbol);
      for (const ValueEvent* event = &table_.events[step.events]; event->op != ValueEvent::Op::kEnd; ++event) {
        if (event->ago > i + 1) return;
        size_t place = i + 1 - event->ago;
        if (event->op != ValueEvent::Op::kClose) open(*event, place);
        if (event->op != ValueEvent::Op::kOpen && !open_.empty()) close(place + (event->op == ValueEvent::Op::kLeaf));
      }
      const int8_t nesting = table_.nesting[tokens_[i].symbol];
      if (nesting > 0) stack.push_back(step.saved);
      if (nesting < 0 && stack.empty()) return;
      state = nesting < 0 ? stack.back() : step.next;
      if (nesting < 0) stack.pop_back();
    }
  }

  bool is_repeated(uint32_t name) const {
    auto repeats = [&](const ValueSchema::Member& member) { return member.name == name && member.repeated; };
    return std::ranges::any_of(
        table_.outlines, [&](const ValueOutline& outline) { return std::ranges::any_of(outline.members, repeats); });
  }

  void open(const ValueEvent& event, size_t place) {
    Open value{.first_token = place};
    if (!open_.empty() && open_.size() < kDeepest) {
      Open& parent = open_.back();
      auto below = [&](const std::string& name) { return parent.path.empty() ? name : parent.path + "." + name; };
      bool is_root_list =
          open_.size() == 1 && tables_.framing.kind == RecordKind::kElements && !is_sequence(tables_.framing);
      if (event.label == kKeyLabel) {
        parent.key =
            event.op == ValueEvent::Op::kLeaf && ++parent.keys <= kManyKeys ? text_of(place, event.index) : "*";
      } else if (event.label == kValueLabel) {
        value.path = below(parent.key);
        if (parent.key == "*") value.counted_under = value.path;
      } else if (event.label == kItemLabel && !is_root_list) {
        value.path = below("*");
        value.counted_under = parent.path.empty() ? "." : parent.path;
      } else if (event.label < tables_.values.names.size()) {
        value.path = below(tables_.values.names[event.label]);
        if (is_repeated(event.label)) value.counted_under = std::exchange(value.path, value.path + ".*");
      }
    }
    open_.push_back(std::move(value));
  }

  const TableSet& tables_;
  const BracketTable& table_;
  std::string text_;
  ReferenceDriver driver_;
  std::span<const Token> tokens_;
  std::vector<Open> open_;
  std::map<std::string, Tally> tallies_;
};

bool starts_with_non_number(std::string_view text) {
  if (text.starts_with('-') || text.starts_with('+')) text.remove_prefix(1);
  return text.starts_with("NaN") || text.starts_with("Infinity");
}

}  // namespace

std::vector<std::string> paths_of_records(const TableSet& tables, std::string_view head) {
  if (!tables.lexer || !tables.brackets || !tables.brackets->exists()) return {};
  return PathSurvey(tables, head).ranked();
}

std::string each_flag(const std::string& path) {
  bool is_plain = std::ranges::all_of(path, [](uint8_t byte) {
    return is_word_byte(byte) || byte == '.' || byte == '-' || byte == ':' || byte == '/';
  });
  return is_plain ? "--each " + path : "--each '" + path + "'";
}

void add_remedy(const TableSet& tables, Reject& reject) {
  if (reject.message.starts_with("the record is longer than") && !tables.inner) {
    std::vector<std::string> paths = paths_of_records(tables, reject.text);
    bool streams = tables.framing.kind == RecordKind::kFile || tables.framing.kind == RecordKind::kElements;
    if (!paths.empty() && (streams || tables.values.verbatim)) {
      reject.message +=
          std::string("; ") + (streams ? "" : "json-stream ") + each_flag(paths[0]) + " reads the records inside it";
    }
  }
  uint64_t at = reject.offset - reject.record_offset;
  if (tables.values.verbatim && at < reject.text.size() &&
      starts_with_non_number(std::string_view(reject.text).substr(at)) &&
      !is_sequence((tables.inner ? *tables.inner->whole : tables).framing)) {
    reject.message += "; JSON has no NaN or Infinity, but json-stream reads them as null";
  }
}

}  // namespace shiftwork
