// What the head of an input shows at a glance, before any format is tried.
#pragma once

#include <algorithm>
#include <string_view>
#include <vector>

namespace shiftwork {

// In a shape, 9 stands for a digit, # for several, A for a capital, a for a small letter, and | parts several shapes.
bool starts_with_shape(std::string_view text, std::string_view shapes);
bool has_shape(std::string_view text, std::string_view shapes);

class Head {
 public:
  explicit Head(std::string_view text);

  // Without leading blanks.
  std::string_view text() const { return text_; }
  // The first lines that are not indented, or if few are, the first of all. They have no colour code in front.
  const std::vector<std::string_view>& lines() const { return lines_; }
  size_t unindented_lines() const { return unindented_; }
  // Those of them that start with a date or a time.
  size_t timed_lines() const { return timed_; }

  template <class Test>
  bool most_lines(Test holds) const {
    return 2 * static_cast<size_t>(std::ranges::count_if(lines_, holds)) >= lines_.size();
  }
  bool some_line_starts(std::string_view shapes) const;
  bool some_line_has(std::string_view shapes) const;

 private:
  std::string_view text_;
  std::vector<std::string_view> lines_;
  size_t unindented_ = 0, timed_ = 0;
};

// INFO, warn, [Error] and the like.
bool is_level_word(std::string_view word);

}  // namespace shiftwork
