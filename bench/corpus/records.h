// Each function appends one record. Those of JSON leave out what ends it, so that it can stand in an array.
#pragma once

#include "bench/corpus/writer.h"

namespace corpus {

void access_line(Writer& out);
void damaged_access_line(Writer& out);
void url_path(Writer& out);
void agent_of(Writer& out, uint64_t client);

void order_row(Writer& out);
void irregular_row(Writer& out);

void script_line(Writer& out);
void expression_line(Writer& out);
void arithmetic_line(Writer& out);
void sql_statement(Writer& out);

void json_event(Writer& out);
void json_status(Writer& out);
void xml_page(Writer& out);
void xml_document(Writer& out);

}  // namespace corpus
