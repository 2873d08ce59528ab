#include <fmt/format.h>

#if defined(SHIFTWORK_MIMALLOC)
#include <mimalloc.h>
#include <sys/mman.h>
#endif

#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <new>

#include "engine/base/did_you_mean.h"
#include "engine/output/output_file.h"
#include "shiftwork/error.h"
#include "tools/cli/command_line.h"
#include "tools/cli/grammar_options.h"
#include "tools/cli/help.h"
#include "tools/cli/huge_pages.h"
#include "tools/cli/terminal.h"

namespace shiftwork::cli {
namespace {

const Command& command_named(const std::string& name) {
  std::vector<std::string> names = {"help", "--help", "--version"};
  for (const Command& command : commands()) {
    if (command.name == name) return command;
    names.push_back(command.name);
  }
  std::string hint = did_you_mean(name, names);
  throw_usage(fmt::format("no command '{}'{}", name, hint.empty() ? "; 'shiftwork --help' lists them" : hint));
}

int run_command(const Command& command, std::vector<std::string> words) {
  std::unique_ptr<Arguments> arguments;
  try {
    arguments = read_command_line(command, std::move(words));
  } catch (const Error& error) {
    throw_usage(
        fmt::format("{}\nUsage: {}\nSee 'shiftwork {} --help'.", error.what(), synopsis(command), command.name));
  }
  if (arguments) return command.run(*arguments);
  print_result(command_help(command));
  return kExitOk;
}

int dispatch(const std::vector<std::string>& words) {
  if (words.empty()) {
    std::fputs(program_help().c_str(), stderr);
    return kExitError;
  }
  if (words[0] == "--version") {
    print_result("shiftwork " SHIFTWORK_VERSION "\n");
  } else if (words[0] == "help" || words[0] == "--help" || words[0] == "-h") {
    print_result(words.size() > 1 ? command_help(command_named(words[1])) : program_help());
  } else {
    return run_command(command_named(words[0]), {words.begin() + 1, words.end()});
  }
  return kExitOk;
}

void end_by_signal(int number) {
  remove_unfinished_outputs();
  std::signal(number, SIG_DFL);
  std::raise(number);
}

[[noreturn]] void end_out_of_memory() {
  remove_unfinished_outputs();
  std::fputs("shiftwork: error: out of memory\n", stderr);
  std::_Exit(kExitError);
}

void set_up_allocator() {
#if defined(SHIFTWORK_MIMALLOC)
  // mimalloc's operator new aborts where the standard one would throw, unless its error handler ends the program first.
  mi_register_error(
      [](int code, void*) {
        if (code == ENOMEM) end_out_of_memory();
      },
      nullptr);

  // Page faults are much of a short run, and most of a huge record. The option would first take the huge pages that
  // a host has set aside for other programs. It comes too late for the memory that this thread already has, which a
  // large block shows the place of.
  if (!host_reserves_huge_pages()) mi_option_enable(mi_option_large_os_pages);
  constexpr size_t kPage = 4 << 10, kLargeBlock = 12 << 20;
  void* block = mi_malloc_aligned(kLargeBlock, kPage);
  madvise(block, kLargeBlock, MADV_HUGEPAGE);
  mi_free(block);
#endif
}

void set_up_signals() {
  // A write that fails is then an error like any other.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  for (int number : {SIGINT, SIGTERM, SIGHUP}) {
    if (std::signal(number, end_by_signal) == SIG_IGN) std::signal(number, SIG_IGN);  // as under nohup
  }
}

}  // namespace
}  // namespace shiftwork::cli

int main(int argc, char** argv) {
  namespace cli = shiftwork::cli;
  cli::set_up_signals();
  cli::set_up_allocator();
  try {
    return cli::dispatch({argv + 1, argv + argc});
  } catch (const shiftwork::GrammarError& error) {
    cli::print_grammar_error(error);
  } catch (const shiftwork::Error& error) {
    if (error.kind() == shiftwork::Error::Kind::kClosedPipe) return cli::kExitOk;
    cli::print_error(error.what());
  } catch (const std::bad_alloc&) {
    cli::end_out_of_memory();
  } catch (const std::exception& error) {
    cli::print_error(error.what());
  }
  return cli::kExitError;
}
