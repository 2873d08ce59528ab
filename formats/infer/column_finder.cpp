// Each kind of value is tried on all lines at once: bare, and inside whatever bracket, quote or key the lines share.
// The gap after it is then the one that most lines have. A bracket with more in it than a time or a level stays open,
// and its parts become columns.
#include "formats/infer/column_finder.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "formats/infer/times.h"

namespace shiftwork::inference {

const char* const kLevelRegex =
    "(?:Fatal|Parse) error|Deprecated|"
    "(?i:trace|debug[0-9]?|info(rmation(al)?)?|notice|note|warn(ing)?|err(or)?|erro|crit(ical)?|fatal|severe|alert|"
    "emerg(ency)?|panic|verbose|fine(r|st)?|trc|dbg|debu|inf|wrn|war|vrb|ftl|fat|crt|fata|trac|noti|dbug|eror|trce|"
    "fail(?=: \\w+\\.)|unknown(?"
    "=\\])|success(?=\\]))|"
    "LOG|DETAIL|HINT|STATEMENT|CONFIG|SUCCESS";

namespace {

using Kind = Column::Kind;

constexpr const char* kAddressRegex =
    R"([0-9]+\.[0-9]+\.[0-9]+\.[0-9]+|[0-9a-fA-F]*:[0-9a-fA-F]*:[0-9a-fA-F:.]*[0-9a-fA-F])";
constexpr const char* kKnownKeys = "(?i:pid|tid|client|remote|user|uid|ip|host|line|thread)";

char closer_of(char opener) {
  constexpr std::string_view kOpeners = "[(<{\"'", kClosers = "])>}\"'";
  return kClosers[kOpeners.find(opener)];
}

bool is_quote(char c) { return c == '"' || c == '\''; }

std::string text_of(char c) { return c == 0 ? std::string() : std::string(1, c); }

}  // namespace

std::optional<Column> ColumnFinder::telling(double share) {
  least_ = std::max<size_t>(1, std::ceil(share * static_cast<double>(rests_.size())));
  if (auto column = request()) return column;
  for (const Wrap& wrap : wraps()) {
    if (auto column = wrapped(wrap)) return column;
  }
  if (context_.closer != 0) return std::nullopt;
  if (auto column = tag()) return column;
  if (auto column = tight_label()) return column;
  if (auto column = before_bracket()) return column;
  if (auto column = name()) return column;
  return context_.delimiter == 0 ? label() : std::nullopt;
}

std::optional<Column> ColumnFinder::anchor() {
  least_ = 1;
  for (const Wrap& wrap : wraps()) {
    Texts inner = prefixes_.after(Piece{.open = wrap.open}.opening_regex(), rests_);
    if (auto column = context_.has_time ? level(wrap, inner) : time(wrap, inner)) return column;
  }
  return std::nullopt;
}

std::optional<Column> ColumnFinder::plain() {
  least_ = (rests_.size() * 9 + 9) / 10;
  Wrap none{.closer = context_.closer};
  if (context_.closer != 0) {
    std::string ahead =
        fmt::format("{}*?(?<![A-Za-z0-9])(?:{})", other_than(text_of(context_.closer)), wanted_anchors());
    auto column = prefixes_.count(ahead, rests_) >= least_ ? word(none, Kind::kCode) : std::nullopt;
    return column ? column : enclosed(none);
  }
  if (context_.delimiter != 0) {
    Piece cell{.value = other_than(text_of(context_.delimiter)) + "*", .conversion = R"(null("", "-"))"};
    cell.gap = {"", literal_regex(text_of(context_.delimiter)) + " *", text_of(context_.delimiter) + " "};
    // The commas in a sentence are its own.
    if (context_.delimiter == ',' && context_.has_level && prefixes_.share("[^, ]+ [^, ]+ [^, ]", rests_) > 0.5)
      return std::nullopt;
    if (auto column = counted({Kind::kCell, {{cell}}})) return column;
  }
  std::optional<Column> column = word(none, Kind::kWord);
  // Part of something in brackets is no word.
  if (prefixes_.share(R"([-+]?\[[^\] ]* |\([^) ]* |"[^" ]* |\{")", rests_) > 0.3) return std::nullopt;
  if (column && prefixes_.share("(?:[A-Za-z][a-z']*[,.:;!]?|[^\\x00-\\x7F].*)$", column->values) < 0.25)
    column->kind = Kind::kCode;
  return column;
}

// Keyed ones come before the bracket alone, and the bare value last.
std::vector<ColumnFinder::Wrap> ColumnFinder::wraps() {
  std::vector<Wrap> found;
  auto commonest = [&](const std::string& regex) {
    auto [text, count] = most_frequent(prefixes_.groups(regex, rests_));
    return count >= least_ ? std::string(text) : std::string();
  };
  auto key_of = [](const std::string& open) {
    size_t begin = open.find_first_not_of("[(<{");
    return open.substr(begin, open.find_first_of("=: ", begin) - begin);
  };
  const std::string key = fmt::format("(?:[A-Za-z_][\\w.-]{{0,23}}=|{}(?:: ?| (?=[^\\] ]*[\\]:])))", kKnownKeys);
  if (context_.closer == 0) {
    if (std::string open = commonest(fmt::format(R"([\[(<{{](?:{}(?![^\])>}}]*=)))", key)); !open.empty()) {
      found.push_back({open, key_of(open), closer_of(open[0])});
    }
    if (std::string open = commonest(R"([\[(<"']|\{(?![^}]*"))"); !open.empty())
      found.push_back({open, "", closer_of(open[0])});
  }
  if (std::string open = commonest(R"(#+<|\*(?=[A-Z]+ ?\*))"); !open.empty() && context_.closer == 0)
    found.push_back({open, "", open == "*" ? '*' : '>'});
  std::string open = commonest(context_.closer != 0 ? key : fmt::format("[A-Za-z_][\\w.-]{{0,23}}=|{}:", kKnownKeys));
  if (!open.empty() && context_.closer == 0 && prefixes_.count(literal_regex(open) + '"', rests_) >= least_) {
    found.push_back({open + '"', key_of(open), '"'});
  }
  if (!open.empty()) found.push_back({open, key_of(open), context_.closer});
  found.push_back({.closer = context_.closer});
  if (open = commonest(R"([#*@+>=~$]+ *)"); !open.empty()) found.push_back({open, "", context_.closer});
  return found;
}

std::optional<Column> ColumnFinder::wrapped(const Wrap& wrap) {
  Texts inner = prefixes_.after(Piece{.open = wrap.open}.opening_regex(), rests_);
  std::optional<Column> column = time(wrap, inner);
  if (!column) column = level(wrap, inner);
  if (!column) column = before_anchor(wrap, inner);
  if (!column) {
    column = address(wrap, inner);
    if (!column) column = number(wrap, inner);
    // A type must not cost any line that has the brackets or the key.
    bool opens = wrap.closer != context_.closer;
    if (column && (opens || !wrap.key.empty()) && column->count < inner.size()) column.reset();
    if (!column && opens) column = enclosed(wrap);
    if (!column && !wrap.key.empty()) column = word(wrap, Kind::kKeyed);
    if (column && !wrap.key.empty()) column->kind = Kind::kKeyed;
  }
  if (column && !wrap.key.empty() && column->kind >= Kind::kEnclosed) column->first().name = wrap.key;
  return column;
}

std::optional<Column> ColumnFinder::time(const Wrap& wrap, const Texts& inner) {
  std::optional<TimeSpelling> spelling;
  if (prefixes_.count(any_time_regex(), inner) >= least_) {
    spelling = spell_times(prefixes_, inner);
  } else if (context_.takes_epoch && !context_.has_time && prefixes_.count(kEpochRegex, inner) >= least_) {
    spelling = spell_epochs(prefixes_, inner);
  }
  if (!spelling) return std::nullopt;
  auto column = with_gap(Kind::kTime, wrap, {.value = spelling->regex, .conversion = spelling->conversion},
                         {.may_be_empty = true, .has_clear_end = true}, true);
  if (!column) return std::nullopt;
  column->start = spelling->start;
  column->doubt = spelling->doubt;
  column->has_open_order = spelling->has_open_order;
  return column;
}

std::optional<Column> ColumnFinder::level(const Wrap& wrap, const Texts& inner) {
  if (context_.has_level) return std::nullopt;
  const std::string whole = whole_level();
  const Texts words = prefixes_.groups(whole, inner);
  if (words.empty() || words.size() * 10 < least_ * 7) {
    // A letter could be anything, so it needs the company of a time.
    bool before_time = !context_.has_time && prefixes_.count("[A-Z] ?" + any_time_regex(), inner) >= least_;
    if (least_ * 2 < rests_.size() || prefixes_.count("[DIWE]", inner) * 2 < inner.size()) return std::nullopt;
    auto column = with_gap(Kind::kLevel, wrap, {.value = "[ACDEFINTVW]"}, {.may_be_empty = before_time}, before_time);
    if (column) column->start = column->first().value;
    return column && column->first().gap.name != "END" ? column : std::nullopt;
  }
  // "Error opening file" and "Note that" start sentences.
  if (wrap.open.empty() && distinct_count(words) == 1 &&
      prefixes_.share("(?:Error|Note|Warning|Alert) [a-z]", inner) > 0.5)
    return std::nullopt;
  std::vector<std::string> spellings{"trace",   "debug", "info",     "notice", "warn",
                                     "warning", "error", "critical", "fatal"};
  for (std::string_view seen : words) {
    std::string small(seen);
    for (char& c : small) c = static_cast<char>(c | 0x20);
    if (std::ranges::find(spellings, small) != spellings.end()) continue;
    // PCRE2 takes the first that fits, so "fatal error" must come before "fatal".
    spellings.insert(small.find(' ') == std::string::npos ? spellings.end() : spellings.begin(), small);
  }
  std::string listed = fmt::format("(?i:{}", spellings[0]);
  for (size_t i = 1; i < spellings.size(); ++i) listed += "|" + spellings[i];
  listed += ')';
  // Any word will do where every line has one, and the others look like levels too.
  std::optional<Column> column;
  bool has_others = prefixes_.count(fmt::format("(?:{}|[A-Z]+[0-9]?\\b)", whole), inner) > words.size();
  if (words.size() == rests_.size() || ((has_others || !wrap.open.empty()) && inner.size() == rests_.size()) ||
      words.size() * 100 >= rests_.size() * 98) {
    column = with_gap(Kind::kLevel, wrap,
                      {.value = prefixes_.count("[A-Za-z]+ ", words) != 0 ? "[A-Za-z]+( error)?" : "[A-Za-z]+[0-9]?"},
                      {.has_clear_end = true}, true);
  }
  if (!column || column->count < rests_.size() || words.size() * 10 < rests_.size() * 6) {
    column = with_gap(Kind::kLevel, wrap, {.value = listed + "(?![A-Za-z])"}, {.has_clear_end = true}, true);
    if (column) column->first().value = listed;
  }
  if (column) column->start = listed;
  return column;
}

// The channel of "app.ERROR:", the module of "[ssl:warn]", or the thread of "[Server thread/INFO]".
std::optional<Column> ColumnFinder::before_anchor(const Wrap& wrap, const Texts& inner) {
  if ((context_.has_level && context_.has_time) || least_ * 2 < rests_.size() || is_quote(wrap.closer))
    return std::nullopt;
  const std::string anchor = fmt::format("(?:{})", wanted_anchors());
  const std::string stops = (wrap.closer != 0 ? text_of(wrap.closer) : " \t") + text_of(context_.delimiter);
  if (prefixes_.count(fmt::format("{}*?[ .:/,|#-]{}", other_than(stops), anchor), inner) < least_) return std::nullopt;
  for (std::string mark : {".", "::", ":", "/", ",", "|", "#", " ", "-"}) {
    bool in_name = (mark == "." || mark == "-") && !context_.has_time &&
                   prefixes_.count(".*?[.-]" + any_time_regex(), inner) >= least_;
    if (in_name || stops.find(mark) != std::string::npos ||
        (mark == "." && prefixes_.count(R"([^ \[]+\[[0-9]+\])", inner) >= least_))
      continue;
    for (const std::string& stop : {stops + mark, stops}) {
      Piece piece{.value = other_than(stop) + "*",
                  .conversion = R"(null(""))",
                  .open = wrap.open,
                  .gap = {"", literal_regex(mark), mark}};
      if (prefixes_.count(fmt::format("(?>{}){}", piece.regex(), anchor), rests_) < least_) continue;
      return counted({.kind = Kind::kLabel, .forms = {{piece}}, .closer = wrap.closer});
    }
  }
  if (wrap.closer == context_.closer) return std::nullopt;
  std::optional<Column> column = word(wrap, Kind::kLabel);
  return column && column->closer != 0
             ? column
             : with_gap(Kind::kNumber, wrap, {.value = "[0-9]+", .conversion = "int"}, {}, true);
}

std::optional<Column> ColumnFinder::address(const Wrap& wrap, const Texts& inner) {
  const std::string v4 = R"([0-9]+\.[0-9]+\.[0-9]+\.[0-9]+)";
  if (prefixes_.count(fmt::format("(?:{})(?![\\w-])|-(?![^ \\t|,;])", kAddressRegex), inner) < least_ ||
      prefixes_.count(v4 + "|[0-9a-fA-F:]*::|(?:[0-9a-fA-F]+:){7}", inner) == 0) {
    return std::nullopt;
  }
  GapRules rules{.needs_blank = true, .dash_is_value = !context_.has_time};
  if (prefixes_.count(v4 + ":[0-9]", inner) * 10 >= inner.size() * 7) {
    Piece host{.value = R"([0-9a-fA-F:.\[\]]*[0-9a-fA-F\]])", .open = wrap.open, .gap = {"", ":", ":"}};
    Texts ports = prefixes_.after(host.regex() + "(?=[0-9]+(?![\\w.:]))", rests_);
    ColumnFinder finder(prefixes_, ports, context_);
    finder.least_ = least_;
    auto column = finder.with_gap(Kind::kAddress, {.closer = wrap.closer}, {"port", "[0-9]+", "int"}, rules, false);
    if (!column) return std::nullopt;
    column->forms[0].insert(column->forms[0].begin(), host);
    return counted(*column);
  }
  return with_gap(Kind::kAddress, wrap, {.value = "[0-9a-fA-F.:]*[0-9a-fA-F]|-", .conversion = R"(null("", "-"))"},
                  rules, false);
}

std::optional<Column> ColumnFinder::number(const Wrap& wrap, const Texts& inner) {
  const std::string decimal = R"(-?[0-9]+(\.[0-9]+)?)", ends = R"((?![\w.]))";
  Texts numbers = prefixes_.groups("(?>" + decimal + ")" + ends, inner);
  size_t blanks = prefixes_.count(
      context_.delimiter != 0 ? "-? *" + literal_regex(text_of(context_.delimiter)) : R"(-(?![^ \])]))", inner);
  if (numbers.empty() || numbers.size() + blanks < least_) return std::nullopt;
  bool has_fraction = prefixes_.count(R"([-0-9]*\.)", numbers) != 0;
  Piece piece{.value = has_fraction ? decimal : "-?[0-9]+", .conversion = has_fraction ? "float" : "int"};
  // Leading zeros and digits beyond the type's would be lost.
  if (prefixes_.count(has_fraction ? "-?0[0-9]|[-0-9.]{17}" : "-?0[0-9]|[-0-9]{19}", numbers) != 0)
    piece.conversion.clear();
  if (blanks != 0 || context_.delimiter != 0) {
    piece.value += context_.delimiter != 0 ? "|-?" : "|-";
    piece.conversion = R"(null("", "-") )" + piece.conversion;
  }
  // An empty value before an empty gap would be an empty token.
  auto column = with_gap(Kind::kNumber, wrap, piece, {.dash_is_value = blanks != 0}, !wrap.key.empty());
  if (!column || column->first().gap.name == delimiter_gap(context_.delimiter).name || context_.delimiter == 0)
    return column;
  piece.value.pop_back();
  return with_gap(Kind::kNumber, wrap, piece, {}, !wrap.key.empty());
}

std::optional<Column> ColumnFinder::enclosed(const Wrap& wrap) {
  Piece piece{.is_enclosed = true};
  std::string close = text_of(wrap.closer), open = wrap.open.substr(0, 1);
  if (is_quote(wrap.closer)) {
    bool doubles = prefixes_.count(literal_regex(wrap.open) + R"([^"]+"")", rests_) != 0 && wrap.closer == '"';
    bool escapes = !doubles &&
                   prefixes_.count(fmt::format(R"([^{0}]*{0}[^{0}]*\\{0}(?: |$))", close), rests_) * 2 <= rests_.size();
    piece.value = doubles   ? R"(([^"\n]|"")*)"
                  : escapes ? fmt::format("({}|\\\\.)*", other_than(close + "\\"))
                            : other_than(close) + "*";
    piece.conversion = doubles                    ? R"(null("-") unescape(doubled))"
                       : escapes && close == "\"" ? R"(null("-") unescape(backslash, "\""))"
                                                  : R"(null("-"))";
  } else {
    piece.value = other_than(close) + "*";
    piece.conversion = R"(strip(" ") null("", "-"))";
    // Thread names hold brackets of their own, as in [QuorumPeer[myid=1]/0:2181].
    if (open.find_first_of("[(") == 0) {
      std::string flat = other_than(open + close);
      for (int depth = 0; depth < 2; ++depth) {
        std::string deeper = fmt::format("({}|{}{}{})*", flat, literal_regex(open),
                                         depth == 0 ? flat + "*" : piece.value, literal_regex(close));
        if (depth == 1 && prefixes_.count(literal_regex(wrap.open) + deeper + literal_regex(close), rests_) <=
                              prefixes_.count(literal_regex(wrap.open) + piece.value + literal_regex(close), rests_))
          break;
        if (prefixes_.count(literal_regex(wrap.open) + flat + "*" + literal_regex(open), rests_) == 0) break;
        piece.value = deeper;
      }
    }
  }
  return with_gap(Kind::kEnclosed, wrap, piece, {.may_be_empty = true, .dash_is_value = !context_.has_time}, false);
}

std::optional<Column> ColumnFinder::request() {
  const std::string usual = R"("[A-Z]+ [^ "\n]+ [A-Z]+\/[0-9.]+")";
  if (context_.closer != 0 || prefixes_.count(usual, rests_) * 10 < std::max(least_, rests_.size() / 2) * 7)
    return std::nullopt;
  std::optional<Column> column = enclosed({"\"", "", '"'});
  if (!column) return std::nullopt;
  Piece raw = column->first();
  raw.name = "raw_request";
  raw.unless = usual;
  Piece protocol{.name = "protocol", .value = R"([A-Z]+\/[0-9.]+)", .close = "\"", .gap = raw.gap, .is_enclosed = true};
  Gap space{"", " ", " "};
  column->kind = Kind::kRequest;
  column->forms = {{{.name = "method", .value = "[A-Z]+", .open = "\"", .gap = space},
                    {.name = "path", .value = R"([^ "\n]+)", .gap = space},
                    protocol},
                   {raw}};
  return counted(*column);
}

// The logger of "INFO:app.db:Connected", whose message follows with no space.
std::optional<Column> ColumnFinder::tight_label() {
  if (!context_.tight_mark.starts_with(':') || least_ * 2 < rests_.size()) return std::nullopt;
  Piece piece{.value = R"([A-Za-z_][\w.$\/-]*)", .gap = {"TIGHT_COLON", context_.tight_mark + " *", ": "}};
  if (prefixes_.share(R"([a-z]+:\/\/|[A-Z]:\\)", rests_) > 0.5) return std::nullopt;
  return counted({Kind::kLabel, {{piece}}});
}

// The name in "db.py[INFO]", "db.py[line:12]" or "Shop[27:4711]".
std::optional<Column> ColumnFinder::before_bracket() {
  Piece piece{.value = other_than(" \t[") + "+"};
  std::string bracket = fmt::format(R"(\[(?:{}|{}:|[0-9]+[:/][0-9a-fx]+\]))", wanted_anchors(), kKnownKeys);
  if (least_ * 2 < rests_.size() || prefixes_.count(piece.value + bracket, rests_) < least_) return std::nullopt;
  return counted({Kind::kName, {{piece}}});
}

// A program with its process, as syslog writes it. Other programs in the same log may have none.
std::optional<Column> ColumnFinder::tag() {
  for (std::string brackets : {"[]", "()"}) {
    std::string open = brackets.substr(0, 1), close = brackets.substr(1);
    std::string stops = text_of(context_.delimiter) + "\t" + open, word = other_than(stops + " ") + "+";
    auto count_with = [&](const std::string& value) {
      return prefixes_.count(
          fmt::format("{} *{} *[0-9]+{}(?![\\w(])", value, literal_regex(open), literal_regex(close)), rests_);
    };
    Piece app{.name = "app", .value = word, .gap = {"", literal_regex(open) + " *", open + " "}};
    size_t tags = prefixes_.count(
        fmt::format("{}{} *[0-9]+{}(?![\\w(])", word, literal_regex(open), literal_regex(close)), rests_);
    if (open == "(" && count_with(word) > tags && tags > 0) {
      tags = count_with(word);
      app.value += " *";
    }
    if (tags == 0 || tags * 5 < least_) continue;
    Texts pids = prefixes_.after(app.regex() + "(?=[0-9]+" + literal_regex(close) + ")", rests_);
    ColumnFinder finder(prefixes_, pids, context_);
    auto column =
        finder.with_gap(Kind::kTag, {.closer = close[0]}, {"pid", "[0-9]+", "int"}, {.may_be_empty = true}, false);
    // "took[3], hits[7]" is a list.
    if (!column || (column->first().gap.name == "COMMA" && context_.has_level && context_.delimiter == 0)) continue;
    if (prefixes_.share(R"([0-9]+.\.)", pids) > 0.9) column->first().gap = {"", R"(\.)", "."};
    column->forms[0].insert(column->forms[0].begin(), app);
    if (column->last().gap.bytes.find(':') != std::string::npos) {
      Piece alone{
          .name = "app", .value = other_than(" \t[") + "*" + other_than(" \t[:"), .gap = {"COLON", ": +", ": "}};
      if (open == "[") column->forms.push_back({alone});
    }
    if (open == "(" && prefixes_.share(R"([^ (]*\.[a-z]+:?\()", rests_) > 0.9) {
      column->first().gap.bytes += ':';
      column->first().name = "file";
      column->forms[0][1].name = "line";
    }
    if ((column = counted(*column))) return column;
  }
  return std::nullopt;
}

std::optional<Column> ColumnFinder::name() {
  constexpr const char* kDotted = R"([A-Za-z_][\w$-]*(?:(?:\.|::)[A-Za-z_][\w$-]*)+(?::[0-9]+)?(?![\w(]))";
  constexpr const char* kPlace = R"([A-Za-z_./][\w./-]*:(?:[A-Za-z_<][\w>]*:)?[0-9]+(?![\w.]))";
  size_t count = prefixes_.count(fmt::format("{}|{}", kDotted, kPlace), rests_);
  if (count == 0 || count * 10 < least_ * 8 || least_ * 2 < rests_.size()) return std::nullopt;
  return word({}, Kind::kName);
}

std::optional<Column> ColumnFinder::label() {
  if (least_ * 2 < rests_.size()) return std::nullopt;
  std::optional<Column> column = word({}, Kind::kLabel);
  if (column) {
    const Gap& gap = column->first().gap;
    bool is_padded = prefixes_.share("[^ ]+  ", rests_) > 0.7;
    if (gap.name == "SPACE" || gap.name == "BLANKS"
            ? is_padded
            : gap.name != "END" && gap.name != "LINE_END" && gap.name != "COMMA" && gap.name != "SEMICOLON" &&
                  gap.regex != gap.loose)
      return column;
  }
  // A word before a colon, which some lines may lack.
  Piece piece{.value = fmt::format("({}*{})?", other_than(" \t"), other_than(" \t:")),
              .conversion = R"(null(""))",
              .gap = gap_named("COLON")};
  return counted({Kind::kLabel, {{piece}}});
}

// Its gap is told from what ends the run of other bytes, and it must not end in a byte that is stripped with the gap.
std::optional<Column> ColumnFinder::word(const Wrap& wrap, Kind kind) {
  bool ends_at_bar = prefixes_.share(R"([^ \t|]* *\|)", rests_) > 0.5;
  std::string stops = (ends_at_bar ? " \t|" : " \t") + text_of(wrap.closer) + text_of(context_.delimiter);
  // As in "db=shop,user=,app=psql".
  if (kind == Kind::kKeyed && prefixes_.share(R"([^ ,]*,[A-Za-z_]\w*=)", rests_) >= 0.9) stops += ',';
  bool dash_is_value = !context_.has_time && context_.follows_address;
  std::optional<Column> column;
  for (std::string last : {":,;]", ""}) {
    if (kind == Kind::kWord && !last.empty()) continue;
    Piece piece{.value = last.empty() ? other_than(stops) + "+" : other_than(stops) + "*" + other_than(stops + last),
                .conversion = kind == Kind::kKeyed ? R"(null("", "-"))" : R"(null("-"))"};
    if (kind == Kind::kKeyed) piece.value = last.empty() ? other_than(stops) + "*" : "(" + piece.value + ")?";
    bool nulls = dash_is_value || prefixes_.count("-(?![^ ])", rests_) != 0;
    auto tried = with_gap(kind, wrap, piece, {.needs_blank = true, .dash_is_value = nulls}, true);
    if (!tried || (!last.empty() && tried->first().gap.bytes.find_first_of(last) == std::string::npos)) continue;
    Piece& found = tried->first();
    // Without its mark, the first word of a sentence would pass for the field.
    if (found.gap.regex == found.gap.loose && found.gap.name != "SPACE" && found.gap.name != "BLANKS" &&
        found.close.empty()) {
      Piece marked = found;
      marked.gap = gap_named(found.gap.name);
      if (prefixes_.share("[A-Za-z][a-z]* ", prefixes_.select(marked.regex(), rests_, false)) > 0.3) found = marked;
    }
    if (found.gap.name == "BRACKET" && prefixes_.share(R"([^ ]*\[)", rests_) > 0.1) continue;
    if (found.gap.name == "DASH" || found.gap.name == "RULE" || found.gap.name == "ARROW")
      found.value = other_than(stops) + "*" + other_than(stops + found.gap.bytes);
    if (found.gap.bytes.find_first_of("->") != std::string::npos) found.conversion = R"(null(""))";
    if (found.gap.name == "SPACE" && found.close.empty()) found.gap.regex = " *";
    if ((tried = counted(*tried)) && (!column || tried->count * 10 > column->count * 11)) column = tried;
  }
  return column;
}

std::optional<Column> ColumnFinder::with_gap(Kind kind, const Wrap& wrap, Piece piece, GapRules rules,
                                             bool may_stay_open) {
  piece.open = wrap.open;
  rules.delimiter = context_.delimiter;
  if (!context_.has_level && !context_.has_dash_gap && kind > Kind::kLevel) {
    rules.dash_may_be_value = true;
    rules.dash_is_value |= context_.has_address;
  }
  Column column{.kind = kind};
  if (wrap.closer != 0) {
    piece.close = text_of(wrap.closer);
    if (prefixes_.count(piece.regex(), rests_) >= least_) {
      rules.needs_blank = false;
      rules.has_clear_end = true;
      rules.may_be_empty = true;
    } else if ((may_stay_open || wrap.closer == context_.closer) && !piece.is_enclosed && !is_quote(wrap.closer)) {
      piece.close.clear();
      column.closer = wrap.closer;
      rules.delimiter = 0;
    } else {
      return std::nullopt;
    }
  }
  Texts after = prefixes_.after(piece.regex(), rests_);
  if (after.size() < least_) return std::nullopt;
  auto [gap, count] = commonest_gap(prefixes_, after, rules);
  if (count == 0) return std::nullopt;
  piece.gap = gap;
  column.forms = {{piece}};
  column.count = count;
  return count >= least_ ? counted(std::move(column)) : std::nullopt;
}

std::optional<Column> ColumnFinder::counted(Column column) {
  std::string regex = column.regex();
  column.count = prefixes_.count(column.last().gap.name == "END" ? regex + "$" : regex, rests_);
  if (column.count < least_) return std::nullopt;
  column.values = prefixes_.groups(regex, rests_, 1);
  return column;
}

std::string ColumnFinder::whole_level() const {
  return fmt::format("(?:{})(?![A-Za-z0-9_]|[{}][A-Za-z0-9])", kLevelRegex, context_.tight_mark == "-" ? "." : "-.");
}

std::string ColumnFinder::wanted_anchors() const {
  std::string level = context_.has_level ? "(?!)" : whole_level();
  return context_.has_time ? level : level + "|" + any_time_regex();
}

}  // namespace shiftwork::inference
