#include "engine/value/shape_builder.h"

#include <algorithm>
#include <new>
#include <utility>

namespace shiftwork {

using Form = ValueSchema::Form;

ShapeBuilder::ShapeBuilder(const RecordType& type, RecordNeeds needs)
    : type_(type),
      lr_(type.tables->lr),
      schema_(type.tables->values),
      needs_(needs),
      last_with_name_(schema_.names.size(), kNone) {
  needs_.nodes |= !type.column_converters.empty();
  needs_.derivation |= type.tables->attributes != nullptr;
}

Shape* ShapeBuilder::build(const Derivation& derivation, Arena& arena) {
  derivation_ = derivation;
  cell_count_ = 0;
  checks_.clear();
  if (needs_reductions() && !measure_subtrees()) return nullptr;
  if (!type_.token_input) find_checks();
  if (needs_.nodes && !build_nodes()) return nullptr;

  auto* shape = new (arena.make<Shape>()) Shape{&type_};
  shape->checks = arena.copy<Check>(checks_);
  if (needs_.nodes) shape->nodes = arena.copy<Node>(nodes_);
  if (needs_.derivation) shape->derivation = {arena.copy(derivation.tokens), arena.copy(derivation.reductions)};
  if (needs_.runs) {
    find_runs();
    shape->runs = arena.copy<Extent>(runs_);
  }
  return shape;
}

void ShapeBuilder::find_checks() {
  for (const Token& token : derivation_.tokens) {
    for (const ValueSchema::TokenValue& value : schema_.tokens[token.symbol]) {
      if (value.checked())
        checks_.push_back({&type_.converters[value.conversion], {token.begin, token.end}, value.safe_length});
    }
  }
}

void ShapeBuilder::find_runs() {
  runs_.clear();
  for (const Token& token : derivation_.tokens) {
    if (runs_.empty() || runs_.back().end != token.begin) runs_.push_back({token.begin, token.end});
    runs_.back().end = token.end;
  }
}

// Reductions come in post-order, so these sizes are all the tree there is to build.
bool ShapeBuilder::measure_subtrees() {
  subtrees_.clear();
  stack_.clear();
  for (RuleId rule : derivation_.reductions) {
    Subtree whole{1, 0};
    for (SymbolId symbol : lr_.rules[rule].rhs) {
      if (symbol < lr_.terminal_count) {
        ++whole.tokens;
        continue;
      }
      if (stack_.empty()) return false;
      whole.reductions += subtrees_[stack_.back()].reductions;
      whole.tokens += subtrees_[stack_.back()].tokens;
      stack_.pop_back();
    }
    stack_.push_back(static_cast<uint32_t>(subtrees_.size()));
    subtrees_.push_back(whole);
  }
  return stack_.size() == 1 && subtrees_.back().tokens == derivation_.tokens.size();
}

template <class Visit>
void ShapeBuilder::children_backwards(const Part& parent, Visit visit) const {
  RuleId rule = derivation_.reductions[parent.index];
  const std::vector<SymbolId>& rhs = lr_.rules[rule].rhs;
  const std::vector<uint32_t>& labels = schema_.rules[rule].labels;
  uint32_t child = parent.index - 1, token = parent.first_token + parent.token_count;
  for (size_t i = rhs.size(); i-- > 0;) {
    if (rhs[i] < lr_.terminal_count) {
      visit(Part{Part::Kind::kToken, labels[i], 0, --token, 1});
    } else {
      token -= subtrees_[child].tokens;
      visit(Part{Part::Kind::kReduction, labels[i], child, token, subtrees_[child].tokens});
      child -= subtrees_[child].reductions;
    }
  }
}

// Follows alternatives that have the value of their only symbol. What is not an object or an array comes back as text.
ShapeBuilder::Part ShapeBuilder::unwrap(Part part) const {
  while (part.kind == Part::Kind::kReduction) {
    const ValueSchema::RuleValue& rule = schema_.rules[derivation_.reductions[part.index]];
    if (rule.form == Form::kText)
      return {Part::Kind::kText, kNone, rule.conversion, part.first_token, part.token_count};
    if (rule.form != Form::kOnlySymbol) return part;
    children_backwards(Part(part), [&](const Part& child) { part = child; });
  }
  if (part.kind == Part::Kind::kToken) {
    const ValueSchema::TokenValue& value = schema_.tokens[derivation_.tokens[part.first_token].symbol].front();
    if (value.label == kNone) return {Part::Kind::kText, kNone, value.conversion, part.first_token, 1};
  }
  return part;
}

// Lists, in input order, the labelled parts that belong to `scope`: those not inside another labelled part.
void ShapeBuilder::collect_labelled(const Part& scope) {
  labelled_.clear();
  pending_.assign(1, scope);
  pending_.back().label = kNone;
  while (!pending_.empty()) {
    Part part = pending_.back();
    pending_.pop_back();
    if (part.label != kNone) {
      labelled_.push_back(part);
    } else if (part.kind == Part::Kind::kReduction) {
      for (uint32_t label : schema_.rules[derivation_.reductions[part.index]].text_labels) {
        labelled_.push_back({Part::Kind::kText, label, 0, part.first_token, part.token_count});
      }
      children_backwards(part, [&](const Part& child) { pending_.push_back(child); });
    } else {
      for (const ValueSchema::TokenValue& value : schema_.tokens[derivation_.tokens[part.first_token].symbol]) {
        if (value.label == kNone) continue;
        labelled_.push_back({Part::Kind::kText, value.label, value.conversion, part.first_token, 1});
      }
    }
  }
}

bool ShapeBuilder::build_nodes() {
  nodes_.clear();
  stack_.clear();
  Part root{Part::Kind::kReduction, kNone, static_cast<uint32_t>(subtrees_.size() - 1), 0, subtrees_.back().tokens};
  if (schema_.root == ValueSchema::Root::kMembers) {
    add_object(root, schema_.record_members, kNone);
  } else if (schema_.root == ValueSchema::Root::kStartValue) {
    add_value(root, kNone);
  } else {
    open(Node::Kind::kObject, kNone);
    add_leaf(Node::Kind::kLeaf, {Part::Kind::kText, kNone, 0, 0, root.token_count}, schema_.record_members[0].name);
  }
  run_tasks();
  if (!type_.column_converters.empty() && !name_cells()) return false;
  if (type_.computed_count != 0) add_computed();
  return true;
}

void ShapeBuilder::run_tasks() {
  while (!tasks_.empty()) {
    Task task = tasks_.back();
    tasks_.pop_back();
    switch (task.kind) {
      case Task::Kind::kValue: add_value(task.part, task.name); break;
      case Task::Kind::kKey: add_leaf(Node::Kind::kKey, unwrap(task.part), kNone); break;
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

void ShapeBuilder::add_leaf(Node::Kind kind, const Part& part, uint32_t name) {
  Extent extent{0, 0};
  if (part.token_count != 0) {
    extent = {derivation_.tokens[part.first_token].begin,
              derivation_.tokens[part.first_token + part.token_count - 1].end};
  }
  bool converted = part.kind == Part::Kind::kText && !type_.token_input;
  nodes_.push_back({kind, name, converted ? part.index : 0, extent, 1});
}

void ShapeBuilder::add_value(const Part& wrapped, uint32_t name) {
  Part part = unwrap(wrapped);
  if (part.kind == Part::Kind::kText) return add_leaf(Node::Kind::kLeaf, part, name);
  if (part.kind == Part::Kind::kToken) {
    std::vector<ValueSchema::Member> members;
    for (const ValueSchema::TokenValue& value : schema_.tokens[derivation_.tokens[part.first_token].symbol]) {
      if (value.label < schema_.names.size()) members.push_back({value.label, false});
    }
    return add_object(part, members, name);
  }
  const ValueSchema::RuleValue& rule = schema_.rules[derivation_.reductions[part.index]];
  if (rule.form == Form::kArray) return add_array(part, name);
  add_object(part, rule.members, name);
}

void ShapeBuilder::add_array(const Part& scope, uint32_t name) {
  open(Node::Kind::kArray, name);
  collect_labelled(scope);
  for (size_t i = labelled_.size(); i-- > 0;) tasks_.push_back({Task::Kind::kValue, kNone, labelled_[i]});
}

// Tasks are a stack, so everything here is pushed last first.
void ShapeBuilder::add_object(const Part& scope, std::span<const ValueSchema::Member> members, uint32_t name) {
  open(Node::Kind::kObject, name);
  collect_labelled(scope);

  const Part* value = nullptr;
  for (size_t i = labelled_.size(); i-- > 0;) {
    if (labelled_[i].label == kValueLabel) value = &labelled_[i];
    if (labelled_[i].label != kKeyLabel) continue;
    tasks_.push_back(value != nullptr ? Task{Task::Kind::kValue, kNone, *value} : Task{Task::Kind::kNull, kNone});
    tasks_.push_back({Task::Kind::kKey, kNone, labelled_[i]});
    value = nullptr;
  }
  if (members.empty()) return;

  previous_with_name_.resize(labelled_.size());
  for (uint32_t i = 0; i < labelled_.size(); ++i) {
    uint32_t label = labelled_[i].label;
    if (label < last_with_name_.size()) previous_with_name_[i] = std::exchange(last_with_name_[label], i);
  }
  for (size_t m = members.size(); m-- > 0;) {
    uint32_t member = members[m].name, last = std::exchange(last_with_name_[member], kNone);
    if (!members[m].repeated) {
      tasks_.push_back(last != kNone ? Task{Task::Kind::kValue, member, labelled_[last]}
                                     : Task{Task::Kind::kNull, member});
      continue;
    }
    tasks_.push_back({Task::Kind::kClose});
    for (uint32_t i = last; i != kNone; i = previous_with_name_[i]) {
      tasks_.push_back({Task::Kind::kValue, kNone, labelled_[i]});
    }
    tasks_.push_back({Task::Kind::kOpenArray, member});
  }
  for (const Part& part : labelled_) {
    if (part.label < last_with_name_.size()) last_with_name_[part.label] = kNone;
  }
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
  nodes_[0].kind = Node::Kind::kObject;
  return cell_count_ == converters.size();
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
