#include "tests/tools/inputs/cases.h"

namespace shiftwork::test {
namespace {

TEST_CASE("sql: what WITH names is no table, as far as the name is in force") {
  check_cases({{"sql --select tables",
                "WITH r AS (SELECT * FROM orders) SELECT * FROM r;\n"
                "WITH r AS (SELECT * FROM orders) SELECT * FROM s;\n"
                "with \"Orders\" as (select * from orders), b as (select * from ORDERS) select * from b, x.b;\n"
                "with recursive r as (select 1 from t union select 2 from r) select * from r;\n"
                "select * from r, (with r as (select 1) select * from r) a, r;\n",
                "{'tables':['orders']} {'tables':['orders','s']} {'tables':['orders','x.b']} {'tables':['t']} "
                "{'tables':['r','r']}"}});
}

TEST_CASE("sql: durations, and statements of other kinds") {
  check_cases({
      {"sql --select tables",
       "select 1 days, day from day where d < cast('2002-03-22' as date) + 30 days - interval 2 months;",
       "{'tables':['day']}"},
      {"sql --select tables", "INSERT INTO t VALUES (1,'a;');\nselect 1 from u;", "{'tables':['u']}",
       "1:1: rejected: only SELECT", 1},
      {"sql", "with a as (select 1) delete from t;", "", "only SELECT", 1},
  });
}

TEST_CASE("%local names what exists") {
  TempDir dir;
  check_cases({{dir.write("field.lr", "%local x s s\n%% s : x='a' ;"), "", "", "has no array x", 2},
               {dir.write("symbol.lr", "%local x t s\n%% s : x='a'+ ;"), "", "", "no rule defines t", 2}});
}

}  // namespace
}  // namespace shiftwork::test
