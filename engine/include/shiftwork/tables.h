// A compiled grammar.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

#include "shiftwork/error.h"

namespace shiftwork {

using TokenId = uint16_t;
constexpr TokenId kEndOfSentence = 0;

// Immutable: copies are cheap, and any number of threads may parse with the same tables at once.
class Tables {
 public:
  // Both check everything that they read, and throw Error for a damaged .lrt file.
  static Tables load(const std::string& path);
  static Tables from_bytes(std::string_view bytes);
  // The contents of a .lrt file.
  std::string to_bytes() const;

  // `name` is spelled as in the grammar: ID, '+'. Throws Error if there is no such token.
  TokenId token(std::string_view name) const;

  // For the libraries' own use.
  struct Contents;
  explicit Tables(std::shared_ptr<const Contents> contents) : contents_(std::move(contents)) {}
  const Contents& contents() const { return *contents_; }

 private:
  std::shared_ptr<const Contents> contents_;
};

}  // namespace shiftwork
