#include "engine/api/contents.h"
#include "formats/csv/header.h"
#include "shiftwork/formats.h"

namespace shiftwork {
namespace {

void read_default_header(Input& input, const ParseOptions& options) {
  DialectTables tables(input.tables, "csv", {});
  read_header(input, {}, tables, [&](const std::string& message) {
    if (options.on_warning) options.on_warning(message);
  });
}

}  // namespace

Tables open_format(const std::string& format) {
  return Tables(std::make_shared<Tables::Contents>(Tables::Contents{load_format_tables(format), read_default_header}));
}

}  // namespace shiftwork
