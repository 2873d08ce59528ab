// What the text formats share: a block is bytes, which may be compressed on their way to the file.
#pragma once

#include "engine/emit/writers.h"
#include "engine/output/ordered_output.h"

namespace shiftwork {

struct TextBlock final : EncodedBlock {
  void clear() override {
    bytes.clear();
    saw_invalid_utf8 = false;
  }

  ByteBuffer bytes;
};

class TextWriter : public RecordWriter {
 public:
  TextWriter(OutputFile& file, const WriterOptions& options);

  std::unique_ptr<EncodedBlock> make_block() final { return std::make_unique<TextBlock>(); }
  void commit(EncodedBlock& block) override { put(static_cast<TextBlock&>(block).bytes); }
  void work() final;
  void finish() override;

 protected:
  // May take the bytes.
  void put(ByteBuffer& bytes);

 private:
  void submit_chunk();

  OutputFile& file_;
  OrderedOutput output_;
  PartFolder* parts_;
  Compression compression_;
  bool to_terminal_;
  ByteBuffer chunk_;  // awaiting compression
};

std::unique_ptr<RecordWriter> make_jsonl_writer(const WriterOptions& options, OutputFile& file);
std::unique_ptr<RecordWriter> make_delimited_writer(const WriterOptions& options, OutputFile& file);
// For kTree and kReductions.
std::unique_ptr<RecordWriter> make_derivation_writer(const WriterOptions& options, OutputFile& file);

}  // namespace shiftwork
