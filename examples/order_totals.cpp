// Adds up orders in a format of its own. The build compiles orders.lr, so the program needs only the engine.
#include <shiftwork/parse.h>

#include <iostream>

int main(int argc, char** argv) try {
  if (argc != 3) throw std::invalid_argument("usage: order_totals TABLES ORDERS");

  shiftwork::ParseOptions options;
  options.on_batch = [](std::span<const shiftwork::Value> orders) {
    for (shiftwork::Value order : orders) {
      double total = 0;
      for (shiftwork::Value item : order["items"]) total += item["count"].as_float() * item["price"].as_float();
      std::cout << order["customer"].as_text() << " owes " << total << '\n';
    }
  };
  options.on_reject = [](const shiftwork::RejectedRecord& reject) {
    std::cerr << "line " << reject.line << ", column " << reject.column << ": " << reject.message << '\n';
  };
  return shiftwork::parse_file(shiftwork::Tables::load(argv[1]), argv[2], options).rejected == 0 ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
