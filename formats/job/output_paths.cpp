#include "formats/job/output_paths.h"

#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <filesystem>

#include "shiftwork/error.h"

namespace shiftwork {
namespace {

// Equal for two names of one regular file, or of one that is yet to be made. Devices and pipes have none.
std::optional<std::string> file_identity(const std::string& path, int standard_descriptor) {
  struct stat status {};
  if ((path == "-" ? fstat(standard_descriptor, &status) : stat(path.c_str(), &status)) == 0) {
    if (!S_ISREG(status.st_mode)) return std::nullopt;
    return fmt::format("{}:{}", status.st_dev, status.st_ino);
  }
  std::error_code fault;
  std::string resolved = std::filesystem::weakly_canonical(std::filesystem::absolute(path, fault), fault);
  return fault ? path : resolved;
}

// Writes to an open descriptor follow one another, where two files of one name would replace one another.
bool is_descriptor(const std::string& path) { return path == "-" || path.starts_with("/dev/"); }

// A name must not promise a compression that the file will lack.
void check_extension(std::string_view flag, const std::string& path, bool compresses) {
  std::string extension = std::filesystem::path(path).extension();
  bool known = extension == ".gz" || extension == ".zst";
  if (known ? compresses : extension != ".bz2" && extension != ".xz" && extension != ".zip") return;
  throw Error(Error::Kind::kUsage,
              fmt::format("{} {}: only the -o of parse is compressed, and only as .gz or .zst", flag, path));
}

}  // namespace

void check_output_paths(const std::vector<OutputPath>& paths, const std::vector<std::string>& inputs) {
  struct Output {
    std::string description, path, identity;
  };
  std::vector<Output> outputs;
  for (const auto& [flag, typed, compresses] : paths) {
    if (typed == "") throw Error(Error::Kind::kUsage, fmt::format("{} needs a file name", flag));
    check_extension(flag, typed.value_or(""), compresses);
    std::optional<std::string> identity = file_identity(typed.value_or("-"), STDOUT_FILENO);
    if (!identity) continue;
    Output output{typed ? fmt::format("{} {}", flag, *typed) : "standard output", typed.value_or("-"), *identity};
    for (const Output& other : outputs) {
      if (other.identity != output.identity || (is_descriptor(other.path) && is_descriptor(output.path))) continue;
      throw Error(Error::Kind::kUsage,
                  fmt::format("{} and {} are the same file", other.description, output.description));
    }
    outputs.push_back(std::move(output));
  }
  for (size_t i = 0; i < inputs.size() && !outputs.empty(); ++i) {
    std::optional<std::string> identity = file_identity(inputs[i], STDIN_FILENO);
    for (const Output& output : outputs) {
      if (identity != output.identity) continue;
      throw Error(Error::Kind::kUsage, fmt::format("{} would overwrite the input {}", output.description, inputs[i]));
    }
  }
}

}  // namespace shiftwork
