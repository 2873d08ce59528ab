// Lines of output as a folder of numbered files.
//
// Writes to one file take its lock in the kernel, so one file binds at a few cores. Here each part has a queue, and
// a worker writes to any part that nobody else is writing. While the writes keep up, little is queued. When they do
// not, the queues reach into further parts, and so more workers write at once.
#pragma once

#include <condition_variable>
#include <deque>
#include <exception>
#include <mutex>
#include <vector>

#include "engine/base/byte_buffer.h"
#include "engine/output/output_file.h"

namespace shiftwork {

class PartFolder {
 public:
  struct Layout {
    std::string folder;  // with its last slash
    std::string prefix = "part-", extension;
    bool has_header = false;        // the first row, which every part repeats
    bool has_quoted_lines = false;  // a line end between double quotes ends no row
    uint64_t part_size = 32 << 20;  // a part ends with the row that reaches it, so cuts depend on the output alone
    unsigned threads = 1;
  };

  // Makes the folder if it is missing, and the first part. Everything throws Error.
  explicit PartFolder(Layout layout);
  // Without finish(), the folder stays as it was.
  ~PartFolder();

  // For an output that cannot be cut. It appears with finish().
  OutputFile& first_file() { return parts_.front().file; }
  // Whether finish() would replace or remove a file of this name in the folder.
  bool owns_name(std::string_view name) const;

  // Takes whole rows. One thread at a time.
  void submit(ByteBuffer& bytes);
  // As OrderedOutput::work().
  void work();
  // Gives the parts their names, and removes those of an earlier run that had more.
  void finish();

 private:
  struct Part {
    explicit Part(const std::string& path) : file(path) { file.hold(true); }

    OutputFile file;
    std::deque<ByteBuffer> queue;
    uint64_t size = 0, written = 0;
    bool busy = false;
  };
  using Lock = std::unique_lock<std::mutex>;

  std::string path_of(size_t number) const;
  size_t end_of_row(std::string_view rows, size_t inside) const;
  void enqueue(ByteBuffer& bytes);
  void enqueue_copy(std::string_view bytes);
  bool write_some(Lock& lock);

  Layout layout_;
  bool made_folder_ = false;
  std::string header_;
  std::mutex mutex_;  // for all below; never held while writing
  std::condition_variable progress_;
  std::deque<Part> parts_;
  size_t first_unwritten_ = 0;
  uint64_t queued_bytes_ = 0;
  std::vector<ByteBuffer> spares_;
  std::exception_ptr failure_;
};

}  // namespace shiftwork
