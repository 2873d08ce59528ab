#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <csignal>
#include <filesystem>
#include <thread>

#include "engine/output/ordered_output.h"
#include "shiftwork/error.h"
#include "tests/support/catch.h"
#include "tests/support/files.h"

namespace shiftwork::test {
namespace {

namespace fs = std::filesystem;

size_t entries_in(const TempDir& folder) { return std::distance(fs::directory_iterator(folder.path()), {}); }

void write_whole(const std::string& path, std::string_view bytes) {
  OutputFile file(path);
  file.write(bytes);
  file.finish();
}

Error failure_writing(const std::string& path) {
  try {
    write_whole(path, "x");
  } catch (const Error& error) {
    return error;
  }
  return {Error::Kind::kUsage, "no failure"};
}

// Threads take turns to submit and then work, as a run's workers do. Returns what the file should hold.
std::string write_from_threads(OutputFile& file) {
  OrderedOutput output(file);
  std::mutex turn;
  std::string expected;
  auto worker = [&] {
    for (int i = 0; i < 200; ++i) {
      std::unique_lock lock(turn);
      std::string text = std::to_string(expected.size()) + std::string(i % 7 * 100, ' ');
      expected += text;
      ByteBuffer bytes;
      bytes.append(text);
      OrderedOutput::Job copy = [](std::string_view submitted, ByteBuffer& out) { out.append(submitted); };
      output.submit(bytes, i % 3 == 0 ? copy : nullptr);
      lock.unlock();
      output.work();
    }
  };
  std::thread first(worker), second(worker), third(worker);
  for (std::thread* thread : {&first, &second, &third}) thread->join();
  output.work();
  file.finish();
  return expected;
}

}  // namespace

TEST_CASE("an unfinished output leaves the old file and nothing else") {
  TempDir folder;
  std::string path = folder.write("out", "old");
  {
    OutputFile replacing(path), fresh(folder / "fresh");
    replacing.write("new");
    CHECK(read_file(path) == "old");
    CHECK_FALSE(fs::exists(folder / "fresh"));
  }
  CHECK(read_file(path) == "old");
  CHECK(entries_in(folder) == 1);
}

TEST_CASE("a replaced file keeps its permissions, and links stay links") {
  TempDir folder;
  std::string path = folder.write("out", "older");
  fs::permissions(path, fs::perms(0660));
  fs::create_symlink("out", folder / "link");
  fs::create_symlink("absent", folder / "dangling");
  write_whole(folder / "link", "new");
  write_whole(folder / "dangling", "made");
  CHECK(read_file(path) == "new");
  CHECK(read_file(folder / "absent") == "made");
  CHECK(fs::status(path).permissions() == fs::perms(0660));
  CHECK(fs::is_symlink(folder / "link"));
  CHECK(entries_in(folder) == 4);
}

TEST_CASE("an open descriptor is written where it stands") {
  TempDir folder;
  int descriptor = open(folder.write("log", "one ").c_str(), O_WRONLY | O_APPEND);
  write_whole("/dev/fd/" + std::to_string(descriptor), "two");
  close(descriptor);
  CHECK(read_file(folder / "log") == "one two");
}

TEST_CASE("failures name their cause") {
  TempDir folder;
  auto says = [](const std::string& path, const std::string& cause) {
    return failure_writing(path).what() == "cannot write " + path + ": " + cause;
  };
  CHECK(says("/dev/full", "No space left on device"));
  CHECK(says(folder / "absent/out", "No such file or directory"));
  CHECK(says(folder.path(), "Is a directory"));

  int ends[2];
  REQUIRE(pipe(ends) == 0);
  close(ends[0]);
  auto previous = std::signal(SIGPIPE, SIG_IGN);
  CHECK(failure_writing("/dev/fd/" + std::to_string(ends[1])).kind() == Error::Kind::kClosedPipe);
  std::signal(SIGPIPE, previous);
  close(ends[1]);
}

TEST_CASE("pieces reach a file in the order of their submission") {
  TempDir folder;
  OutputFile file(folder / "out");
  std::string expected = write_from_threads(file);
  CHECK((read_file(folder / "out") == expected));
}

TEST_CASE("pieces reach a FIFO in the order of their submission") {
  TempDir folder;
  REQUIRE(mkfifo((folder / "fifo").c_str(), 0600) == 0);
  std::string received;
  std::thread reader([&] { received = read_file(folder / "fifo"); });
  OutputFile file(folder / "fifo");
  std::string expected = write_from_threads(file);
  reader.join();
  CHECK((received == expected));
  CHECK(fs::is_fifo(folder / "fifo"));
}

TEST_CASE("after a failed write, the output never looks complete") {
  OutputFile file("/dev/full");
  OrderedOutput output(file);
  ByteBuffer bytes;
  bytes.append("x");
  output.submit(bytes);
  CHECK_THROWS_AS(output.work(), Error);
  CHECK_THROWS_AS(output.work(), Error);
}

}  // namespace shiftwork::test
