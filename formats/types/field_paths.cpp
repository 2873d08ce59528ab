#include "formats/types/field_paths.h"

#include <algorithm>

#include "engine/value/characters.h"

namespace shiftwork {
namespace {

template <class Tree>
Tree* child_named(Tree& tree, std::string_view name) {
  auto found = std::ranges::find(tree.children, name, &Field::name);
  return found == tree.children.end() ? nullptr : &*found;
}

bool is_index(std::string_view name) { return !name.empty() && ascii::count_leading_digits(name) == name.size(); }

void take_type(Field& field, Field type) {
  type.name = std::move(field.name);
  field = std::move(type);
}

}  // namespace

void add_path(Field& tree, std::string_view path, const Field& type) {
  // The ways double with each dot. Beyond this many, a path is all steps or ends in one long name.
  constexpr ptrdiff_t kMostDotsCutFreely = 6;
  if (tree.is_nested()) return;
  bool cuts_freely = std::ranges::count(path, '.') <= kMostDotsCutFreely;
  for (size_t end = path.find('.');; end = cuts_freely ? path.find('.', end + 1) : std::string_view::npos) {
    Field* child = child_named(tree, path.substr(0, end));
    if (child == nullptr) child = &tree.children.emplace_back(Field{std::string(path.substr(0, end))});
    if (end == std::string_view::npos) {
      std::vector<Field> steps = std::move(child->children);
      take_type(*child, type);
      if (!type.is_nested()) child->children = std::move(steps);
      return;
    }
    add_path(*child, path.substr(end + 1), type);
  }
}

const Field* find_path(const Field& tree, std::string_view path) {
  for (size_t end = path.find('.');; end = path.find('.', end + 1)) {
    std::string_view name = path.substr(0, end);
    const Field* child = child_named(tree, name);
    if (child == nullptr && is_index(name)) child = child_named(tree, kEveryElement);
    if (end == std::string_view::npos) return child;
    if (const Field* found = child != nullptr ? find_path(*child, path.substr(end + 1)) : nullptr) return found;
  }
}

bool overlay(Field& typed, const Field& paths, bool for_columns) {
  if (paths.type != Field::Type::kAny) {
    if (paths.type != Field::Type::kNumber || !for_columns) take_type(typed, paths);
    return paths.children.empty();
  }
  if (typed.type == Field::Type::kList) {
    const Field* every = child_named(paths, kEveryElement);
    return overlay(typed.children[0], every != nullptr ? *every : paths, for_columns);
  }
  if (typed.type != Field::Type::kStruct) {
    if (typed.is_text()) typed.children = paths.children;
    return typed.children.empty();
  }
  bool is_reached = true;
  for (const Field& step : paths.children) {
    if (Field* member = child_named(typed, step.name)) is_reached &= overlay(*member, step, for_columns);
  }
  return is_reached;
}

}  // namespace shiftwork
