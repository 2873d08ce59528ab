// PCRE2 has checked the syntax, so this reader needs no errors. Whatever it does not know for sure, it refuses.
#include "formats/patterns/pcre_tree.h"

#include <algorithm>
#include <map>
#include <optional>

#include "engine/value/characters.h"

namespace shiftwork {
namespace {

using TreeKind = PcreNode::Kind;

// `ends` has the first and the last of each range.
AsciiSet set_of_ranges(std::string_view ends) {
  AsciiSet set;
  for (size_t i = 0; i < ends.size(); i += 2) {
    for (int code = static_cast<uint8_t>(ends[i]); code <= ends[i + 1]; ++code) set.members.set(code);
  }
  return set;
}

AsciiSet opposite_set(AsciiSet set) {
  set.members.flip();
  return set;
}

void add_to_set(AsciiSet& set, const AsciiSet& more) {
  set.members |= more.members;
  set.has_some_others |= more.has_some_others;
}

AsciiSet set_of_code(uint32_t code) {
  AsciiSet set{.has_some_others = code >= AsciiSet::kOthers};
  if (!set.has_some_others) set.members.set(code);
  return set;
}

std::optional<AsciiSet> named_set(std::string_view name) {
  static const std::map<std::string_view, std::string_view> kRanges = {
      {"digit", "09"}, {"word", "09AZaz__"}, {"space", "\t\r  "},  {"alpha", "AZaz"},
      {"upper", "AZ"}, {"alnum", "09AZaz"},  {"xdigit", "09AFaf"}, {"lower", "az"},
      {"graph", "!~"}, {"print", " ~"},      {"blank", "\t\t  "},  {"punct", "!/:@[`{~"}};
  auto found = kRanges.find(name);
  return found == kRanges.end() ? std::nullopt : std::optional(set_of_ranges(found->second));
}

PcreNode edge_of_line(TreeKind side) { return {.kind = side, .set = opposite_set({}), .negated = true}; }

bool can_be_empty(const PcreNode& node) {
  if (node.kind == TreeKind::kSet) return false;
  if (node.kind == TreeKind::kChoice) return std::ranges::any_of(node.parts, can_be_empty);
  return (node.kind == TreeKind::kRepeat && node.least == 0) || std::ranges::all_of(node.parts, can_be_empty);
}

PcreNode node_around(TreeKind kind, PcreNode part) {
  PcreNode node{kind};
  node.parts.push_back(std::move(part));
  return node;
}

class PcreReader {
 public:
  explicit PcreReader(std::string_view text) : rest_(text) {}

  PcreNode choice() {
    bool ignored_case = ignores_case_;
    PcreNode node = node_around(TreeKind::kChoice, sequence());
    while (take("|")) node.parts.push_back(sequence());
    ignores_case_ = ignored_case;
    return node.parts.size() == 1 ? std::move(node.parts[0]) : std::move(node);
  }

 private:
  [[noreturn]] static void refuse(const std::string& what) { throw NoDfa{"it has " + what}; }

  bool take(std::string_view text) {
    if (!rest_.starts_with(text)) return false;
    rest_.remove_prefix(text.size());
    return true;
  }
  char next() {
    if (rest_.empty()) refuse("syntax that only PCRE2 reads");
    char c = rest_[0];
    rest_.remove_prefix(1);
    return c;
  }
  uint32_t number() {
    uint32_t value = 0;
    while (!rest_.empty() && ascii::is_digit(rest_[0])) value = value * 10 + (next() - '0');
    return value;
  }

  PcreNode sequence() {
    PcreNode node;
    while (!rest_.empty() && rest_[0] != '|' && rest_[0] != ')') node.parts.push_back(repeated(atom()));
    return node.parts.size() == 1 ? std::move(node.parts[0]) : std::move(node);
  }

  PcreNode repeated(PcreNode part) {
    uint32_t least = 0, most = PcreNode::kUnbounded;
    if (take("+")) {
      least = 1;
    } else if (take("?")) {
      most = 1;
    } else if (rest_.size() > 1 && rest_[0] == '{' && rest_.find_first_of("0123456789, \t", 1) == 1) {
      if (!ascii::is_digit(rest_[1])) refuse("a { that versions of PCRE2 read differently");
      next();
      most = least = number();
      if (take(",")) most = rest_.starts_with('}') ? PcreNode::kUnbounded : number();
      if (!take("}")) refuse("a { that versions of PCRE2 read differently");
    } else if (!take("*")) {
      return part;
    }
    // PCRE2 ends a loop after an empty round, which a DFA's states do not remember.
    if (most > 1 && can_be_empty(part)) refuse("a repeat of something that can be empty");
    if (part.kind >= TreeKind::kBefore || most == 0) refuse("a repeat of nothing");
    PcreNode node = node_around(TreeKind::kRepeat, std::move(part));
    node.least = least;
    node.most = most;
    node.lazy = take("?");
    return !node.lazy && take("+") ? node_around(TreeKind::kAtomic, std::move(node)) : std::move(node);
  }

  PcreNode atom() {
    if (take("(")) return group();
    if (take("^") || take("\\A")) return edge_of_line(TreeKind::kAfter);
    if (take("$") || take("\\z") || take("\\Z")) return edge_of_line(TreeKind::kBefore);
    if (bool inside = take("\\B"); inside || take("\\b")) {
      return {.kind = TreeKind::kWordEdge, .set = set_of_ranges("09AZaz__"), .negated = inside};
    }
    if (take(".")) return {.kind = TreeKind::kSet, .set = opposite_set({})};
    if (take("[")) return {.kind = TreeKind::kSet, .set = bracketed()};
    std::optional<AsciiSet> set = escaped_set();
    return {.kind = TreeKind::kSet, .set = set ? *set : with_cases(set_of_code(character()))};
  }

  PcreNode group() {
    if (rest_.starts_with('*')) refuse("a (*VERB)");
    for (std::string_view opening : {"?=", "?!", "?<=", "?<!"}) {
      if (take(opening))
        return look_around(opening[1] == '<' ? TreeKind::kAfter : TreeKind::kBefore, opening.back() == '!');
    }
    if (take("?>")) return node_around(TreeKind::kAtomic, inside());
    if (take("?<") || take("?P<") || take("?'")) {
      rest_.remove_prefix(rest_.find_first_of(">'") + 1);
    } else if (take("?")) {
      return with_options();
    }
    uint32_t group_number = ++groups_;
    PcreNode node = node_around(TreeKind::kGroup, inside());
    node.group = group_number;
    return node;
  }

  PcreNode inside() {
    PcreNode node = choice();
    next();
    return node;
  }

  // The options s and m concern line breaks only, and J names.
  PcreNode with_options() {
    bool before = ignores_case_, turns_on = true;
    for (char letter = next(); letter != ':'; letter = next()) {
      if (letter == ')') return {};
      if (letter == '-') turns_on = false;
      if (letter == 'i') ignores_case_ = turns_on;
      if (std::string_view("-ismJ").find(letter) != std::string_view::npos) continue;
      refuse(ascii::is_letter(letter) && letter != 'R' && letter != 'P'
                 ? std::string("the option (?") + letter + ")"
                 : "a recursion, a condition or a special group");
    }
    PcreNode node = node_around(TreeKind::kSequence, inside());
    ignores_case_ = before;
    return node.parts[0].kind == TreeKind::kSet ? std::move(node.parts[0]) : std::move(node);
  }

  // One character, or a choice of such and the line's edge, as in (?=\s|$).
  PcreNode look_around(TreeKind side, bool negated) {
    PcreNode inner = inside(), node{.kind = side, .negated = negated};
    if (inner.kind != TreeKind::kChoice) inner = node_around(TreeKind::kChoice, std::move(inner));
    bool or_edge = false;
    for (const PcreNode& part : inner.parts) {
      bool is_edge = part.kind == side && part.negated && part.set.members.all();
      if (!is_edge && (part.kind != TreeKind::kSet || part.set.has_some_others)) {
        refuse("a look-around of more than one ASCII character");
      }
      or_edge |= is_edge;
      if (!is_edge) add_to_set(node.set, part.set);
    }
    if (or_edge) node = {.kind = side, .set = opposite_set(node.set), .negated = !negated};
    return node;
  }

  AsciiSet bracketed() {
    bool negated = take("^");
    AsciiSet set;
    for (bool first = true; first || !take("]"); first = false) {
      if (take("[:")) {
        std::optional<AsciiSet> named = named_set(rest_.substr(0, rest_.find(":]")));
        if (!named || ignores_case_) refuse("a POSIX class that only PCRE2 reads");
        rest_.remove_prefix(rest_.find(":]") + 2);
        add_to_set(set, *named);
      } else if (std::optional<AsciiSet> escaped = escaped_set()) {
        add_to_set(set, *escaped);
      } else {
        uint32_t low = character(), high = !rest_.starts_with("-]") && take("-") ? character() : low;
        for (uint32_t code = low; code <= high; ++code) add_to_set(set, with_cases(set_of_code(code)));
      }
    }
    return negated ? opposite_set(set) : set;
  }

  std::optional<AsciiSet> escaped_set() {
    if (rest_.size() < 2 || rest_[0] != '\\') return std::nullopt;
    char letter = rest_[1], small = static_cast<char>(letter | 0x20);
    if (!ascii::is_letter(letter)) return std::nullopt;
    std::optional<AsciiSet> set = named_set(small == 'd'   ? "digit"
                                            : small == 'w' ? "word"
                                            : small == 's' ? "space"
                                            : small == 'h' ? "blank"
                                                           : "");
    if (!set) return std::nullopt;
    rest_.remove_prefix(2);
    set->has_some_others = small == 'h';
    return letter == small ? *set : opposite_set(*set);
  }

  // Any code from 128 on stands for a character outside ASCII.
  uint32_t character() {
    bool escaped = take("\\");
    char c = next();
    if (static_cast<uint8_t>(c) >= AsciiSet::kOthers) {
      while (!rest_.empty() && (rest_[0] & 0xC0) == 0x80) next();
      return AsciiSet::kOthers;
    }
    if (!escaped || !(ascii::is_letter(c) || ascii::is_digit(c))) return c;
    constexpr std::string_view kLetters = "tnrfea", kCodes = "\t\n\r\f\x1B\a", kHex = "0123456789abcdefABCDEF";
    if (size_t at = kLetters.find(c); at != std::string_view::npos) return kCodes[at];
    if (c == 'x' && rest_.size() >= 2 && rest_.find_first_not_of(kHex) >= 2) {
      std::string digits{next(), next()};
      return std::stoi(digits, nullptr, 16);
    }
    refuse(c == 'k' || c == 'g' || (c >= '1' && c <= '9') ? "a back-reference" : std::string("the escape \\") + c);
  }

  // The Kelvin sign is a case of k, and the long s one of s.
  AsciiSet with_cases(AsciiSet set) const {
    if (!ignores_case_) return set;
    if (set.has_some_others) refuse("a character outside ASCII whose case is ignored");
    for (size_t small = 'a'; small <= 'z'; ++small) {
      if (set.members[small] || set.members[small - 0x20]) set.members.set(small).set(small - 0x20);
    }
    set.has_some_others = set.members['k'] || set.members['s'];
    return set;
  }

  std::string_view rest_;
  uint32_t groups_ = 0;
  bool ignores_case_ = false;
};

}  // namespace

PcreNode read_pcre_tree(std::string_view expression) { return PcreReader(expression).choice(); }

}  // namespace shiftwork
