// A file that appears under its name only when it is complete.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>

namespace shiftwork {

// Devices, FIFOs and open descriptors (/dev/stdout) are written directly. A symbolic link is followed, and a file
// that is replaced keeps its permissions and access list. Everything throws Error: kClosedPipe for EPIPE, else kIo with
// the cause.
class OutputFile {
 public:
  // "-" is standard output.
  explicit OutputFile(std::string path);
  // Without finish(), nothing is left behind and an existing file is untouched.
  ~OutputFile();
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;

  // Appends, unbuffered. One thread at a time.
  void write(std::string_view bytes);

  // Whether write_at() may be used in place of write(), by several threads at once.
  bool positional() const { return !target_.empty(); }
  void write_at(uint64_t offset, std::string_view bytes);

  // Empties a positional() file.
  void truncate();

  bool is_terminal() const;
  // Closes it, which is where some file systems report a failed write. It does not appear yet.
  void seal();
  // Seals the file and gives it its name.
  void finish();
  // While it is held, finish() does nothing, so that more can still fail before the file appears.
  void hold(bool held) { held_ = held; }

 private:
  void open_unnamed(unsigned mode);
  void take_temporary_name(const std::function<bool(const char*)>& create);
  void forget_temporary();
  [[noreturn]] void fail(const char* verb) const;

  std::string path_;       // as given, for messages
  std::string target_;     // the name to take, with links followed; empty where the file is written directly
  std::string temporary_;  // its name once it is sealed, or where the file system has no unnamed files
  int descriptor_ = -1;
  bool held_ = false, damaged_ = false;
};

// For a signal handler that is about to end the process: removes the temporary files of unfinished outputs.
void remove_unfinished_outputs() noexcept;

}  // namespace shiftwork
