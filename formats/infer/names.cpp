// A column is named by what its values look like and by its neighbours. In doubt it is field_N: a wrong name misleads.
#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "formats/infer/column_finder.h"
#include "formats/infer/header.h"

namespace shiftwork::inference {
namespace {

class ColumnNamer {
 public:
  ColumnNamer(Prefixes& prefixes, LogLayout& layout)
      : prefixes_(prefixes), columns_(layout.columns), has_message_(layout.has_message) {
    if (has_message_) taken_.insert("message");
  }

  void name_all() {
    // Of two levels the later is spelled out.
    auto level =
        std::find_if(columns_.rbegin(), columns_.rend(), [](const Column& c) { return c.kind == Kind::kLevel; });
    if (level != columns_.rend()) level->first().name = "level";
    for (Column& column : columns_) claim_given_names(column);
    for (size_t i = 0; i < columns_.size(); ++i) {
      Piece& piece = columns_[i].first();
      if (!piece.name.empty()) continue;
      std::string guess = guess_name(i);
      piece.name = !guess.empty() && taken_.insert(guess).second ? guess : fmt::format("field_{}", ++unnamed_);
    }
  }

 private:
  using Kind = Column::Kind;

  void claim_given_names(Column& column) {
    static const std::map<std::string, std::string> kUsual = {{"msg", "message"},   {"tid", "thread"},
                                                              {"PID", "pid"},       {"TID", "thread"},
                                                              {"Thread", "thread"}, {"Line", "line"}};
    std::map<std::string, std::string> given;
    for (std::vector<Piece>& form : column.forms) {
      for (Piece& piece : form) {
        if (piece.name.empty()) continue;
        auto [entry, is_new] = given.try_emplace(piece.name, piece.name);
        if (is_new) {
          auto usual = kUsual.find(piece.name);
          if (usual != kUsual.end() && !taken_.contains(usual->second)) entry->second = usual->second;
          for (int repeat = 2; !taken_.insert(entry->second).second; ++repeat)
            entry->second = fmt::format("{}_{}", piece.name, repeat);
        }
        piece.name = entry->second;
      }
    }
  }

  bool looks(size_t i, const std::string& regex, double share = 0.9) {
    return prefixes_.share(regex, prefixes_.select(" *-? *$", columns_[i].values, false)) >= share;
  }
  bool is_kind(size_t i, Kind kind) const { return i < columns_.size() && columns_[i].kind == kind; }
  bool follows(size_t i, std::string_view name) const {
    return i > 0 && (columns_[i - 1].last().name == name || columns_[i - 1].first().name == name);
  }
  bool has_kind(Kind kind) const { return std::ranges::find(columns_, kind, &Column::kind) != columns_.end(); }
  bool is_last(size_t i) const { return i + 1 == columns_.size(); }
  bool precedes_program(size_t i) const {
    return follows(i, "time") && (is_kind(i + 1, Kind::kTag) || (!has_kind(Kind::kLevel) && i + 2 == columns_.size() &&
                                                                 columns_[i + 1].last().gap.name == "COLON"));
  }

  std::string guess_name(size_t i) {
    const Column& column = columns_[i];
    if (column.kind == Kind::kTime) return "time";
    if (column.kind == Kind::kLevel) return "";
    if (column.kind == Kind::kAddress) return precedes_program(i) ? "host" : "client";
    if (column.kind == Kind::kNumber) return guess_number(i);
    if (looks(i, kMethodRegex)) return "method";
    if (follows(i, "method") && looks(i, "/|https?:")) return "path";
    if (looks(i, R"(HTTP/[0-9.]+ *$)")) return "protocol";
    if (looks(i, R"([0-9]+\.[0-9]+\.[0-9]+\.[0-9]+$|::1$)", 0.7)) return precedes_program(i) ? "host" : "client";
    if (follows(i, "client") && is_kind(i + 2, Kind::kTime) && is_kind(i + 3, Kind::kRequest)) return "ident";
    if (follows(i, "ident")) return "user";
    if (follows(i, "bytes") && column.first().open == "\"") return "referer";
    if (follows(i, "referer") && column.first().open == "\"") return "agent";
    if (!has_message_ && !taken_.contains("message") && is_last(i) && looks(i, "[^ ]+ [^ ]+", 0.5)) return "message";
    if (precedes_program(i) && column.first().open.empty() && looks(i, R"([\w.-]+$)")) return "host";
    if (looks(i, R"((?:19|20)[0-9][0-9]([-/.])[01][0-9]\1[0-3][0-9] *$)"))
      return has_kind(Kind::kTime) ? "date" : "time";
    if (follows(i, "time") && looks(i, "(?:Africa|America|Asia|Atlantic|Australia|Europe|Pacific)/")) return "zone";
    const std::string file =
        R"( *[\w./-]+\.(?:py|go|java|kt|scala|cc?|cpp|cxx|h|hpp|cs|rs|rb|js|ts|php|erl|lua|swift))";
    if (looks(i, file + ":[0-9]+ *$")) return "source";
    if (looks(i, file + " *$")) return "file";
    if (looks(i,
              R"((?i) *(?:restarted)?main *$|conn[0-9]|.*thread|.*(?:pool|worker|exec|nio-|qtp|scheduler)[^:/]*[0-9])",
              0.3) &&
        !looks(i, R"([\w$]+(?:\.|::)[\w$.:]+ *$|.*://)", 0.5))
      return "thread";
    if (has_kind(Kind::kLevel) && looks(i, R"( *[A-Za-z_][\w$-]*(?:(?:\.|::)[A-Za-z_][\w$-]*)+ *$)", 0.5))
      return "logger";
    bool is_bracketed = column.first().open == "[" && has_kind(Kind::kLevel);
    if (is_bracketed && follows(i, "time") && looks(i, "[0-9]+$")) return "pid";
    if (is_bracketed && is_kind(i + 1, Kind::kName) && looks(i + 1, R"(\w+\.\w+\.)", 0.5) &&
        (follows(i, "level") || follows(i, "time")))
      return "thread";
    if (!looks(i, R"((?!.*[0-9]{4}) *[A-Za-z_][\w$./:-]* *$)")) return "";
    if (is_last(i) && has_message_ && follows(i, "host")) return "app";
    bool beside_level = is_kind(i + 1, Kind::kLevel) && follows(i, "time") && i + 2 == columns_.size();
    if (column.kind == Kind::kEnclosed && is_kind(i + 1, Kind::kLevel) && i + 3 == columns_.size()) return "thread";
    bool may_log = column.kind == Kind::kLabel || column.kind == Kind::kName || column.kind == Kind::kEnclosed ||
                   column.kind == Kind::kCell;
    return has_kind(Kind::kLevel) && may_log && ((is_last(i) && has_message_) || beside_level) ? "logger" : "";
  }

  std::string guess_number(size_t i) {
    const Column& column = columns_[i];
    bool of_request = taken_.contains("method") && !taken_.contains("status");
    if (of_request && looks(i, "(?:10[0-3]|[23]0[0-8]|4[0-2][0-9]|431|444|451|499|5[0-2][0-9])$", 0.98))
      return "status";
    if (column.first().conversion.ends_with("float"))
      return i == 0 && column.first().open == "[" && !has_kind(Kind::kTime) ? "uptime" : "";
    if (follows(i, "status") && columns_[i - 2 < i ? i - 2 : 0].kind == Kind::kRequest) return "bytes";
    if (!looks(i, "[1-9][0-9]{0,6}$") || taken_.contains("method") || !has_message_) return "";
    if (follows(i, "file")) return "line";
    if (column.first().gap.name == "RULE" || (i == 0 && column.first().open == "[" && is_kind(1, Kind::kTime)))
      return "pid";
    if (follows(i, "pid") && has_kind(Kind::kLevel)) return "thread";
    bool is_marked = column.first().open == "[" || column.first().open == "#" || column.first().gap.name == "HASH";
    bool before_level = is_kind(i + 1, Kind::kLevel) || (is_kind(i + 1, Kind::kNumber) && is_kind(i + 2, Kind::kLevel));
    return (is_marked && (follows(i, "time") || follows(i, "level"))) || (follows(i, "time") && before_level) ? "pid"
                                                                                                              : "";
  }

  Prefixes& prefixes_;
  std::vector<Column>& columns_;
  bool has_message_;
  std::set<std::string> taken_;
  int unnamed_ = 0;
};

}  // namespace

void name_columns(Prefixes& prefixes, LogLayout& layout) { ColumnNamer(prefixes, layout).name_all(); }

}  // namespace shiftwork::inference
