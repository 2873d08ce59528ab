#include "tests/support/files.h"

#include <sys/wait.h>

#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <sstream>
#include <stdexcept>

namespace shiftwork::test {

namespace fs = std::filesystem;

std::string read_file(const std::string& path) {
  std::ifstream in(path, std::ios::binary);
  if (!in) throw std::runtime_error("cannot read " + path);
  std::ostringstream content;
  content << in.rdbuf();
  return content.str();
}

void write_file(const std::string& path, std::string_view content) {
  std::ofstream out(path, std::ios::binary);
  if (!out.write(content.data(), content.size()).flush()) throw std::runtime_error("cannot write " + path);
}

void say_skipped(const std::string& reason) { std::printf("skipped: %s\n", reason.c_str()); }

std::optional<std::string> shared_path(const std::string& relative) {
  const char* folder = std::getenv("SHIFTWORK_SHARED");
  if (folder != nullptr && fs::exists(fs::path(folder) / relative)) return fs::absolute(fs::path(folder) / relative);
  say_skipped("SHIFTWORK_SHARED names no folder with " + relative);
  return std::nullopt;
}

TempDir::TempDir() : path_((fs::temp_directory_path() / "shiftwork-test-XXXXXX").string()) {
  if (mkdtemp(path_.data()) == nullptr) throw std::runtime_error("cannot create " + path_);
}

TempDir::~TempDir() {
  std::error_code ignored;
  fs::remove_all(path_, ignored);
}

std::string TempDir::write(const std::string& name, std::string_view content) const {
  write_file(*this / name, content);
  return *this / name;
}

Outcome shell(const std::string& command, std::string_view input) {
  TempDir dir;
  std::string programs = fs::read_symlink("/proc/self/exe").parent_path().string();
  std::string line = "cat '" + dir.write("in", input) + "' | PATH='" + programs + "':\"$PATH\" bash '" +
                     dir.write("script", command) + "' >'" + dir / "out" + "' 2>'" + dir / "err" + "'";
  int status = std::system(line.c_str());
  return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status), read_file(dir / "out"),
          read_file(dir / "err")};
}

}  // namespace shiftwork::test
