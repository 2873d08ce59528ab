#include "engine/value/shape_builder.h"

#include <algorithm>
#include <new>
#include <utility>

namespace shiftwork {

using Form = ValueSchema::Form;

namespace {

bool stands_for_null(const TableSet& tables, SymbolId token) {
  const ValueSchema& schema = tables.values;
  if (!schema.verbatim || !tables.lexer ||
      schema.conversions[schema.tokens[token][0].conversion].type != Conversion::Type::kNull)
    return false;
  uint32_t state = tables.lexer->start_of_pattern[token];
  for (char byte : std::string_view("null")) state = tables.lexer->step(state, byte);
  return tables.lexer->accepts[2 * size_t{state}] == kNone;
}

}  // namespace

ShapeBuilder::ShapeBuilder(const RecordType& type, RecordNeeds needs)
    : type_(type),
      schema_(type.tables->values),
      needs_(needs),
      filter_(needs.only_paths),
      tree_(*type.tables),
      last_with_name_(schema_.names.size(), kNone) {
  needs_.nodes |= !type.column_converters.empty();
  needs_.derivation |= type.evaluates || (needs_.nodes && !schema_.locals.empty());
  for (const std::vector<ValueSchema::TokenValue>& values : schema_.tokens) {
    has_checks_.push_back(std::ranges::any_of(values, &ValueSchema::TokenValue::checked));
    stands_for_null_.push_back(stands_for_null(*type.tables, static_cast<uint32_t>(stands_for_null_.size())));
    checks_tokens_ |= has_checks_.back() != 0 && !type.token_input;
    has_stand_ins_ |= stands_for_null_.back() != 0;
  }
}

Shape* ShapeBuilder::build(const Derivation& derivation, Arena& arena, const Record* only_record) {
  derivation_ = derivation;
  only_record_ = filter_.drops_any() ? only_record : nullptr;
  cell_count_ = 0;
  if (needs_reductions() && !tree_.assign(derivation)) return nullptr;
  if (needs_.nodes) build_nodes();
  return complete(nodes_, arena);
}

Shape* ShapeBuilder::adopt(std::span<const Token> tokens, std::span<const Node> nodes, Arena& arena) {
  derivation_ = {tokens, {}};
  cell_count_ = 0;
  if (type_.column_converters.empty() && type_.computed_count == 0) return complete(nodes, arena);
  nodes_.assign(nodes.begin(), nodes.end());
  return complete(nodes_, arena);
}

// Where columns or computed fields change the nodes, those are in `nodes_`.
Shape* ShapeBuilder::complete(std::span<const Node> nodes, Arena& arena) {
  checks_.clear();
  if (checks_tokens_) find_checks();
  if (needs_.nodes && (!type_.column_converters.empty() || type_.computed_count != 0)) {
    if (!type_.column_converters.empty() && !name_cells()) return nullptr;
    if (type_.computed_count != 0) add_computed();
    nodes = nodes_;
  }
  auto* shape = new (arena.make<Shape>()) Shape{&type_};
  shape->checks = arena.copy<Check>(checks_);
  if (needs_.nodes) {
    std::span<Node> copy = arena.copy(nodes);
    copy[0].name = kNone;
    shape->nodes = copy;
  }
  if (needs_.derivation) shape->derivation = {arena.copy(derivation_.tokens), arena.copy(derivation_.reductions)};
  if (needs_.runs) {
    find_runs();
    shape->runs = arena.copy<Extent>(runs_);
  }
  return shape;
}

void ShapeBuilder::find_checks() {
  for (const Token& token : derivation_.tokens) {
    if (has_checks_[token.symbol] == 0) continue;
    for (const ValueSchema::TokenValue& value : schema_.tokens[token.symbol]) {
      if (value.checked())
        checks_.push_back({&type_.converters[value.conversion], {token.begin, token.end}, value.safe_length});
    }
  }
}

void ShapeBuilder::find_runs() {
  runs_.clear();
  std::span<const Token> tokens = derivation_.tokens;
  if (!tokens.empty() && !has_stand_ins_ && tokens.back().end - tokens.front().begin == tokens.size()) {
    return runs_.push_back({tokens.front().begin, tokens.back().end});
  }
  for (const Token& token : tokens) {
    if (stands_for_null_[token.symbol] != 0) {
      runs_.push_back({token.begin, token.begin});
      continue;
    }
    if (runs_.empty() || runs_.back().end != token.begin) runs_.push_back({token.begin, token.end});
    runs_.back().end = token.end;
  }
}

void ShapeBuilder::build_nodes() {
  nodes_.clear();
  stack_.clear();
  if (schema_.root == ValueSchema::Root::kMembers) {
    add_object(tree_.root(), schema_.record_members, schema_.record_lists_values, kNone);
  } else if (schema_.root == ValueSchema::Root::kStartValue) {
    add_value(tree_.root(), kNone);
  } else {
    open(Node::Kind::kObject, kNone);
    Part whole{Part::Kind::kText, kNone, 0, 0, static_cast<uint32_t>(derivation_.tokens.size())};
    nodes_.push_back(leaf(Node::Kind::kLeaf, whole, schema_.record_members[0].name));
  }
  run_tasks();
}

void ShapeBuilder::run_tasks() {
  while (!tasks_.empty()) {
    Task task = tasks_.back();
    tasks_.pop_back();
    switch (task.kind) {
      case Task::Kind::kValue: add_value(task.part, task.name); break;
      case Task::Kind::kKey: nodes_.push_back(leaf(Node::Kind::kKey, tree_.unwrap(task.part), kNone)); break;
      case Task::Kind::kNull: nodes_.push_back({Node::Kind::kNull, task.name, 0, {0, 0}, 1}); break;
      case Task::Kind::kOpenArray:
        stack_.push_back(static_cast<uint32_t>(nodes_.size()));
        nodes_.push_back({Node::Kind::kArray, task.name, 0, {0, 0}, 1});
        break;
      case Task::Kind::kClose:
        nodes_[stack_.back()].size = static_cast<uint32_t>(nodes_.size()) - stack_.back();
        stack_.pop_back();
        break;
    }
  }
}

void ShapeBuilder::open(Node::Kind kind, uint32_t name) {
  stack_.push_back(static_cast<uint32_t>(nodes_.size()));
  nodes_.push_back({kind, name, 0, {0, 0}, 1});
  tasks_.push_back({Task::Kind::kClose});
}

inline Node ShapeBuilder::leaf(Node::Kind kind, const Part& part, uint32_t name) const {
  Extent extent{0, 0};
  if (part.token_count != 0) {
    extent = {derivation_.tokens[part.first_token].begin,
              derivation_.tokens[part.first_token + part.token_count - 1].end};
  }
  bool converted = part.kind == Part::Kind::kText && !type_.token_input;
  return {kind, name, converted ? part.index : 0, extent, 1};
}

inline bool ShapeBuilder::is_unselected(const Part& key) const {
  Node node = leaf(Node::Kind::kKey, tree_.unwrap(key), kNone);
  return filter_.drops(type_.converters[node.index], only_record_->slice(node.extent));
}

void ShapeBuilder::add_value(const Part& wrapped, uint32_t name) {
  Part part = tree_.unwrap(wrapped);
  if (part.kind == Part::Kind::kText) return nodes_.push_back(leaf(Node::Kind::kLeaf, part, name));
  if (part.kind == Part::Kind::kToken) {
    std::vector<ValueSchema::Member> members;
    for (const ValueSchema::TokenValue& value : schema_.tokens[derivation_.tokens[part.first_token].symbol]) {
      if (value.label < schema_.names.size()) members.push_back({value.label, false});
    }
    return add_object(part, members, false, name);
  }
  const ValueSchema::RuleValue& rule = schema_.rules[derivation_.reductions[part.index]];
  if (rule.form == Form::kArray) return add_array(part, name);
  add_object(part, rule.members, rule.lists_values, name);
}

void ShapeBuilder::add_array(const Part& scope, uint32_t name) {
  open(Node::Kind::kArray, name);
  tree_.labelled_backwards(scope, [&](const Part& item) { tasks_.push_back({Task::Kind::kValue, kNone, item}); });
}

// Tasks are a stack, so everything is pushed last first.
void ShapeBuilder::add_object(const Part& scope, std::span<const ValueSchema::Member> members, bool lists_values,
                              uint32_t name) {
  bool filters = only_record_ != nullptr && nodes_.empty();
  open(Node::Kind::kObject, name);
  named_.clear();
  size_t pair = tasks_.size();  // where the tasks of the next key start
  tree_.labelled_backwards(scope, [&](const Part& part) {
    if (part.label == kValueLabel) {
      if (lists_values && tasks_.size() == pair) tasks_.push_back({Task::Kind::kClose});
      tasks_.push_back({Task::Kind::kValue, kNone, part});
    } else if (part.label == kKeyLabel) {
      if (filters && is_unselected(part)) return tasks_.resize(pair);
      if (tasks_.size() == pair) tasks_.push_back({lists_values ? Task::Kind::kClose : Task::Kind::kNull, kNone});
      // Only damaged tables give a second value where there is no list for it.
      if (lists_values) {
        tasks_.push_back({Task::Kind::kOpenArray, kNone});
      } else {
        tasks_.resize(pair + 1);
      }
      tasks_.push_back({Task::Kind::kKey, kNone, part});
      pair = tasks_.size();
    } else if (part.label < last_with_name_.size()) {
      named_.push_back(part);
    }
  });
  tasks_.resize(pair);
  if (!members.empty()) add_members(members);
}

void ShapeBuilder::add_members(std::span<const ValueSchema::Member> members) {
  previous_with_name_.resize(named_.size());
  for (auto i = static_cast<uint32_t>(named_.size()); i-- > 0;) {
    previous_with_name_[i] = std::exchange(last_with_name_[named_[i].label], i);
  }
  for (size_t m = members.size(); m-- > 0;) {
    uint32_t member = members[m].name, last = std::exchange(last_with_name_[member], kNone);
    if (!members[m].repeated) {
      tasks_.push_back(last != kNone ? Task{Task::Kind::kValue, member, named_[last]}
                                     : Task{Task::Kind::kNull, member});
      continue;
    }
    tasks_.push_back({Task::Kind::kClose});
    for (uint32_t i = last; i != kNone; i = previous_with_name_[i]) {
      tasks_.push_back({Task::Kind::kValue, kNone, named_[i]});
    }
    tasks_.push_back({Task::Kind::kOpenArray, member});
  }
  for (const Part& part : named_) last_with_name_[part.label] = kNone;
}

// Turns a row's array of cells into an object under the header's names.
bool ShapeBuilder::name_cells() {
  const std::vector<uint32_t>& converters = type_.column_converters;
  if (nodes_[0].kind != Node::Kind::kArray) return false;
  for (size_t i = 1; i < nodes_.size(); i += nodes_[i].size, ++cell_count_) {
    if (cell_count_ >= converters.size()) continue;
    Node& cell = nodes_[i];
    cell.name = static_cast<uint32_t>(schema_.names.size() + cell_count_);
    if (cell.kind != Node::Kind::kLeaf || converters[cell_count_] == 0) continue;
    cell.index += converters[cell_count_];
    checks_.push_back({&type_.converters[cell.index], cell.extent, 0});
  }
  bool has_spare = type_.spare_cell != 0 && cell_count_ == converters.size() + 1;
  if (has_spare) {
    checks_.push_back({&type_.converters[type_.spare_cell], nodes_.back().extent, 0});
    nodes_.pop_back();
  }
  for (; type_.pads_rows && cell_count_ < converters.size(); ++cell_count_) {
    nodes_.push_back({Node::Kind::kNull, static_cast<uint32_t>(schema_.names.size() + cell_count_), 0, {0, 0}, 1});
  }
  nodes_[0].kind = Node::Kind::kObject;
  nodes_[0].size = static_cast<uint32_t>(nodes_.size());
  return has_spare || cell_count_ == converters.size();
}

void ShapeBuilder::add_computed() {
  auto first_name = static_cast<uint32_t>(type_.names.size() - type_.computed_count);
  if (nodes_[0].kind != Node::Kind::kObject) {
    nodes_[0].name = first_name - 1;  // "value", the last of such a schema's names
    nodes_.insert(nodes_.begin(), {Node::Kind::kObject, kNone, 0, {0, 0}, 0});
  }
  for (uint32_t i = 0; i < type_.computed_count; ++i) {
    nodes_.push_back({Node::Kind::kComputed, first_name + i, i, {0, 0}, 1});
  }
  nodes_[0].size = static_cast<uint32_t>(nodes_.size());
}

}  // namespace shiftwork
