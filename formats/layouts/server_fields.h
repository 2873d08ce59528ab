// What the layouts of nginx and Apache have in common.
#pragma once

#include "formats/layouts/layout.h"

namespace shiftwork {

constexpr std::string_view kServerTime = "%d/%b/%Y:%T %z";

// `words` has spaces between them.
bool is_among(std::string_view word, std::string_view words);

LayoutField server_field(std::string_view name, std::string_view type = {});
LayoutField server_text(std::string_view name, LayoutField::Content content);
LayoutField server_time(std::string_view name, std::string_view format);
void add_server_field(Layout& layout, LayoutField field);
// Takes the character of literal text at `at`, which may be escaped as in the server's configuration. Returns its end.
size_t add_server_literal(Layout& layout, size_t at);
// Says what each field matches, now that the text around it is known. `unescape` is for values in quotes.
void settle_server_fields(Layout& layout, std::string_view unescape = R"(unescape(backslash, "\"\\"))");

// The offset of the quote that closes the one at `at`, or npos.
size_t closing_quote(std::string_view text, size_t at);

}  // namespace shiftwork
