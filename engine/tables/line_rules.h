// A grammar's %join, %ignore and %header: what some lines mean for the records around them.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace shiftwork {

// A DFA that is asked about the start of a line.
struct LinePattern {
  static constexpr uint32_t kDead = 0;

  uint32_t start = 0, class_count = 0;
  std::vector<uint8_t> class_of;   // per byte
  std::vector<uint32_t> next;      // state * class_count + class
  std::vector<uint8_t> accepting;  // per state

  uint32_t step(uint32_t state, char byte) const {
    return next[state * class_count + class_of[static_cast<uint8_t>(byte)]];
  }
  bool is_settled(uint32_t state) const { return state == kDead || accepting[state] != 0; }
  // Reads on until the first match, or until there can be none.
  uint32_t settle(uint32_t state, std::string_view text) const;
  bool matches_start_of(std::string_view text) const { return accepting[settle(start, text)] != 0; }
  // The length of the longest match at the start of `text`, or 0.
  size_t longest_match(std::string_view text) const;

  template <class Archive>
  void stored(Archive& archive) {
    archive(start, class_count, class_of, next, accepting);
  }
};

// A %error: how to word a syntax error where the text starts so.
struct ErrorWording {
  static constexpr size_t kReach = 64;  // how much of the text the pattern sees

  LinePattern pattern;
  std::string message;

  template <class Archive>
  void stored(Archive& archive) {
    archive(pattern, message);
  }
};

struct LineRules {
  std::optional<LinePattern> join;    // a line and the next, which therefore starts no record
  std::optional<LinePattern> ignore;  // a record that is skipped, where it would be rejected
  std::optional<LinePattern> header;  // the rest of this line names the cells of the rows after it
  std::vector<ErrorWording> errors;

  void validate() const;

  template <class Archive>
  void stored(Archive& archive) {
    archive(join, ignore, header, errors);
  }
};

}  // namespace shiftwork
