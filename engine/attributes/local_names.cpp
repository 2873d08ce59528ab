#include "engine/attributes/local_names.h"

#include <algorithm>
#include <new>
#include <set>

namespace shiftwork {

LocalNames::LocalNames(const RecordType& type) : type_(type) {
  for (const auto& rule : type.tables->lr.rules) {
    declares_.push_back(std::ranges::count(type.tables->values.locals, rule.lhs, &ValueSchema::Local::declarer) != 0);
  }
}

void LocalNames::leave_out(Record& record, Arena& arena) {
  const Shape& shape = *record.shape;
  if (std::ranges::none_of(shape.derivation.reductions, [&](RuleId rule) { return declares_[rule] != 0; })) return;
  find_changes(shape.derivation);
  nodes_.assign(1, shape.nodes[0]);
  for (size_t at = 1; at < shape.nodes.size(); at += shape.nodes[at].size) {
    std::span<const Node> member = shape.nodes.subspan(at, shape.nodes[at].size);
    if (member[0].kind == Node::Kind::kArray) {
      copy_array(record, member);
    } else {
      nodes_.insert(nodes_.end(), member.begin(), member.end());
    }
  }
  if (nodes_.size() == shape.nodes.size()) return;
  nodes_[0].size = static_cast<uint32_t>(nodes_.size());
  auto* own = new (arena.make<Shape>()) Shape(shape);
  own->nodes = arena.copy<Node>(nodes_);
  own->plan = nullptr;
  record.shape = own;
}

// Read backwards, the reductions expand the rightmost symbol each time, so the tokens are met from last to first.
void LocalNames::find_changes(const Derivation& derivation) {
  const LrTable& lr = type_.tables->lr;
  const std::vector<ValueSchema::Local>& locals = type_.tables->values.locals;
  struct Step {
    SymbolId symbol;
    uint32_t end;  // kNone on the way into the symbol; on the way out, the number of tokens up to its end
  };
  std::vector<Step> steps{{lr.rules[0].rhs[0], kNone}};
  std::vector<std::vector<uint32_t>> scope_ends(locals.size(), {static_cast<uint32_t>(derivation.tokens.size())});
  auto token = static_cast<uint32_t>(derivation.tokens.size());
  auto reduction = derivation.reductions.rbegin();
  changes_.clear();
  while (!steps.empty()) {
    auto [symbol, end] = steps.back();
    steps.pop_back();
    if (symbol < lr.terminal_count) {
      token -= token > 0;
      continue;
    }
    for (size_t i = 0; i < locals.size(); ++i) {
      if (symbol == locals[i].scope) end == kNone ? scope_ends[i].push_back(token) : scope_ends[i].pop_back();
      if (symbol != locals[i].declarer || end == kNone || end == token) continue;
      changes_.push_back({derivation.tokens[end - 1].end, locals[i].field, derivation.tokens[token], true});
      changes_.push_back(
          {derivation.tokens[scope_ends[i].back() - 1].end, locals[i].field, derivation.tokens[token], false});
    }
    if (end != kNone) continue;
    if (reduction == derivation.reductions.rend()) break;
    steps.push_back({symbol, token});
    for (SymbolId child : lr.rules[*reduction++].rhs) steps.push_back({child, kNone});
  }
  std::ranges::stable_sort(changes_, {}, &Change::position);
}

void LocalNames::copy_array(const Record& record, std::span<const Node> array) {
  size_t first = nodes_.size();
  nodes_.push_back(array[0]);
  std::multiset<std::string> in_force;
  auto change = changes_.begin();
  for (size_t at = 1; at < array.size(); at += array[at].size) {
    const Node& item = array[at];
    for (; change != changes_.end() && change->position <= item.extent.begin; ++change) {
      if (change->field != array[0].name) continue;
      std::string name = folded(record, type_.tables->values.tokens[change->name.symbol][0].conversion,
                                {change->name.begin, change->name.end});
      change->declares ? void(in_force.insert(name)) : void(in_force.extract(name));
    }
    bool is_local = item.kind == Node::Kind::kLeaf && !in_force.empty() &&
                    in_force.contains(folded(record, item.index, item.extent));
    if (!is_local) nodes_.insert(nodes_.end(), &item, &item + item.size);
  }
  nodes_[first].size = static_cast<uint32_t>(nodes_.size() - first);
}

std::string LocalNames::folded(const Record& record, uint32_t converter, Extent extent) {
  const Converter& by = type_.converters[converter];
  std::string text(by.unescaped(by.peel(record.slice(extent)), scratch_));
  std::ranges::transform(text, text.begin(), ascii::lower);
  return text;
}

}  // namespace shiftwork
