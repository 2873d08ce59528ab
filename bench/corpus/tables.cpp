#include "bench/corpus/records.h"

namespace corpus {

void order_row(Writer& out) {
  out.number(10'000'000 + out.records).put(",").number(1 + out.below(2'000'000)).now(",%Y-%m-%d %T,");
  if (out.percent(90)) out.now("%Y-%m-%d", out.skewed(5));
  uint64_t product = scramble(out.skewed(18));
  out.put(",SKU-").number(product % 1'000'000, 6).put(",").number(1 + out.skewed(6)).put(",").price().put(",");
  out.one_of({"US", "US", "US", "DE", "GB", "FR", "JP", "BR", "IN", "CA", "NL", "SE"}).put(",");
  out.one_of({"paid", "paid", "shipped", "shipped", "delivered", "returned", "cancelled"}).put(",");
  if (out.percent(15)) {
    out.put("\"").words(4).one_of({", ", ", ", ", ", " \"\"rush\"\" "}).words(5).put("\"");
  } else if (out.percent(80)) {
    out.words(8);
  }
  out.put("\n");
}

// Any cell may be empty or quoted, or hold quotes or line breaks.
void irregular_row(Writer& out) {
  for (int column = 0; column < 8; ++column) {
    uint64_t kind = out.below(4);
    if (kind == 1) out.number(out.skewed(24));
    if (kind == 2) out.words(4);
    if (kind == 3) out.put("\"").words(3).one_of({" ", " ", ", ", "\"\"", "\n"}).words(3).put("\"");
    out.put(column < 7 ? "," : "\n");
  }
}

}  // namespace corpus
