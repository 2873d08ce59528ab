#pragma once

#include <optional>

#include "engine/output/output_file.h"
#include "tools/cli/command.h"

namespace shiftwork::cli {

// The file that a flag such as --html names, if it was given. It is opened before the work, so a bad path fails early.
class ReportFile {
 public:
  ReportFile(const Arguments& arguments, std::string_view flag) {
    if (std::optional<std::string> path = arguments.text(flag)) file_.emplace(*path);
  }

  explicit operator bool() const { return file_.has_value(); }
  void write(std::string_view report) {
    file_->write(report);
    file_->finish();
  }

 private:
  std::optional<OutputFile> file_;
};

// "GRAMMAR on CORPUS", as typed.
inline std::string report_subject(const Arguments& arguments) {
  std::vector<std::string> files = arguments.all("CORPUS");
  std::string corpus = files.empty() ? "standard input" : files[0] + (files.size() > 1 ? " and more" : "");
  return arguments.all("GRAMMAR").at(0) + " on " + corpus;
}

inline Option corpus_option() {
  return {.names = "CORPUS", .help = "Text, token names or .tok files; default standard input", .repeated = true};
}

}  // namespace shiftwork::cli
