#include "inspect/generate/speller.h"

#include <algorithm>

#include "engine/value/record.h"
#include "inspect/generate/pattern_sampler.h"
#include "inspect/generate/plausible_values.h"

namespace shiftwork {
namespace {

constexpr size_t kPoolSize = 512, kMaxFieldsPerToken = 8;

// `matched` with `value` in place of the part that the conversion reads.
std::string with_value(std::string_view matched, const Conversion& conversion, std::string_view value) {
  if (size_t{conversion.trim_front} + conversion.trim_back > matched.size()) return std::string(value);
  size_t begin = conversion.trim_front, end = matched.size() - conversion.trim_back;
  while (begin < end && conversion.strip_front.find(matched[begin]) != std::string::npos) ++begin;
  while (begin < end && conversion.strip_back.find(matched[end - 1]) != std::string::npos) --end;
  auto quote = static_cast<char>(conversion.quote);
  if (quote != 0 && end - begin >= 2 && matched[begin] == quote && matched[end - 1] == quote) {
    ++begin;
    --end;
  }
  return std::string(matched.substr(0, begin)).append(value).append(matched.substr(end));
}

// Decides whether a text can stand for one token.
class SpellingCheck {
 public:
  SpellingCheck(const Grammar& grammar, SymbolId token) : grammar_(grammar), token_(token) {
    for (const TokenValue& value : grammar.symbols[token].values)
      converters_.emplace_back(value.conversion, TimeOptions{});
  }

  bool is_valid(const std::string& text) const {
    std::string padded = text + std::string(kPadding, '\0');
    auto converts = [&](const Converter& converter) { return converter.check({padded.data(), text.size()}); };
    return !text.empty() && pattern_of(token_)->dfa->matches(text) && std::ranges::all_of(converters_, converts);
  }

  bool is_keyword(const std::string& text) const {
    for (SymbolId other = 0; other < grammar_.terminal_count; ++other) {
      const auto& pattern = pattern_of(other);
      if (other != token_ && pattern && pattern->literal && pattern->dfa->matches(text)) return true;
    }
    return false;
  }

 private:
  const std::optional<Pattern>& pattern_of(SymbolId token) const { return grammar_.symbols[token].pattern; }

  const Grammar& grammar_;
  SymbolId token_;
  std::vector<Converter> converters_;
};

// Per terminal, the names of the fields that it feeds, or else its own name.
std::vector<std::vector<std::string>> fields_of_tokens(const Grammar& grammar) {
  std::vector<std::vector<std::string>> fields(grammar.terminal_count);
  for (const Rule& rule : grammar.rules) {
    for (size_t i = 0; i < rule.labels.size(); ++i) {
      if (!grammar.is_terminal(rule.rhs[i]) || rule.labels[i].empty() || rule.labels[i].starts_with('$')) continue;
      std::vector<std::string>& names = fields[rule.rhs[i]];
      if (names.size() < kMaxFieldsPerToken && std::ranges::count(names, rule.labels[i]) == 0) {
        names.push_back(rule.labels[i]);
      }
    }
  }
  for (SymbolId token = 0; token < grammar.terminal_count; ++token) {
    if (fields[token].empty()) fields[token].push_back(grammar.symbols[token].name);
  }
  return fields;
}

}  // namespace

Speller::Speller(const Grammar& grammar, uint64_t seed)
    : grammar_(grammar), random_(seed), pools_(grammar.terminal_count), turns_(grammar.terminal_count) {
  std::vector<std::vector<std::string>> fields = fields_of_tokens(grammar);
  for (SymbolId token = 1; token < grammar.terminal_count; ++token) {
    if (!grammar.symbols[token].pattern) continue;
    for (const std::string& field : fields[token]) {
      if (Pool pool = make_pool(token, field); !pool.empty()) pools_[token].push_back(std::move(pool));
    }
  }
  choose_gap();
}

Speller::Pool Speller::make_pool(SymbolId token, const std::string& field) {
  const Symbol& symbol = grammar_.symbols[token];
  SpellingCheck check(grammar_, token);
  if (const auto& literal = symbol.pattern->literal) return check.is_valid(*literal) ? Pool{*literal} : Pool{};

  Conversion conversion = symbol.values.empty() ? Conversion{} : symbol.values[0].conversion;
  PatternSampler sampler(*symbol.pattern->dfa);
  Pool pool, keywords;
  for (size_t i = 0; i < 4 * kPoolSize && pool.size() < kPoolSize && sampler.matches_anything(); ++i) {
    std::string text = sampler.sample(random_, 2 + random_.below(8));
    if (std::optional<std::string> value = plausible_value(conversion, field, random_)) {
      if (std::string better = with_value(text, conversion, *value); check.is_valid(better)) text = std::move(better);
    }
    if (check.is_valid(text)) (check.is_keyword(text) ? keywords : pool).push_back(std::move(text));
  }
  return pool.empty() ? keywords : pool;
}

void Speller::choose_gap() {
  for (const char* gap : {" ", "\t", "\n"}) {
    if (std::ranges::any_of(grammar_.skips, [&](const Pattern& skip) { return skip.dfa->matches(gap); })) {
      bool would_end_record = *gap == '\n' && grammar_.records.kind == RecordKind::kLine;
      if (!grammar_.verbatim && !would_end_record) gap_ = gap;
      return;
    }
  }
}

std::vector<bool> Speller::unspellable() const {
  std::vector<bool> flags;
  for (const std::vector<Pool>& pools : pools_) flags.push_back(pools.empty());
  return flags;
}

void Speller::append(std::span<const uint16_t> sentence, std::string& out, bool variety) {
  for (uint16_t token : sentence) turns_[token] = 0;
  for (size_t i = 0; i < sentence.size(); ++i) {
    const std::vector<Pool>& pools = pools_[sentence[i]];
    if (pools.empty()) continue;
    if (i > 0 && !gap_.empty()) out += gap_.front();
    uint32_t& turn = turns_[sentence[i]];
    out += variety ? random_.pick(pools[turn]) : pools[0][0];
    if (++turn == pools.size()) turn = 0;
  }
}

}  // namespace shiftwork
