// Files for tests, which run from the root of the checkout.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace shiftwork::test {

std::string read_file(const std::string& path);
void write_file(const std::string& path, std::string_view content);

// Says what a test could not do here, in the form that tools/check lists.
void say_skipped(const std::string& reason);

// The path of `relative` in the optional folder that SHIFTWORK_SHARED names. Where it is absent, says so.
std::optional<std::string> shared_path(const std::string& relative);

// A fresh folder, removed with its content.
class TempDir {
 public:
  TempDir();
  ~TempDir();
  TempDir(const TempDir&) = delete;
  TempDir& operator=(const TempDir&) = delete;

  const std::string& path() const { return path_; }
  std::string operator/(const std::string& name) const { return path_ + "/" + name; }
  // Returns the new file's path.
  std::string write(const std::string& name, std::string_view content) const;

 private:
  std::string path_;
};

struct Outcome {
  int status;  // 128 + N after signal N
  std::string out, err;
};

// Runs a bash command line with the built programs first on PATH and `input` piped in.
Outcome shell(const std::string& command, std::string_view input = {});

}  // namespace shiftwork::test
