#include "engine/frame/line_survey.h"

#include <algorithm>
#include <bit>
#include <map>

#include "engine/frame/framer.h"
#include "engine/scan/byte_vector.h"

namespace shiftwork {
namespace {

constexpr size_t kSurveyLanes = 8, kSurveyBurst = 4, kSurveyReach = 96;
constexpr uint16_t kNoRow = LineSurvey::kNo, kYesRow = LineSurvey::kYes, kUnsureRow = LineSurvey::kUnsure;
constexpr uint16_t kFirstRow = 3, kMostRows = 1024;

// `verdict` gives the row that a byte settles, if it does, and `step` the pattern's next state. A line's first byte has
// a row of its own.
template <class Settle, class Step>
std::vector<uint16_t> survey_rows(uint32_t start, Settle verdict, Step step) {
  std::vector<uint16_t> rows;
  for (uint16_t row : {kNoRow, kYesRow, kUnsureRow}) rows.insert(rows.end(), 256, row);
  std::vector<uint32_t> states{start};
  std::map<uint32_t, uint16_t> row_of;
  auto row_for = [&](uint32_t state) {
    auto [entry, is_new] = row_of.try_emplace(state, kUnsureRow);
    if (size_t row = kFirstRow + states.size(); is_new && row < kMostRows) {
      entry->second = static_cast<uint16_t>(row);
      states.push_back(state);
    }
    return entry->second;
  };
  for (size_t i = 0; i < states.size(); ++i) {
    for (unsigned byte = 0; byte < 256; ++byte) {
      std::optional<uint16_t> settled = verdict(states[i], static_cast<char>(byte));
      rows.push_back(settled ? *settled : row_for(step(states[i], static_cast<char>(byte))));
    }
    rows[rows.size() - 256 + '\r'] = kUnsureRow;
  }
  for (char first : {'\0', '\n', kUtf8Mark[0]}) rows[256 * kFirstRow + static_cast<uint8_t>(first)] = kUnsureRow;
  return rows;
}

std::vector<uint16_t> rows_for_start(const LexerTable& lexer, uint32_t start) {
  auto step = [&](uint32_t state, char byte) { return lexer.step(state, byte); };
  auto verdict = [&](uint32_t state, char byte) -> std::optional<uint16_t> {
    if (lexer.accepts[2 * state] != kNone || lexer.accepts[2 * step(state, byte)] != kNone) return kYesRow;
    if (byte == '\n' || step(state, byte) == LexerTable::kDead) return kNoRow;
    return std::nullopt;
  };
  return survey_rows(start, verdict, step);
}

// The verdict is whether the next line is joined to this one. A state's lowest bit tells that it has reached that line.
std::vector<uint16_t> rows_for_join(const LinePattern& join) {
  auto step = [&](uint32_t state, char byte) {
    return join.step(state / 2, byte) * 2 + (state % 2 != 0 || byte == '\n');
  };
  auto verdict = [&](uint32_t state, char byte) -> std::optional<uint16_t> {
    if (join.is_settled(state / 2) || (state % 2 != 0 && byte == '\n')) return kNoRow;
    const uint32_t next = step(state, byte);
    if (!join.is_settled(next / 2)) return std::nullopt;
    return next / 2 != LinePattern::kDead && next % 2 != 0 ? kYesRow : kNoRow;
  };
  return survey_rows(2 * join.start, verdict, step);
}

}  // namespace

LineSurvey::LineSurvey(const BlockContext& context, const StartingLines& lines)
    : lines_(lines),
      begins_(context.options.memory),
      joinable_(context.options.memory),
      begins_before_(context.options.memory),
      starts_(context.options.memory),
      joins_(context.options.memory) {
  const TableSet& tables = *context.input.tables;
  start_rows_ = rows_for_start(*tables.lexer, tables.framing.start_pattern);
  if (const std::string& comment = context.options.comment; !comment.empty()) {
    start_rows_[256 * kFirstRow + static_cast<uint8_t>(comment[0])] = kUnsureRow;
  }
  if (tables.framing.lines.join) join_rows_ = rows_for_join(*tables.framing.lines.join);
}

void LineSurvey::look_at(std::string_view text) {
  // No lane may read past the text.
  find_lines(text.substr(0, text.size() - std::min(text.size(), kSurveyReach)));
  judge(start_rows_, text.data(), {begins_.data(), size_}, starts_);
  if (!join_rows_.empty()) heed_joins(text.data());
}

void LineSurvey::heed_joins(const char* text) {
  uint8_t* starts = starts_.data();
  const uint32_t* begins = begins_.data();
  uint32_t *joinable = joinable_.reserve(size_ + 1), *before = begins_before_.reserve(size_ + kSurveyLanes + 1);
  size_t count = 0;
  for (uint32_t line = 1; line < size_; ++line) {
    joinable[count] = line;
    before[count] = begins[line - 1];
    count += (starts[line] == kYes) & lines_.may_be_joined({text + begins[line], 1});
  }
  std::fill_n(before + count, kSurveyLanes, 0);
  judge(join_rows_, text, {before, count}, joins_);
  constexpr Verdict kStartsIfJoined[] = {kYes, kNo, kUnsure};
  for (size_t i = 0; i < count; ++i) starts[joinable[i]] = kStartsIfJoined[joins_.data()[i]];
}

void LineSurvey::find_lines(std::string_view text) {
  uint32_t* const begins = begins_.reserve(text.size() + kSurveyLanes + 3);
  uint32_t* next = begins;
  *next++ = 0;
  for (uint32_t at = 0; at + 64 <= text.size(); at += 64) {
    const auto* bytes = reinterpret_cast<const uint8_t*>(text.data()) + at;
    uint64_t ends = flag_bits_of_64(bytes, [](ByteVector some) { return some == '\n'; });
    // Most stretches have at most two, which are taken without a branch.
    do {
      for (int twice = 0; twice < 2; ++twice, ends &= ends - 1) {
        *next = at + 1 + std::countr_zero(ends | uint64_t{1} << 63);
        next += ends != 0;
      }
    } while (ends != 0);
  }
  size_ = next - begins - 1;
  std::fill_n(next, kSurveyLanes, 0);
}

void LineSurvey::judge(const Rows& table, const char* text, std::span<const uint32_t> lines,
                       RawBuffer<uint8_t>& verdicts) {
  const uint16_t* rows = table.data();
  uint8_t* out = verdicts.reserve(lines.size() + kSurveyLanes);
  for (size_t line = 0; line < lines.size(); line += kSurveyLanes) {
    const uint32_t* begins = lines.data() + line;
    uint32_t row[kSurveyLanes], all = kFirstRow;
    std::fill_n(row, kSurveyLanes, kFirstRow);
    for (size_t at = 0; all >= kFirstRow && at < kSurveyReach; at += kSurveyBurst) {
      all = 0;
#pragma GCC unroll 8
      for (size_t lane = 0; lane < kSurveyLanes; ++lane) {
        const auto* bytes = reinterpret_cast<const uint8_t*>(text) + begins[lane] + at;
#pragma GCC unroll 4
        for (size_t i = 0; i < kSurveyBurst; ++i) row[lane] = rows[256 * size_t{row[lane]} + bytes[i]];
        all = std::max(all, row[lane]);
      }
    }
    for (size_t lane = 0; lane < kSurveyLanes; ++lane) out[line + lane] = std::min<uint32_t>(row[lane], kUnsure);
  }
}

}  // namespace shiftwork
