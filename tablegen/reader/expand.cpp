// Turns written alternatives into plain rules, with a helper nonterminal for each group and repetition.
#include <fmt/format.h>

#include <algorithm>
#include <unordered_map>

#include "tablegen/reader/syntax.h"

namespace shiftwork::lr_syntax {
namespace {

constexpr size_t kLongestHelperName = 60;

class RuleExpander {
 public:
  RuleExpander(const File& file, const std::vector<SymbolId>& symbol_of, Grammar& grammar)
      : file_(file), symbol_of_(symbol_of), grammar_(grammar) {}

  void expand() {
    MentionId start = file_.start != kNone ? file_.start : file_.definitions[0].name;
    SourceLocation where = file_.mentions[start].where;
    if (grammar_.is_terminal(symbol_of_[start])) throw grammar_.error(where, "the start symbol cannot be a token");
    grammar_.rules.push_back({.lhs = grammar_.terminal_count, .rhs = {symbol_of_[start], kEndToken}, .where = where});
    for (const Definition& definition : file_.definitions) {
      for (const Alternative& alternative : definition.alternatives) {
        grammar_.rules.push_back(finished(symbol_of_[definition.name], body_of(alternative).rule));
      }
    }
    std::move(helper_rules_.begin(), helper_rules_.end(), std::back_inserter(grammar_.rules));
  }

 private:
  // A right side, and a spelling of it that is equal only for identical ones.
  struct Body {
    Rule rule;
    std::string spelling;

    void spell(const std::string& word) { spelling += spelling.empty() ? word : " " + word; }
  };

  void append(Body& body, const std::string& label, SymbolId symbol) const {
    body.rule.rhs.push_back(symbol);
    body.rule.labels.push_back(label);
    body.spell((label.empty() ? "" : label + "=") + grammar_.symbols[symbol].name);
  }

  Body body_of(const Alternative& alternative) {
    Body body{alternative.rule};
    for (const Item& item : alternative.items) {
      // The label of `a=X*` stands inside the helper.
      append(body, item.repeat == 0 ? item.label : "", item.repeat == 0 ? operand(item) : repetition(item));
    }
    if (alternative.items.empty()) body.spell("%empty");
    for (const std::string& label : body.rule.text_labels) body.spell(label + "=$text");
    if (body.rule.conversion) body.spell("%as" + alternative.conversion_spelling);
    if (alternative.precedence != kNone) {
      const Mention& token = file_.mentions[alternative.precedence];
      body.rule.precedence_token = symbol_of_[alternative.precedence];
      if (!grammar_.is_terminal(body.rule.precedence_token)) throw grammar_.error(token.where, "%prec needs a token");
      body.rule.has_own_precedence = true;
      body.spell("%prec " + token.spelling);
    }
    return body;
  }

  std::vector<Body> bodies_of(const std::vector<Alternative>& group) {
    std::vector<Body> bodies;
    bodies.reserve(group.size());
    for (const Alternative& alternative : group) bodies.push_back(body_of(alternative));
    return bodies;
  }

  static std::string group_spelling(const std::vector<Body>& bodies) {
    std::string text;
    for (const Body& body : bodies) text += (text.empty() ? "(" : " | ") + body.spelling;
    return text + ")";
  }

  SymbolId operand(const Item& item) {
    if (item.symbol != kNone) return symbol_of_[item.symbol];
    std::vector<Body> bodies = bodies_of(item.group);
    auto [helper, is_new] = helper_named(group_spelling(bodies), Helper::kGroup, item.where);
    if (is_new) add_rules(helper, bodies, false);
    return helper;
  }

  // A group's alternatives join the repetition's own rules, unless the group has a value of its own.
  static bool is_inlined(const Item& item) {
    return item.symbol == kNone && item.label.empty() &&
           std::none_of(item.group.begin(), item.group.end(), [](const Alternative& choice) {
             return choice.rule.conversion || !choice.rule.text_labels.empty();
           });
  }

  // `X % S` is `X | (X % S) S X`.
  SymbolId separated(const Item& item) {
    Body first{{.where = item.where}}, further = first;
    SymbolId element = operand(item);
    append(first, item.label, element);
    append(further, item.separator[0].label, operand(item.separator[0]));
    auto [helper, is_new] =
        helper_named(fmt::format("({} % {})", first.spelling, further.spelling), Helper::kRepeat, item.where);
    if (!is_new) return helper;
    append(further, item.label, element);
    add_rules(helper, {first}, false);
    add_rules(helper, {further}, true);
    return helper;
  }

  // `X{2,4}` is `X X X{0,2}`, and `X{0,2}` is `%empty | X X{0,1}`. `X{2,}` is `X X | X{2,} X`.
  SymbolId counted(const Item& item) {
    const Body empty{{.where = item.where}};
    Body one = empty;
    SymbolId element = operand(item);
    append(one, item.label, element);
    auto named = [&](uint32_t least, uint32_t most) {
      std::string rest = most == least ? "" : most == kNone ? "," : fmt::format(",{}", most);
      return helper_named(fmt::format("{}{{{}{}}}", one.spelling, least, rest), Helper::kRepeat, item.where);
    };
    SymbolId optional = kNone;
    for (uint32_t most = 1; item.most != kNone && most <= item.most - item.least; ++most) {
      Body more = one;
      if (optional != kNone) append(more, "", optional);
      auto [helper, is_new] = named(0, most);
      if (is_new) add_rules(helper, {empty, more}, false);
      optional = helper;
    }
    auto [helper, is_new] = named(item.least, item.most);
    if (!is_new) return helper;
    Body required = empty;
    for (uint32_t i = 0; i < item.least; ++i) append(required, item.label, element);
    if (optional != kNone) append(required, "", optional);
    add_rules(helper, {required}, false);
    if (item.most == kNone) add_rules(helper, {one}, true);
    return helper;
  }

  SymbolId repetition(const Item& item) {
    if (item.repeat == '%') return separated(item);
    if (item.repeat == '{') return counted(item);
    const Body empty{{.where = item.where}};
    std::vector<Body> bodies{empty};
    if (is_inlined(item)) {
      bodies = bodies_of(item.group);
    } else {
      append(bodies[0], item.label, operand(item));
    }
    bool is_single = bodies.size() == 1 && bodies[0].rule.rhs.size() == 1 && bodies[0].rule.precedence_token == kNone;
    std::string spelling = (is_single ? bodies[0].spelling : group_spelling(bodies)) + item.repeat;
    auto [helper, is_new] =
        helper_named(spelling, item.repeat == '?' ? Helper::kOptional : Helper::kRepeat, item.where);
    if (!is_new) return helper;
    if (item.repeat != '+') add_rules(helper, {empty}, false);
    if (item.repeat != '*') add_rules(helper, bodies, false);
    if (item.repeat != '?') add_rules(helper, bodies, true);
    return helper;
  }

  std::pair<SymbolId, bool> helper_named(std::string name, Helper kind, SourceLocation where) {
    auto [found, is_new] = helpers_.try_emplace(name, grammar_.symbols.size());
    if (!is_new) return {found->second, false};
    if (name.size() > kLongestHelperName) {
      size_t cut = name.rfind(' ', kLongestHelperName);
      if (cut != std::string::npos)
        name = fmt::format("{} ...{}@{}", name.substr(0, cut), name.back(), helpers_.size());
    }
    grammar_.symbols.push_back({.name = std::move(name), .where = where, .helper = kind});
    return {found->second, true};
  }

  void add_rules(SymbolId helper, const std::vector<Body>& bodies, bool left_recursive) {
    for (const Body& body : bodies) {
      Rule rule = body.rule;
      if (left_recursive) {
        rule.rhs.insert(rule.rhs.begin(), helper);
        rule.labels.emplace(rule.labels.begin());
      }
      helper_rules_.push_back(finished(helper, std::move(rule)));
    }
  }

  Rule finished(SymbolId lhs, Rule rule) const {
    rule.lhs = lhs;
    for (size_t i = rule.rhs.size(); i-- > 0 && rule.precedence_token == kNone;) {
      if (grammar_.is_terminal(rule.rhs[i])) rule.precedence_token = rule.rhs[i];
    }
    if (std::all_of(rule.labels.begin(), rule.labels.end(), [](const std::string& label) { return label.empty(); })) {
      rule.labels.clear();
    }
    return rule;
  }

  const File& file_;
  const std::vector<SymbolId>& symbol_of_;
  Grammar& grammar_;
  std::unordered_map<std::string, SymbolId> helpers_;
  std::vector<Rule> helper_rules_;
};

}  // namespace

void expand_rules(const File& file, const std::vector<SymbolId>& symbol_of, Grammar& grammar) {
  RuleExpander(file, symbol_of, grammar).expand();
}

}  // namespace shiftwork::lr_syntax
