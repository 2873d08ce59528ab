#include "engine/emit/text_writer.h"

#include <fmt/format.h>

#include "engine/output/compress.h"

namespace shiftwork {
namespace {

// Chunks are cut by output bytes alone, so that the file does not depend on blocks.
constexpr size_t kChunkSize = 1 << 20;

// Spells control characters as JSON does, which keeps JSON valid.
void escape_for_terminal(std::string_view text, ByteBuffer& out) {
  for (size_t i = 0; i < text.size(); ++i) {
    auto byte = static_cast<uint8_t>(text[i]);
    bool c1 = byte == 0xC2 && i + 1 < text.size() && static_cast<uint8_t>(text[i + 1]) < 0xA0;
    if (c1) byte = text[++i];
    if (c1 || byte == 0x7F || (byte < 0x20 && byte != '\n' && byte != '\t')) {
      out.append(fmt::format("\\u{:04x}", byte));
    } else {
      out.push(text[i]);
    }
  }
}

}  // namespace

TextWriter::TextWriter(OutputFile& file, Compression compression)
    : file_(file), output_(file), compression_(compression), to_terminal_(file.is_terminal()) {}

void TextWriter::put(ByteBuffer& bytes) {
  if (compression_ == Compression::kNone) {
    output_.submit(bytes, to_terminal_ ? OrderedOutput::Job(escape_for_terminal) : nullptr);
    return;
  }
  for (std::string_view rest = bytes.view(); !rest.empty();) {
    if (chunk_.size() == kChunkSize) submit_chunk();
    std::string_view part = rest.substr(0, kChunkSize - chunk_.size());
    chunk_.append(part);
    rest.remove_prefix(part.size());
  }
}

void TextWriter::submit_chunk() {
  output_.submit(chunk_, compression_ == Compression::kGzip ? append_gzip_member : append_zstd_frame);
}

void TextWriter::finish() {
  if (compression_ != Compression::kNone) submit_chunk();
  output_.work();
  file_.finish();
}

}  // namespace shiftwork
