// The action is run with nothing known. If a fact about the match might settle a branch, it is run again for every
// value of that fact, and values that give the same are joined. So `. return yytext[0];` becomes a rule per character.
#include "tablegen/flex/cases.h"

#include <fmt/format.h>

#include "tablegen/flex/patterns.h"

namespace shiftwork::flex {
namespace {

using Cases = std::vector<ActionCase>;

// False if there are too many.
bool list_matches(const Dfa& dfa, uint32_t state, std::string& text, std::vector<std::string>& all) {
  constexpr size_t kMostTexts = 256, kLongestText = 32;
  if (dfa.accepting[state] != 0 && !text.empty()) all.push_back(text);
  for (unsigned byte = 0; byte < 256; ++byte) {
    uint32_t next = dfa.step(state, byte);
    if (next == 0) continue;
    text.push_back(static_cast<char>(byte));
    if (text.size() > kLongestText || !list_matches(dfa, next, text, all)) return false;
    text.pop_back();
  }
  return all.size() <= kMostTexts;
}

std::string spell_word(const std::string& word, bool ignores_case) {
  std::string regex;
  for (char byte : word) regex += spell_regex_byte(byte);
  return ignores_case ? "(?i:" + regex + ")" : regex;
}

// Later cases must not take what an earlier one declined.
void drop_declined(Cases& all) {
  auto declines = [](const ActionCase& each) { return each.meaning.declines && each.meaning.own_reading.empty(); };
  for (auto each = all.begin(); each != all.end(); ++each) {
    if (!declines(*each) || each->regexes.empty()) continue;
    if (each->regexes.size() > 1) each->meaning.own_reading = "REJECT";
    for (auto later = each + 1; later != all.end() && declines(*each); ++later) {
      if (later->conditions == each->conditions) later->excluded.push_back(each->regexes[0]);
    }
  }
  std::erase_if(all, declines);
}

class ActionSplitter {
 public:
  ActionSplitter(const WrittenRule& rule, const Dfa* matches, const Vocabulary& names, int64_t& budget)
      : rule_(rule), code_(names.code.expand(rule.action)), matches_(matches), names_(names), budget_(budget) {}

  Cases split(const Keywords& keywords) {
    Facts facts;
    if (rule_.conditions.size() == 1) facts.condition = rule_.conditions[0];
    Cases all;
    for (const Keywords::Entry& entry : keywords.entries) {
      Facts known = facts;
      known.text = entry.word;
      known.looked_up = names_.codes[entry.token];
      lookup_ = {entry.token, true};
      append(all, cases(known), spell_word(entry.word, keywords.ignore_case),
             !keywords.ignore_case && matches_->matches(entry.word));
    }
    if (keywords.other != kNone) facts.looked_up = names_.codes[keywords.other];
    lookup_ = {keywords.other};
    append(all, cases(facts), "", false);
    for (ActionCase& each : all) {
      if (each.conditions.empty()) each.conditions = rule_.conditions;
    }
    drop_declined(all);
    return all;
  }

 private:
  template <class Value>
  using Groups = std::vector<std::pair<Cases, std::vector<Value>>>;

  // The largest group comes last.
  template <class Value>
  Groups<Value> grouped(const std::vector<Value>& values, Facts facts, auto learn) {
    Groups<Value> groups;
    for (const Value& value : values) {
      learn(facts, value);
      Cases own = cases(facts);
      auto group = std::ranges::find(groups, own, &Groups<Value>::value_type::first);
      (group != groups.end() ? *group : groups.emplace_back(std::move(own), std::vector<Value>()))
          .second.push_back(value);
    }
    std::ranges::stable_sort(groups, {}, [](const auto& group) { return group.second.size(); });
    return groups;
  }

  static void append(Cases& all, Cases more, const std::string& regex, bool replaces_pattern) {
    for (ActionCase& each : more) {
      if (!regex.empty()) each.regexes.push_back(regex);
      each.replaces_pattern |= replaces_pattern;
      all.push_back(std::move(each));
    }
  }

  Cases cases(const Facts& facts) {
    Paths paths = find_paths(code_, facts, names_, budget_);
    Cases whole{{.meaning = choose_path(paths, names_, matches_ == nullptr, lookup_)}};
    // `return yytext[0]` would pass over all that follows a NUL.
    if (whole[0].meaning.ends_input && (facts.text == std::string(1, 0) || facts.first == 0))
      whole[0].meaning = {.action = {.error = kNoSuchCharacter}};
    if (budget_ < 0 || whole[0].meaning.reads_input) return whole;
    if ((paths.needs & kItsCondition) != 0 && !facts.condition) return by_condition(facts);
    if (matches_ == nullptr || facts.text || (paths.needs & ~kItsCondition) == 0) return whole;
    std::vector<std::string> texts;
    std::string text;
    bool is_unsplit = !facts.first && !facts.last && !facts.is_other_word;
    if (is_unsplit && list_matches(*matches_, matches_->start, text, texts) && !texts.empty())
      return by_text(facts, texts);
    if ((paths.needs & kItsWord) != 0 && !facts.is_other_word) return by_word(facts, paths.compared_words);
    if ((paths.needs & kItsFirstByte) != 0 && !facts.first) return by_byte(facts, true);
    if ((paths.needs & kItsLastByte) != 0 && !facts.last) return by_byte(facts, false);
    return whole;
  }

  Cases by_condition(const Facts& facts) {
    Cases all;
    auto learn = [](Facts& known, uint32_t condition) { known.condition = condition; };
    for (auto& [own, conditions] : grouped(rule_.conditions, facts, learn)) {
      for (ActionCase& each : own) each.conditions = conditions;
      append(all, own, "", false);
    }
    return all;
  }

  Cases by_text(const Facts& facts, const std::vector<std::string>& texts) {
    auto groups = grouped(texts, facts, [](Facts& known, const std::string& text) { known.text = text; });
    Cases all;
    for (const auto& [own, members] : groups) {
      ByteSet bytes;
      std::string regex;
      for (const std::string& text : members) {
        if (text.size() == 1) bytes.set(static_cast<uint8_t>(text[0]));
        regex += (regex.empty() ? "" : "|") + spell_word(text, false);
      }
      if (bytes.count() == members.size() && members.size() > 1) regex = spell_byte_set(bytes);
      bool is_rest = &own == &groups.back().first && (members.size() > 1 || groups.size() == 1);
      append(all, own, is_rest ? "" : regex, !is_rest);
    }
    return all;
  }

  Cases by_word(Facts facts, const std::map<std::string, bool>& words) {
    Cases all;
    for (const auto& [word, ignores_case] : words) {
      Facts known = facts;
      known.text = word;
      if (!word.empty())
        append(all, cases(known), spell_word(word, ignores_case), !ignores_case && matches_->matches(word));
    }
    facts.is_other_word = true;
    append(all, cases(facts), "", false);
    return all;
  }

  Cases by_byte(const Facts& facts, bool is_first) {
    std::vector<uint8_t> possible;
    for (unsigned byte = 0; byte < 256; ++byte) {
      bool can_stand = is_first && matches_->step(matches_->start, byte) != 0;
      for (uint32_t state = 1; !is_first && !can_stand && state < matches_->state_count(); ++state)
        can_stand = matches_->accepting[matches_->step(state, byte)] != 0;
      if (can_stand) possible.push_back(byte);
    }
    auto groups =
        grouped(possible, facts, [&](Facts& known, uint8_t byte) { (is_first ? known.first : known.last) = byte; });
    Cases all;
    for (const auto& [own, members] : groups) {
      ByteSet bytes;
      for (uint8_t byte : members) bytes.set(byte);
      std::string regex = is_first ? spell_byte_set(bytes) + kAnyByte + "*" : kAnyByte + ("*" + spell_byte_set(bytes));
      append(all, own, &own == &groups.back().first ? "" : regex, false);
    }
    return all;
  }

  const WrittenRule& rule_;
  Words code_;
  const Dfa* matches_;
  const Vocabulary& names_;
  int64_t& budget_;
  Lookup lookup_;
};

}  // namespace

std::vector<ActionCase> split_action(const WrittenRule& rule, const Dfa* matches, const Vocabulary& names,
                                     const Keywords& keywords, int64_t& budget) {
  return ActionSplitter(rule, matches, names, budget).split(keywords);
}

}  // namespace shiftwork::flex
