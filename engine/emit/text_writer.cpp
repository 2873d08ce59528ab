#include "engine/emit/text_writer.h"

#include "engine/output/compress.h"
#include "engine/output/part_folder.h"
#include "engine/output/terminal_text.h"

namespace shiftwork {
namespace {

// Chunks are cut by output bytes alone, so that the file does not depend on blocks.
constexpr size_t kChunkSize = 1 << 20;

}  // namespace

TextWriter::TextWriter(OutputFile& file, const WriterOptions& options)
    : file_(file),
      output_(file),
      parts_(options.parts),
      compression_(options.compression),
      to_terminal_(file.is_terminal()) {}

void TextWriter::put(ByteBuffer& bytes) {
  if (parts_ != nullptr) return parts_->submit(bytes);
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

void TextWriter::work() { parts_ != nullptr ? parts_->work() : output_.work(); }

void TextWriter::finish() {
  if (compression_ != Compression::kNone) submit_chunk();
  work();
  file_.finish();
}

}  // namespace shiftwork
