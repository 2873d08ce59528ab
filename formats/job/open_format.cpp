#include "engine/api/contents.h"
#include "formats/csv/header.h"
#include "shiftwork/formats.h"

namespace shiftwork {
namespace {

void read_default_header(Input& input, const ParseOptions& options) {
  char delimiter = read_header(input, {}, [&](const std::string& message) {
    if (options.on_warning) options.on_warning(message);
  });
  if (delimiter == ',') return;
  if (std::optional<std::string> source = with_delimiter(input.tables->source, delimiter)) {
    input.tables = compile_format_text(*source, "csv");
  }
}

}  // namespace

Tables open_format(const std::string& format) {
  return Tables(std::make_shared<Tables::Contents>(Tables::Contents{load_format_tables(format), read_default_header}));
}

}  // namespace shiftwork
