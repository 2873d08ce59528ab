// Columns are taken off the front of all lines at once, for as long as the lines agree. Any sentence agrees in being
// words, so a plain word is only *pending*: it joins the header when something that no sentence would have follows it
// in nearly every line. What is still pending at the end is the start of the message.
#include "formats/infer/header.h"

#include <fmt/format.h>

#include <algorithm>

#include "formats/infer/column_finder.h"
#include "formats/infer/times.h"

namespace shiftwork::inference {
namespace {

using Presence = Column::Presence;

constexpr double kNearlyAll = 0.9, kMost = 0.6, kSome = 0.004;

// A bar, tab, semicolon or comma that stands next to the time, and at least twice in nearly every line.
char find_delimiter(Prefixes& prefixes, const RecordStarts& starts) {
  for (char delimiter : {'|', '\t', ';', ','}) {
    std::string mark = literal_regex({&delimiter, 1});
    if (prefixes.share(fmt::format("(?:[^{0}]*{0}){{2}}", mark), starts.lines) < 0.97) continue;
    if (starts.sign == RecordStarts::Sign::kTime || starts.sign == RecordStarts::Sign::kEpoch) {
      std::string time = starts.sign == RecordStarts::Sign::kTime ? any_time_regex() : kEpochRegex;
      std::string cell = fmt::format(R"((?:[^{0}]*{0})*? *["\[]?(?>{1})["\]]? *(?:{0}{2}|$))", mark, time,
                                     delimiter == ',' ? "(?! [A-Za-z]+ )" : "");
      if (prefixes.share(cell, starts.lines) >= kNearlyAll) return delimiter;
    } else if (delimiter == '|' || delimiter == '\t') {
      return delimiter;
    }
  }
  return 0;
}

class HeaderFinder {
 public:
  HeaderFinder(Prefixes& prefixes, const RecordStarts& starts)
      : prefixes_(prefixes), starts_(starts), rests_(starts.lines) {
    context_.takes_epoch = starts.sign == RecordStarts::Sign::kEpoch;
    context_.delimiter = find_delimiter(prefixes, starts);
  }

  std::optional<LogLayout> find() {
    constexpr size_t kMostColumns = 80, kMostProse = 3, kMostAfterEnd = 5;
    for (std::string_view& rest : rests_) rest.remove_prefix(rest.starts_with(' '));
    while (columns_.size() < kMostColumns && prose_ <= kMostProse && !(ended_ && pending() >= kMostAfterEnd) &&
           !at_line_end()) {
      std::vector<Column> next = next_columns();
      if (next.empty()) break;
      for (Column& column : next) take(std::move(column));
    }
    if (wants_sign()) return std::nullopt;
    // Columns right up to the end of every line are a table, unless they read as a sentence.
    bool is_table = at_line_end() && !ended_ && (prose_ * 3 <= pending() || (context_.delimiter != 0 && prose_ == 1)) &&
                    starts_.continuing * 5 <= starts_.lines.size();
    if (is_table && pending() == 1 && kept_ < 4 && context_.delimiter == 0) is_table = false;
    if (!is_table) columns_.resize(kept_);
    while (!columns_.empty() && columns_.back().closer != 0) columns_.pop_back();
    if (!has_structure()) return std::nullopt;
    bool ends_early = std::ranges::any_of(columns_, [](const Column& c) { return c.presence == Presence::kOrMessage; });
    return LogLayout{std::move(columns_), !is_table || ends_early};
  }

 private:
  using Kind = Column::Kind;

  size_t pending() const { return columns_.size() - kept_; }
  bool at_line_end() { return prefixes_.share(" *$", rests_) >= 0.98; }
  bool wants_sign() const {
    if (starts_.sign == RecordStarts::Sign::kNone) return false;
    return starts_.sign == RecordStarts::Sign::kLevel ? !context_.has_level : !context_.has_time;
  }

  bool has_structure() const {
    auto count = [&](auto holds) { return std::ranges::count_if(columns_, holds); };
    if (count([](const Column& c) { return c.kind <= Kind::kLevel; }) != 0) return true;
    bool has_uptime = !columns_.empty() && columns_[0].kind == Kind::kNumber && columns_[0].first().open == "[";
    auto telling = count([](const Column& c) { return c.kind <= Kind::kCell && c.presence == Presence::kAlways; });
    bool has_bar =
        columns_.size() == 1 && columns_[0].last().gap.name == "BAR" && columns_[0].presence == Presence::kAlways;
    return starts_.lines.size() > 1 && starts_.continuing <= starts_.lines.size() &&
           (telling >= 2 || has_uptime || has_bar);
  }

  Context context_after(const Column& column) const {
    Context context = context_;
    context.has_time |= column.kind == Kind::kTime;
    // A level of one letter may be spelled out later.
    context.has_level |= column.kind == Kind::kLevel && (context.has_time || !column.first().value.starts_with("[AC"));
    context.follows_address = column.kind == Kind::kAddress || (context.follows_address && column.kind >= Kind::kCode);
    const std::string& gap = column.last().gap.name;
    context.has_address |= column.kind == Kind::kAddress;
    context.has_dash_gap |= gap == "DASH";
    const std::string& gap_regex = column.last().gap.regex;
    context.tight_mark = gap == "COLONS" || gap_regex.starts_with("::") ? "::"
                         : gap == "TIGHT_COLON" || gap_regex == ":"     ? ":"
                         : gap_regex == "-"                             ? "-"
                                                                        : "";
    context.closer = column.closer;
    if (context.delimiter == 0 && column.closer == 0 && (gap == "BAR" || gap == "TAB") && context.has_time)
      context.delimiter = gap == "BAR" ? '|' : '\t';
    return context;
  }

  // The lines that lack the column stay as they are.
  Texts skipping(const Column& column, const Texts& rests) { return prefixes_.after(column.regex() + "?+", rests); }

  std::optional<Column> telling_after(const Column& column, const Texts& rests) {
    return ColumnFinder(prefixes_, rests, context_after(column)).telling(kNearlyAll);
  }

  std::vector<Column> next_columns() {
    ColumnFinder finder(prefixes_, rests_, context_);
    std::optional<Column> plain = finder.plain(), telling = finder.telling(kNearlyAll);
    if (context_.delimiter == 0 && prefixes_.share(R"(\{ ?")", rests_) > 0.5) return {};
    if (telling && telling->count == rests_.size()) return {*telling};
    if (std::optional<Column> phrase = phrase_before_level()) return {*phrase};
    if (telling && plain && plain->count > telling->count && yields_to_plain(*telling, *plain)) return {*plain};
    if (!telling && plain && (plain->kind == Kind::kCell || aligns(*plain))) return {*plain};
    if (!telling) telling = finder.telling(kMost);
    if (!telling) telling = finder.telling(kSome);
    if (telling && telling->closer == context_.closer &&
        (telling->kind <= Kind::kName || telling->count * 2 > rests_.size())) {
      std::optional<Column> next = telling_after(*telling, skipping(*telling, rests_));
      Texts lacking = prefixes_.select(telling->regex(), rests_, false);
      if (next && prefixes_.share(next->regex(), lacking) >= kMost &&
          (telling->kind != Kind::kTime || context_.has_time)) {
        telling->presence = Presence::kOptional;
        return {*telling};
      }
    }
    if (std::vector<Column> fillers = words_before_anchor(); !fillers.empty()) return fillers;
    if (telling && stands_alone(*telling)) {
      if (telling->count * 2 < rests_.size()) telling->presence = Presence::kOptional;
      return {*telling};
    }
    return plain ? std::vector{*plain} : std::vector<Column>();
  }

  bool aligns(const Column& column) {
    std::optional<Column> next = telling_after(column, prefixes_.after(column.regex(), rests_));
    return next && next->count * 100 >= rests_.size() * 98;
  }

  // A column in which a few lines have something else is one of words.
  bool yields_to_plain(const Column& telling, const Column& plain) {
    if (telling.kind == Kind::kTime && !context_.has_time) return false;
    if (plain.kind == Kind::kCell) return telling.kind != Kind::kLevel;
    if (telling.kind != Kind::kNumber && telling.kind != Kind::kAddress) return false;
    Texts others = prefixes_.after(plain.regex(), prefixes_.select(telling.regex(), rests_, false));
    std::optional<Column> next = telling_after(telling, prefixes_.after(telling.regex(), rests_));
    return wants_sign() ||
           (next ? prefixes_.share(next->regex(), others) >= kMost : prefixes_.share(" *$", others) >= kMost);
  }

  // Whether a column that not all lines have is one all the same.
  bool stands_alone(const Column& column) {
    double share = static_cast<double>(column.count) / static_cast<double>(rests_.size());
    if (column.closer != context_.closer) return share >= kNearlyAll;
    switch (column.kind) {
      case Kind::kKeyed:
        return share >= kNearlyAll || (column.first().open.starts_with('[') &&
                                       prefixes_.count("(?i:client|pid|tid|remote)$", {column.first().name}) != 0);
      case Kind::kTag: return share >= kMost;
      case Kind::kLevel:
        return share >= kMost || (share >= 0.25 && distinct_count(column.values) > 1 && !column.first().open.empty());
      case Kind::kEnclosed: return share >= 0.8;
      case Kind::kLabel: return share >= (!context_.has_level && pending() == 1 && kept_ == 1 ? 0.7 : 0.85);
      default: return share >= (column.first().open.empty() ? kNearlyAll : 0.75);
    }
  }

  // A name with spaces in some lines, such as a thread's, which only the level after it delimits.
  std::optional<Column> phrase_before_level() {
    if (!context_.has_time || context_.has_level || context_.closer != 0 || context_.delimiter != 0 || ended_)
      return {};
    const std::string level = "(?:TRACE|DEBUG|INFO|WARN|WARNING|ERROR|FATAL|CRITICAL) ", word = R"([\w#.@:\/()-]+)";
    auto share_with = [&](const char* more) {
      return prefixes_.share(fmt::format("(?!{0})[A-Za-z]{1}(?: (?!{0}){1}){2} +{0}", level, word, more), rests_);
    };
    if (share_with("{0,5}") < 0.99 || share_with("{0}") == 0 || share_with("{1,5}") == 0) return {};
    Piece piece{.value = other_than(" \t") + "+", .gap = gap_named("SPACE"), .is_phrase = true, .unless = level};
    Column column{Kind::kCode, {{piece}}};
    column.values = prefixes_.groups(column.regex(), rests_, 1);
    column.count = column.values.size();
    return column;
  }

  // Words that only some lines have before their time or level, such as a database's user.
  std::vector<Column> words_before_anchor() {
    constexpr size_t kMostWords = 3;
    if ((context_.has_time && context_.has_level) || context_.closer != 0 || ended_) return {};
    std::optional<Column> anchor = ColumnFinder(prefixes_, rests_, context_).anchor();
    if (!anchor || anchor->closer != 0) return {};
    Piece sign = anchor->first();
    std::string unless =
        sign.opening_regex() + grouped(anchor->start) + (anchor->kind == Kind::kLevel ? "[^A-Za-z]" : "");
    Column word{Kind::kCode,
                {{{.value = other_than(" \t") + "+", .gap = gap_named("SPACE"), .unless = unless}}},
                Presence::kOptional};
    Texts rests = rests_;
    for (size_t words = 1; words <= kMostWords; ++words) {
      rests = skipping(word, rests);
      size_t found = prefixes_.count(unless, rests);
      if (found * 100 >= rests.size() * 95 && found * 20 > anchor->count * 21) return std::vector(words, word);
    }
    return {};
  }

  void take(Column column) {
    const std::string regex = column.regex() + (column.last().gap.name == "END" ? "$" : "");
    Texts after = column.presence == Presence::kOptional ? skipping(column, rests_) : prefixes_.after(regex, rests_);
    if (after.size() < rests_.size() && !wants_sign() && context_.closer == 0 && !columns_.empty())
      column.presence = Presence::kOrMessage;
    // Lines that lack the column would still lose their first words to the pending ones.
    bool strands_words = column.presence == Presence::kOrMessage && pending() != 0 &&
                         after.size() * 10 < rests_.size() * 8 &&
                         prefixes_.share("[A-Za-z][a-z]*$", columns_.back().values) > 0.1;
    rests_ = std::move(after);
    bool keeps = !strands_words && belongs_to_header(column);
    context_ = context_after(column);
    if (keeps) {
      ended_ = ends_header(column);
      kept_ = columns_.size() + 1;
      prose_ = capitals_ = 0;
    } else if (column.kind == Kind::kWord) {
      ++prose_;
      capitals_ += prefixes_.share("[A-Z]", column.values) > 0.3;
    } else if (column.kind == Kind::kLabel) {
      ended_ = true;
    }
    columns_.push_back(std::move(column));
  }

  bool is_method(const Column& column) {
    return column.presence == Presence::kAlways && column.forms.size() == 1 &&
           prefixes_.share(kMethodRegex, column.values) >= 0.98;
  }

  bool belongs_to_header(const Column& column) {
    if (wants_sign() || context_.closer != 0) return !ended_ || wants_sign();
    if (prose_ == 0 && is_method(column)) return true;
    if (!columns_.empty() && pending() == 0 && is_method(columns_.back()))
      return prefixes_.share("/|https?:", column.values) > 0.9;
    if (column.kind == Kind::kLevel) return capitals_ == 0 || !ended_ || pending() == 0;
    if (ended_) return false;
    // What holds across many different messages is not part of one.
    Texts next_words = prefixes_.groups(R"([A-Za-z][a-z]+(?=[ :,]|$))", rests_);
    bool messages_vary = distinct_count(next_words) >= 5 && next_words.size() * 3 >= rests_.size() &&
                         prefixes_.share(R"([^ ]+ [^ ])", rests_) > 0.5;
    bool sentence_follows = prefixes_.share("[A-Z][a-z]+ [^ ]", rests_) >= 0.7;
    bool is_sure = column.presence == Presence::kAlways;
    size_t allowed = (capitals_ == 0 ? 1 : 0) + (messages_vary && column.presence != Presence::kOptional ? 1 : 0);
    switch (column.kind) {
      case Kind::kWord:
        return is_sure && prose_ == 0 && sentence_follows && prefixes_.share("[A-Z][a-z]+$", column.values) < 0.1;
      case Kind::kCode:
        return is_sure && prose_ == 0 &&
               (sentence_follows ||
                (messages_vary && prefixes_.count("[A-Za-z][a-z]+$", column.values) * 50 <= rests_.size()));
      case Kind::kCell: return true;
      case Kind::kTag: return prose_ <= allowed + 1;
      case Kind::kKeyed:
        return prose_ == 0 &&
               (!context_.has_level || messages_vary || sentence_follows || !column.first().close.empty() ||
                prefixes_.count("(?i:pid|tid|thread|logger|host|caller|msg|module)$", {column.first().name}) != 0);
      case Kind::kLabel:
        return prose_ == 0 ? pending() <= 2 : prose_ <= allowed && (messages_vary || !context_.has_level);
      case Kind::kName:
        return prose_ == 0 ? is_sure || column.last().gap.name != "SPACE"
                           : prose_ <= allowed && (messages_vary || column.last().gap.name != "SPACE");
      default:
        return prose_ == 0 || (prose_ <= allowed && (messages_vary || sentence_follows || !context_.has_level) &&
                               column.presence != Presence::kOptional);
    }
  }

  // A colon or a dash announces the message, unless it also separates the columns before.
  bool ends_header(const Column& column) const {
    const std::string& gap = column.last().gap.name;
    if (wants_sign() || column.closer != 0 || column.kind <= Kind::kLevel || column.presence == Presence::kOptional)
      return false;
    if (gap == "BRACKET") return true;
    if (gap != "COLON" && gap != "DASH" && gap != "ARROW" && gap != "TIGHT_COLON") return false;
    if (gap == "TIGHT_COLON" && (column.kind == Kind::kNumber || (column.presence == Presence::kAlways &&
                                                                  prefixes_.share(R"([\w.]+::?[^ /\\])", rests_) == 1)))
      return false;
    if (gap == "DASH" && !context_.has_level) return false;
    return gap != "DASH" || std::ranges::none_of(columns_, [&](const Column& c) { return c.last().gap.name == gap; });
  }

  Prefixes& prefixes_;
  const RecordStarts& starts_;
  Texts rests_;
  Context context_;
  std::vector<Column> columns_;
  size_t kept_ = 0;                  // the columns that are surely the header's
  size_t prose_ = 0, capitals_ = 0;  // the pending columns that could be a sentence's words, and could start one
  bool ended_ = false;               // only a level can still extend the header
};

}  // namespace

std::optional<LogLayout> find_layout(Prefixes& prefixes, const RecordStarts& starts) {
  return starts.lines.empty() ? std::nullopt : HeaderFinder(prefixes, starts).find();
}

}  // namespace shiftwork::inference
