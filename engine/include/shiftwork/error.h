#pragma once

#include <cstdint>
#include <stdexcept>
#include <string>
#include <utility>

namespace shiftwork {

// What the libraries throw. A record that does not parse is no error: it is a reject.
class Error : public std::runtime_error {
 public:
  enum class Kind : uint8_t {
    kUsage,       // an option or argument makes no sense
    kGrammar,     // always a GrammarError
    kDamaged,     // a .lrt, .tok or compressed file is not what it claims to be
    kIo,          // the system refused a read or a write
    kClosedPipe,  // the reader of the output went away
    kLimit,       // a documented limit was passed
  };

  Error(Kind kind, const std::string& message) : std::runtime_error(message), kind_(kind) {}
  Kind kind() const { return kind_; }

 private:
  Kind kind_;
};

// A place in a grammar. Both count from 1; line 0 means the file as a whole.
struct SourceLocation {
  uint32_t line = 0;
  uint32_t column = 0;
};

// A fault in a grammar. what() reads "file:line:column: message".
class GrammarError : public Error {
 public:
  GrammarError(std::string file, SourceLocation where, std::string message, std::string source_line = {})
      : Error(Kind::kGrammar, describe(file, where, message)),
        file(std::move(file)),
        where(where),
        message(std::move(message)),
        source_line(std::move(source_line)) {}

  std::string file;
  SourceLocation where;
  std::string message;
  std::string source_line;  // the text of that line, for showing a caret

 private:
  static std::string describe(const std::string& file, SourceLocation where, const std::string& message) {
    if (where.line == 0) return file + ": " + message;
    return file + ":" + std::to_string(where.line) + ":" + std::to_string(where.column) + ": " + message;
  }
};

}  // namespace shiftwork
