#include "engine/each/marked_element.h"

#include <algorithm>
#include <cstring>

#include "engine/scan/byte_vector.h"

namespace shiftwork {
namespace {

// Both are followed by readable bytes.
inline bool same_name(std::string_view first, std::string_view second) {
  if (first.size() != second.size()) return false;
  if (first.size() > sizeof(ByteVector)) [[unlikely]]
    return first == second;
  return (~flag_bits(load_bytes(first.data()) == load_bytes(second.data())) & ((1U << first.size()) - 1)) == 0;
}

// Copies in whole vectors, and tells whether any byte is `lead` or a control character.
inline bool copy_and_look(char* out, std::string_view text, uint8_t lead) {
  constexpr size_t kStride = 2 * sizeof(ByteVector);
  for (size_t done = 0, found = 0;; done += kStride) {
    ByteVector first = load_bytes(text.data() + done), second = load_bytes(text.data() + done + sizeof first);
    std::memcpy(out + done, &first, sizeof first);
    std::memcpy(out + done + sizeof first, &second, sizeof second);
    uint64_t bits = flag_bits((first == lead) | (first < ' ')) | flag_bits((second == lead) | (second < ' ')) << 16;
    if (text.size() - done <= kStride) return (found | (bits & ((uint64_t{1} << (text.size() - done)) - 1))) != 0;
    found |= bits;
  }
}

}  // namespace

// The record so far. It is a local of read(), so that its members stay in registers while bytes are stored.
class MarkedElement::Builder {
 public:
  explicit Builder(MarkedElement& owner)
      : owner_(owner), nodes_(owner.nodes_.data()), bytes_(owner.bytes_.data()), positions_(owner.positions_.data()) {
    positions_[0] = 0;
  }

  // Until it is closed, an element has a node of size 1 under a key of its own.
  void open(Element* element, std::string_view name, uint32_t saved, bool is_root) {
    if (!is_root) add_key(name, false);
    *element = {name, 0, count_, 0, 0, saved};
    nodes_[count_++] = {Node::Kind::kNull, kNone, 0, {0, 0}, 1};
  }

  // False also for a repeated one.
  bool add_attribute(Element& element, std::string_view name) {
    const uint32_t key = count_;
    add_key(name, true);
    nodes_[count_++] = {Node::Kind::kNull, kNone, 0, {0, 0}, 1};
    return earlier_key(element, key, hash_of(name, true)) == key && moves_ <= kMostMoves;
  }

  bool add_value(const Element& element, const Converter& converter, std::string_view matched) {
    if (count_ - 1 == element.node) return false;
    const uint32_t position = begin_text();
    nodes_[count_ - 1] = {Node::Kind::kLeaf, kNone, 0, {position, position + 1}, 1};
    return append(converter, matched);
  }

  bool add_text(Element& element, const Converter& converter, std::string_view matched) {
    if (element.text + 2 != position_count_) {
      const std::string_view earlier = element.text != 0 ? stored(element.text) : std::string_view();
      element.text = begin_text();
      if (!earlier.empty()) [[unlikely]] {
        if ((recopied_ += earlier.size()) > owner_.input_size_) return false;
        std::memcpy(bytes_ + size_, earlier.data(), earlier.size());
        size_ += static_cast<uint32_t>(earlier.size());
      }
    }
    if (!append(converter, matched)) return false;
    uint32_t& begin = positions_[element.text];
    while (begin != size_ && is_xml_space(bytes_[begin])) ++begin;
    if (begin == size_) element.text = 0;
    return true;
  }

  bool close(Element* element, bool is_root) {
    static constexpr char kTextKey[kPadding] = "#text";
    const bool is_object = is_root || count_ != element->node + 1;
    if (const uint32_t text = element->text; text != 0) {
      while (is_xml_space(bytes_[positions_[text + 1] - 1])) --positions_[text + 1];
      if (is_object) add_key({kTextKey, 5}, false);
      count_ += is_object;
      nodes_[count_ - 1] = {Node::Kind::kLeaf, kNone, 0, {text, text + 1}, 1};
    }
    if (is_object) nodes_[element->node] = {Node::Kind::kObject, kNone, 0, {0, 0}, count_ - element->node};
    if (is_root) return true;
    const uint32_t key = element->node - 1, first = earlier_key(element[-1], key, hash_of(element->name, false));
    if (first != key) join(first, key);
    return moves_ <= kMostMoves + kMovesPerNode * size_t{count_};
  }

  void finish() {
    owner_.node_count_ = count_;
    owner_.byte_count_ = size_;
    owner_.position_count_ = position_count_;
  }

 private:
  static constexpr size_t kMostMoves = 4096, kMovesPerNode = 16;

  static uint64_t hash_of(std::string_view name, bool is_attribute) {
    size_t mixed = static_cast<uint8_t>(name.data()[0]) * 5 + static_cast<uint8_t>(name.data()[name.size() - 1]) * 11;
    return uint64_t{1} << (mixed + name.size() * 7 + is_attribute * size_t{32}) % 64;
  }

  std::string_view stored(uint32_t position) const {
    return {bytes_ + positions_[position], positions_[position + 1] - positions_[position]};
  }
  std::string_view key_at(uint32_t node) const { return stored(nodes_[node].extent.begin); }

  // Each text has two positions of its own.
  uint32_t begin_text() {
    positions_[position_count_] = size_;
    return (position_count_ += 2) - 2;
  }

  void add_key(std::string_view name, bool is_attribute) {
    constexpr size_t kShort = 32;
    const uint32_t position = begin_text();
    char* out = bytes_ + size_;
    *out = '@';
    std::memcpy(out + is_attribute, name.data(), kShort);
    if (name.size() > kShort) [[unlikely]]
      std::memcpy(out + is_attribute, name.data(), name.size());
    positions_[position + 1] = size_ += static_cast<uint32_t>(name.size()) + is_attribute;
    nodes_[count_++] = {Node::Kind::kKey, kNone, 0, {position, position + 1}, 1};
  }

  // To the latest text.
  bool append(const Converter& converter, std::string_view matched) {
    const Converter::Peeled peeled = converter.peel(matched);
    std::string_view text = peeled.text;
    if (copy_and_look(bytes_ + size_, text, converter.escape_lead())) {
      text = converter.unescaped(peeled, owner_.scratch_);
      if (text.size() > matched.size()) return false;
      std::memcpy(bytes_ + size_, text.data(), text.size());
    }
    positions_[position_count_ - 1] = size_ += static_cast<uint32_t>(text.size());
    return true;
  }

  // The element's first key that says the same as its last, which is `key`.
  uint32_t earlier_key(Element& element, uint32_t key, uint64_t hash) {
    uint32_t found = key;
    if ((element.key_hashes & hash) != 0) {
      const std::string_view name = key_at(key);
      found = element.latest_key;
      if (!same_name(key_at(found), name)) {
        for (found = element.node + 1; !same_name(key_at(found), name); found += 1 + nodes_[found + 1].size) ++moves_;
      }
    }
    element.key_hashes |= hash;
    return element.latest_key = found;
  }

  // Moves the value of the last key into the array of the first.
  void join(uint32_t first, uint32_t last) {
    Node* array = nodes_ + first + 1;
    const uint32_t added = count_ - last - 1;
    Node* added_at = nodes_ + last;
    if (array->kind == Node::Kind::kArray) {
      std::memmove(added_at, added_at + 1, added * sizeof(Node));
      --count_;
    } else {
      std::memmove(array + 1, array, (added_at - array) * sizeof(Node));
      moves_ += added_at++ - array;
      *array = {Node::Kind::kArray, kNone, 0, {0, 0}, array->size + 1};
    }
    Node* end = array + array->size;
    if (end != added_at) std::rotate(end, added_at, added_at + added);
    moves_ += added_at + added - end;
    array->size += added;
  }

  MarkedElement& owner_;
  Node* nodes_;
  char* bytes_;
  uint32_t* positions_;
  uint32_t count_ = 0, size_ = 0, position_count_ = 1;
  size_t moves_ = 0, recopied_ = 0;
};

MarkedElement::MarkedElement(const RecordType& type, std::span<const MarkupToken> tokens, uint64_t max_depth,
                             std::pmr::memory_resource* memory)
    : table_(*type.tables->brackets),
      deepest_(std::min<uint64_t>(max_depth, kDeepest)),
      nodes_(memory),
      bytes_(memory),
      positions_(memory) {
  using enum Action;
  constexpr Action kByRole[] = {kStep, kOpen, kAttribute, kValue, kText, kIndent, kClose, kEmptyClose, kGiveUp};
  const ScanTable& scan = *type.tables->scan;
  for (size_t number = kFirstTokenMark; number < scan.first_end_mark; ++number) {
    const Mark& mark = scan.marks[number];
    if (mark.pattern != kNone && mark.parent == 0 && mark.survivors == 1) meanings_[number].action = kWait;
    if (!mark.plain() || mark.pattern >= tokens.size()) continue;
    const MarkupToken& token = tokens[mark.pattern];
    const Action action = kByRole[static_cast<size_t>(token.role)];
    if (table_.nesting[mark.pattern] != (action == kOpen ? 1 : action >= kClose ? -1 : 0)) continue;
    meanings_[number] = {action, token.has_custom_entity, static_cast<uint16_t>(mark.pattern), token.converter};
  }
}

// The buffers get room for all that the marks can give, so the loop need not look.
void MarkedElement::enter(const char* text, const Marks& marks, bool allows_custom_entities) {
  constexpr size_t kMostPerMark = 8;
  input_ = text;
  marks_ = marks;
  input_size_ = marks.positions[marks.count] - marks.positions[0];
  allows_custom_entities_ = allows_custom_entities;
  nodes_.reserve(2 * size_t{marks.count});
  positions_.reserve(2 * size_t{marks.count} + 1);
  bytes_.reserve(2 * input_size_ + kMostPerMark * marks.count + kPadding);
}

[[gnu::flatten]] bool MarkedElement::read(Place& place) {
  Builder record(*this);
  const char* const input = input_;
  const uint8_t* const numbers = marks_.numbers;
  const uint32_t* const positions = marks_.positions;
  const uint64_t* const cells = table_.cells.data();
  Element *const outside = elements_.data(), *element = outside;
  uint32_t state = place.state, begin = positions[place.mark - 1];
  for (uint32_t mark = place.mark;; ++mark) {
    const Meaning& meaning = meanings_[numbers[mark]];
    if (meaning.action <= Action::kWait) [[unlikely]] {
      if (meaning.action == Action::kGiveUp) return false;
      continue;
    }
    const auto step = std::bit_cast<BracketStep>(cells[state + meaning.symbol]);
    if (step.next == 0 || (meaning.has_custom_entity && !allows_custom_entities_)) return false;
    state = step.next;
    const std::string_view matched(input + begin, positions[mark] - begin);
    begin = positions[mark];
    switch (meaning.action) {
      case Action::kOpen: {
        const std::string_view name = meaning.converter->peel(matched).text;
        if (element == outside + deepest_ || name.empty()) return false;
        ++element;
        record.open(element, name, step.saved, element == outside + 1);
        break;
      }
      case Action::kAttribute: {
        const std::string_view name = meaning.converter->peel(matched).text;
        if (name.empty() || !record.add_attribute(*element, name)) return false;
        break;
      }
      case Action::kValue:
        if (!record.add_value(*element, *meaning.converter, matched)) return false;
        break;
      case Action::kIndent:
        if (element->text == 0) break;
        [[fallthrough]];
      case Action::kText:
        if (!record.add_text(*element, *meaning.converter, matched)) return false;
        break;
      case Action::kClose:
        if (!same_name(meaning.converter->peel(matched).text, element->name)) return false;
        [[fallthrough]];
      case Action::kEmptyClose: {
        // The '>' that follows is part of the element.
        const Meaning& last = meanings_[numbers[++mark]];
        state = std::bit_cast<BracketStep>(cells[element->saved + last.symbol]).next;
        begin = positions[mark];
        if (last.action != Action::kStep || state == 0 || !record.close(element, element == outside + 1)) return false;
        if (--element != outside) break;
        record.finish();
        place = {mark + 1, state};
        return true;
      }
      default: break;
    }
  }
}

std::string_view MarkedElement::find_sibling(Place& place) const {
  for (;; ++place.mark) {
    const Meaning& meaning = meanings_[marks_.numbers[place.mark]];
    if (meaning.action == Action::kOpen) {
      const uint32_t* ends = marks_.positions + place.mark;
      return meaning.converter->peel({input_ + ends[-1], ends[0] - ends[-1]}).text;
    }
    const bool is_passed =
        meaning.action == Action::kStep || meaning.action == Action::kText || meaning.action == Action::kIndent;
    if (!is_passed || meaning.has_custom_entity || !table_.takes(place.state, meaning.symbol)) return {};
    place.state = table_.step(place.state, meaning.symbol).next;
  }
}

}  // namespace shiftwork
