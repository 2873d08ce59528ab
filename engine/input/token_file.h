// The .tok file: a corpus that is already split into tokens. Numbers are little-endian.
//
//   header   magic, version (32 bits), the size of the names (32), their checksum (64), the token names
//   chunks   kTokenChunkSize bytes of tokens, the length of all tokens up to here (64), the chunk's checksum (64)
//
// A token is an index into the names: one byte, or two if there are more than 256. Token 0 closes a sentence.
// The last chunk, and no other, is short or empty. So the file can be written to a pipe, any part of it can be
// verified without the rest, and it cannot be cut short unnoticed.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>

#include "engine/input/source.h"
#include "engine/tables/lr_table.h"

namespace shiftwork {

constexpr std::string_view kTokenFileMagic = "\x89SWTOK\r\n";
constexpr size_t kTokenChunkSize = 16 << 10;

inline bool is_token_file(std::string_view head) { return head.starts_with(kTokenFileMagic); }

constexpr size_t token_width(size_t terminal_count) { return terminal_count <= 256 ? 1 : 2; }

// The tokens of a .tok file, verified, with the numbers and the width that `lr` gives them.
// This and the source's reads throw Error for a damaged file or a token that `lr` lacks.
std::shared_ptr<Source> open_token_source(std::shared_ptr<Source> file, const LrTable& lr, std::string name);

// Makes the bytes of a .tok file, piece by piece.
class TokenFileEncoder {
 public:
  explicit TokenFileEncoder(const LrTable& lr);

  // Both return the next bytes of the file, which are valid until the next call.
  std::string_view add(std::span<const uint16_t> tokens);
  std::string_view finish();

 private:
  void close_chunk();
  std::string_view take_closed();

  size_t width_;
  uint64_t seed_, length_ = 0;
  std::string closed_, chunk_, taken_;
};

}  // namespace shiftwork
