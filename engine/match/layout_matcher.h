// One worker's way of reading records by one layout.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string_view>
#include <vector>

#include "engine/block/options.h"
#include "engine/drive/reference_driver.h"
#include "engine/tables/layout_set.h"

namespace shiftwork {

class LayoutMatcher {
 public:
  enum class Verdict : uint8_t { kFits, kFails, kGaveUp };

  virtual ~LayoutMatcher() = default;

  // Null where the layout has no fast path.
  virtual const ScanTable* scan_table() const = 0;
  // The fast path. `marks` are those of a whole line; the tokens' position N + 1 is that of marks[N].
  virtual Verdict read_marks(std::span<const uint8_t> marks) = 0;
  // What the layout means. It sets positions() too, and fault() unless the record fits.
  virtual Verdict read_text(std::string_view text) = 0;

  // Those of the field grammar, in its order.
  std::span<const Token> tokens() const { return tokens_; }
  std::span<const uint32_t> positions() const { return positions_; }
  const Fault& fault() const { return fault_; }

 protected:
  std::vector<Token> tokens_;
  std::vector<uint32_t> positions_;
  Fault fault_;
};

// It refers to `layout`.
std::unique_ptr<LayoutMatcher> make_layout_matcher(const LineLayout& layout, const RunOptions& options);

}  // namespace shiftwork
