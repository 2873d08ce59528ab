// Matches each line against the regex in the second argument, with PCRE2's JIT and its fast entry point.
// A line counts as a record if the first group took part, so other alternatives can read lines that continue one.
#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>

#include "bench/peers/peer.h"

int main(int argc, char** argv) {
  int file = peer::open_input(argc, argv);
  if (argc != 3) peer::fail("the second argument must be a regex");
  int error = 0;
  PCRE2_SIZE error_offset = 0;
  pcre2_code* regex = pcre2_compile(reinterpret_cast<PCRE2_SPTR>(argv[2]), PCRE2_ZERO_TERMINATED,
                                    PCRE2_ANCHORED | PCRE2_DOTALL, &error, &error_offset, nullptr);
  if (regex == nullptr || pcre2_jit_compile(regex, PCRE2_JIT_COMPLETE) != 0) peer::fail("cannot compile the regex");
  pcre2_match_data* spans = pcre2_match_data_create_from_pattern(regex, nullptr);
  const PCRE2_SIZE* offsets = pcre2_get_ovector_pointer(spans);

  peer::for_each_block(file, [&](std::string_view text) {
    while (!text.empty()) {
      size_t length = text.find('\n');
      if (pcre2_jit_match(regex, reinterpret_cast<PCRE2_SPTR>(text.data()), length, 0, 0, spans, nullptr) > 1 &&
          offsets[2] != PCRE2_UNSET) {
        ++peer::records;
      }
      text.remove_prefix(length + 1);
    }
  });
  return peer::print_count();
}
