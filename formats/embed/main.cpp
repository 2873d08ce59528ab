// embed_formats OUTPUT GRAMMAR...: compiles the built-in grammars, and writes the C++ that defines builtin_formats().
#include <fmt/format.h>

#include <cstdio>
#include <filesystem>
#include <span>

#include "engine/input/open_source.h"
#include "engine/output/output_file.h"
#include "engine/store/table_file.h"
#include "tablegen/compile/compile.h"
#include "tablegen/reader/reader.h"

namespace shiftwork {
namespace {

std::string string_view_literal(std::string_view bytes) {
  constexpr size_t kBytesPerLine = 64;
  std::string literal = "{\"";
  for (size_t i = 0; i < bytes.size(); ++i) {
    if (i > 0 && i % kBytesPerLine == 0) literal += "\"\n\"";
    literal += fmt::format("\\{:o}", static_cast<uint8_t>(bytes[i]));
  }
  return fmt::format("{}\", {}}}", literal, bytes.size());
}

std::string format_entry(const std::string& path) {
  std::string name = std::filesystem::path(path).parent_path().filename();
  std::string source = read_bytes(*open_source(path));
  if (!source.starts_with("// ")) throw GrammarError(path, {1, 1}, "the first line must be a '// ' description");
  std::string description = source.substr(3, source.find('\n') - 3);
  std::string tables = save_tables(compile_grammar(read_lr_grammar(source, path)));
  return fmt::format("{{\"{}\",\n{},\n{},\n{}}},\n", name, string_view_literal(description),
                     string_view_literal(source), string_view_literal(tables));
}

void embed(const std::string& output, std::span<char*> grammars) {
  std::string code = R"(#include "formats/builtin/builtin.h"
std::span<const shiftwork::BuiltinFormat> shiftwork::builtin_formats() {
static constexpr BuiltinFormat kFormats[] = {
)";
  for (const char* path : grammars) code += format_entry(path);
  code += "};\nreturn kFormats;\n}\n";
  // A file left as it is need not be compiled again.
  if (std::filesystem::exists(output) && read_bytes(*open_source(output)) == code) return;
  OutputFile file(output);
  file.write(code);
  file.finish();
}

}  // namespace
}  // namespace shiftwork

int main(int argc, char** argv) {
  try {
    if (argc < 3) throw std::invalid_argument("usage: embed_formats OUTPUT GRAMMAR...");
    shiftwork::embed(argv[1], {argv + 2, argv + argc});
    return 0;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
  }
}
