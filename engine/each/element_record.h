// An XML element as a record: `@name` for attributes, child names as keys, an array for a repeated child, and `#text`.
//
// Keys and joined texts are not in the input as they are in the record, so the record gets a text of its own. Nodes are
// noted in document order with their distance from their parent, and moved to their places at the end.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "engine/base/byte_buffer.h"
#include "engine/value/record.h"

namespace shiftwork {

// Text given to it must be followed by kPadding readable bytes.
class ElementRecord {
 public:
  void clear();
  void open(std::string_view name);
  // False if the element has that attribute already.
  bool add_attribute(std::string_view name);
  // Of the latest attribute.
  void add_value(std::string_view text);
  void add_text(std::string_view text);
  bool has_text() const { return pieces_.size() > elements_.back().first_piece; }
  void close();

  // After the outermost element has closed. Valid until clear().
  std::span<const Node> nodes();
  std::string_view text() const { return bytes_.view(); }
  std::span<const uint32_t> positions() const { return positions_; }

 private:
  struct Entry {
    Node node;
    uint32_t parent, distance;
  };
  // The values that have one key in an open element.
  struct Group {
    uint32_t key;  // a position
    uint32_t count, size;
    uint32_t next_place;
  };
  struct Child {
    uint32_t entry, group;
  };
  struct Element {
    uint32_t entry, first_group, first_child, first_piece;
    size_t names;  // an index into `crowded_`, for an element with too many keys to search
  };

  uint32_t store(std::string_view text, bool is_attribute = false);
  std::string_view stored(uint32_t position) const {
    return bytes_.view().substr(positions_[position], positions_[position + 1] - positions_[position]);
  }
  uint32_t group_of_latest();
  uint32_t add_child(uint32_t group);
  Extent joined_text(const Element& element);
  void place_children(const Element& element);

  ByteBuffer bytes_;
  std::vector<uint32_t> positions_;  // each stored text ends where the next begins
  std::vector<Entry> entries_;
  std::vector<Element> elements_;
  std::vector<Group> groups_;
  std::vector<Child> children_;
  std::vector<uint32_t> pieces_;
  std::vector<std::unordered_map<std::string, uint32_t>> crowded_;
  std::vector<Node> placed_;
};

}  // namespace shiftwork
