// What the command says to people. Messages go to standard error, and may quote any input safely.
#pragma once

#include <string>
#include <string_view>

namespace shiftwork::cli {

// Spells control characters and bytes that are not UTF-8 as \xNN. Line feeds stay where `keep_lines` says so.
std::string printable(std::string_view text, bool keep_lines = false);

// Writes a command's result to standard output. Throws Error.
void print_result(std::string_view text);

void print_error(std::string_view message);
void print_warning(std::string_view message);
void print_note(std::string_view message);
// "place: label: message"
void print_fault(std::string_view place, std::string_view label, std::string_view message);
// Shows the part of `line` around the byte `index`, with a caret under it.
void print_caret(std::string_view line, size_t index);

bool messages_reach_terminal();
// A line that the next message or status replaces. An empty one clears it.
void show_status(std::string_view line);

}  // namespace shiftwork::cli
