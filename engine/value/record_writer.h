// How the batch driver hands records to an output. Workers encode blocks side by side and in any order, and some
// blocks are thrown away; the rest are committed one at a time in input order.
#pragma once

#include <memory>
#include <span>
#include <string>

#include "engine/value/record.h"

namespace shiftwork {

// One block's output. The driver makes a few and reuses them.
struct EncodedBlock {
  virtual ~EncodedBlock() = default;
  virtual void clear() = 0;

  bool saw_invalid_utf8 = false;
};

// One worker's encoder.
class RecordEncoder {
 public:
  virtual ~RecordEncoder() = default;
  // Called once or more per block. The records are valid during the call only.
  virtual void encode(std::span<const Record> records, EncodedBlock& block) = 0;
};

// The parts of a Shape that a writer reads. With none, its encoder is never called.
struct RecordNeeds {
  bool nodes = false;
  bool runs = false;
  bool derivation = false;
  std::span<const std::string> only_paths;  // if there are any, nodes that none leads through may be left out

  bool any() const { return nodes || runs || derivation; }
};

class RecordWriter {
 public:
  virtual ~RecordWriter() = default;

  virtual RecordNeeds needs(const RecordType& type) const = 0;
  virtual std::unique_ptr<RecordEncoder> make_encoder() = 0;
  virtual std::unique_ptr<EncodedBlock> make_block() = 0;

  // Serial and in order, so it should be brief: it may take the block's buffers and leave work for work().
  virtual void commit(EncodedBlock& block) = 0;
  // Does what commits left to do. Workers call it side by side, after their commits and before their next block.
  virtual void work() {}
  // Called by the writer's owner after the run. Without it, no output appears under a file's name.
  virtual void finish() = 0;
};

}  // namespace shiftwork
