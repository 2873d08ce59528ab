// Sentences of the grammars that Bison is compared on. `depth` bounds the nesting that is still to come.
#include "bench/corpus/records.h"

namespace corpus {
namespace {

// Between `least` and `most` items.
template <class Item>
Writer& separated(Writer& out, uint64_t least, uint64_t most, std::initializer_list<std::string_view> separators,
                  Item item) {
  for (uint64_t left = out.between(least, most); left > 0; --left) {
    item();
    if (left > 1) out.one_of(separators);
  }
  return out;
}

Writer& script_expression(Writer& out, int depth);

Writer& script_name(Writer& out) { return out.one_of({"A", "B", "N", "X"}).number(out.below(10)); }

Writer& script_arguments(Writer& out, int depth) {
  return separated(out, 0, 3, {","}, [&] { script_expression(out, depth - 1); });
}

Writer& script_place(Writer& out, int depth) {
  script_name(out);
  while (out.percent(15)) script_name(out.put("."));
  return depth > 0 && out.percent(10) ? script_expression(out.put("["), depth - 1).put("]") : out;
}

Writer& script_operand(Writer& out, int depth) {
  if (out.percent(5)) out.put("-");
  uint64_t kind = out.below(depth > 0 ? 100 : 80);
  if (kind < 50) return script_place(out, depth);
  if (kind < 70) return out.number(out.skewed(7));
  if (kind < 80) return out.one_of({"true", "false", "nil", "'a'", "''"});
  if (kind < 90) return script_arguments(script_place(out, depth).put("("), depth).put(")");
  if (kind < 97) return script_expression(out.put("("), depth - 1).put(")");
  return script_arguments(out.put("["), depth).put("]");
}

void script_range(Writer& out, int depth) {
  script_operand(out, depth);
  while (out.percent(30)) script_operand(out.one_of({"+", "+", "-", "*", "*", "/", "%", "^"}), depth);
  if (out.percent(3)) script_operand(out.put(".."), depth);
}

Writer& script_expression(Writer& out, int depth) {
  script_range(out.put(out.percent(4) ? "not " : ""), depth);
  if (out.percent(20)) script_range(out.one_of({"==", "!=", "<", "<=", ">", ">="}), depth);
  return out.percent(12) ? script_expression(out.one_of({" and ", " or ", "??"}), depth) : out;
}

Writer& script_block(Writer& out, int depth) {
  return separated(out, 1, 2, {";"}, [&] {
    uint64_t kind = out.below(depth > 0 ? 100 : 75);
    if (kind < 35) {
      script_expression(script_place(out, 1).put(":="), 2);
    } else if (kind < 50) {
      script_expression(script_name(out.put("let ")).put("="), 2);
    } else if (kind < 67) {
      script_arguments(script_place(out, 1).put("("), 2).put(")");
    } else if (kind < 75) {
      script_expression(out.put("return "), 2);
    } else if (kind < 90) {
      script_block(script_expression(out.put("if "), 1).put(" then "), depth - 1);
      (out.percent(35) ? script_block(out.put(" else "), depth - 1) : out).put(" end");
    } else {
      kind < 95 ? out.put("while ") : script_name(out.put("for ")).put(" in ");
      script_block(script_expression(out, 1).put(" do "), depth - 1).put(" end");
    }
  });
}

Writer& c_expression(Writer& out, int depth) {
  return separated(out, 1, 3, {" + ", " + ", " - ", " * ", " / ", " < ", " == ", " && ", " || ", " & ", " << "}, [&] {
    if (out.percent(8)) out.one_of({"-", "!", "*"});
    uint64_t kind = out.below(depth > 0 ? 100 : 65);
    kind < 20 ? out.number(out.skewed(10)) : out.word_for(out.skewed(6));
    if (kind >= 55 && kind < 65) out.put(".").word_for(out.skewed(6));
    if (kind >= 65 && kind < 75) c_expression(out.put("["), depth - 1).put("]");
    if (kind >= 75 && kind < 88) c_expression(out.put(" * ("), depth - 1).put(")");
    if (kind >= 88) separated(out.put("("), 1, 3, {", "}, [&] { c_expression(out, depth - 1); }).put(")");
  });
}

void arithmetic(Writer& out, int depth) {
  if (depth == 0 || (depth < 4 && out.percent(30))) {
    out.one_of({"", "", "", "-"}).number(1 + out.skewed(6));
    return;
  }
  // Only a number divides, so that no sentence divides by zero.
  bool bracketed = out.percent(30), divides = out.percent(12);
  arithmetic(out.put(bracketed ? "(" : ""), depth - 1);
  arithmetic(divides ? out.put(" / ") : out.one_of({" + ", " + ", " - ", " - ", " * "}), divides ? 0 : depth - 1);
  out.put(bracketed ? ")" : "");
}

// The ending keeps a word from being a keyword.
Writer& sql_name(Writer& out) { return out.word_for(out.skewed(8)).one_of({"_id", "_name", "_at", "_no"}); }

Writer& sql_column(Writer& out) { return sql_name(out.one_of({"", "", "", "t1.", "t2."})); }

Writer& sql_constant(Writer& out) {
  return out.percent(55) ? out.number(out.skewed(16)) : out.put("'").words(3).put("'");
}

Writer& sql_select(Writer& out, int depth);

Writer& sql_condition(Writer& out, int depth) {
  return separated(out, 1, 2, {" AND ", " AND ", " OR "}, [&] {
    uint64_t kind = out.below(depth > 0 ? 100 : 88);
    sql_column(out);
    if (kind < 70) sql_constant(out.one_of({" = ", " = ", " > ", " <= ", " <> ", " LIKE "}));
    if (kind >= 70 && kind < 76) out.one_of({" IS NULL", " IS NOT NULL"});
    if (kind >= 76 && kind < 82) sql_constant(sql_constant(out.put(" BETWEEN ")).put(" AND "));
    if (kind >= 82 && kind < 88) separated(out.put(" IN ("), 1, 5, {", "}, [&] { sql_constant(out); }).put(")");
    if (kind >= 88) sql_select(out.one_of({" IN (", " NOT IN (", " > ("}), depth - 1).put(")");
  });
}

Writer& sql_select(Writer& out, int depth) {
  separated(out.put(out.percent(8) ? "SELECT DISTINCT " : "SELECT "), 1, 4, {", "}, [&] {
    out.percent(25) ? sql_column(out.one_of({"count(", "max(", "sum(", "avg("})).put(")") : sql_column(out);
    if (out.percent(10)) sql_name(out.put(" AS "));
  });
  sql_name(out.put(" FROM "));
  if (out.percent(35)) {
    sql_name(out.one_of({" AS t1 JOIN ", " t1 LEFT JOIN "})).put(" AS t2 ON ");
    sql_column(sql_column(out).put(" = "));
  }
  if (out.percent(65)) sql_condition(out.put(" WHERE "), depth);
  if (out.percent(25)) sql_column(out.put(" GROUP BY ")).put(out.percent(30) ? " HAVING count(*) > 1" : "");
  if (out.percent(25)) sql_column(out.put(" ORDER BY ")).one_of({"", " DESC", " DESC LIMIT 10"});
  return out;
}

}  // namespace

void script_line(Writer& out) { script_block(out, 2).put("\n"); }

void expression_line(Writer& out) {
  if (out.percent(40)) out.word_for(out.skewed(6)).put(" = ");
  c_expression(out, 3);
  if (out.percent(10)) c_expression(c_expression(out.put(" ? "), 1).put(" : "), 1);
  out.put("\n");
}

void arithmetic_line(Writer& out) {
  arithmetic(out, 4);
  out.put("\n");
}

void sql_statement(Writer& out) { sql_select(out, 2).put(";\n"); }

}  // namespace corpus
