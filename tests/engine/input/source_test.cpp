#include <unistd.h>
#include <zstd.h>

#include <filesystem>
#include <future>
#include <random>

#include "engine/batch/cpu_count.h"
#include "engine/input/decoder.h"
#include "engine/input/open_source.h"
#include "engine/input/prepare.h"
#include "shiftwork/error.h"
#include "tests/support/catch.h"
#include "tests/support/files.h"

namespace shiftwork::test {
namespace {

std::string random_lines(size_t size) {
  std::mt19937 random(size);
  std::string text;
  while (text.size() < size) text += std::to_string(random()) + "\n";
  return text;
}

std::string gzipped(const std::string& text) { return shell("gzip -1", text).out; }

std::string zstd_frame(const std::string& text) {
  std::string frame(ZSTD_compressBound(text.size()), '\0');
  frame.resize(ZSTD_compress(frame.data(), frame.size(), text.data(), text.size(), 1));
  return frame;
}

struct Decoded {
  std::string text;
  std::optional<std::string> damage;
};

Decoded decoded(std::string stored, const std::string& encoding = "UTF-8") {
  Input input = prepare_input("input", memory_source(std::move(stored)), encoding);
  std::string text = read_bytes(*input.source, input.first_offset);
  return {text, input.source->damage()};
}

TEST_CASE("several members, frames and layers are one text") {
  const std::string text = random_lines(700'000), expected = text + "b\n";
  const std::string skippable("\x50\x2A\x4D\x18\x01\0\0\0x", 9);
  for (const std::string& stored : {gzipped(text) + gzipped("") + gzipped("b\n") + std::string(9, '\0'),
                                    skippable + zstd_frame(text) + zstd_frame("b\n"), gzipped(zstd_frame(expected))}) {
    Decoded result = decoded(stored);
    CHECK((result.text == expected));
    CHECK(!result.damage);
  }
}

TEST_CASE("a gzip header may span two reads") {
  std::string member = gzipped("b\n");
  member[3] = 8;  // a file name follows
  member.insert(10, std::string("name") + '\0');
  for (size_t split = 1; split < member.size(); ++split) {
    std::string stored = member;
    stored.resize((128 << 10) - split);
    CHECK(decoded(stored + member).text == "b\nb\n");
  }
}

TEST_CASE("cut or damaged compressed input gives a prefix and says so") {
  const std::string text = random_lines(600'000);
  for (const std::string& stored : {gzipped(text), zstd_frame(text)}) {
    for (size_t size : {size_t{5}, stored.size() / 2, stored.size() - 1}) {
      Decoded result = decoded(stored.substr(0, size));
      CHECK(text.starts_with(result.text));
      CHECK(result.text.size() >= size - 5);
      CHECK(result.damage.value_or("").ends_with("truncated"));
    }
    Decoded trailed = decoded(stored + "more than a header's worth");
    CHECK((trailed.text == text));
    CHECK(trailed.damage);
  }
  std::string wrong_sum = gzipped(text);
  wrong_sum[wrong_sum.size() - 6] ^= 1;
  CHECK(decoded(wrong_sum).damage == "the gzip data is damaged");
}

TEST_CASE("transcoding") {
  std::string utf16 = "\xFF\xFE", utf8;
  for (int i = 0; i < 100'000; ++i) {
    utf16.append("a\0\x3D\xD8\x00\xDE", 6);
    utf8 += "a😀";
  }
  CHECK((decoded(utf16, "LATIN1").text == utf8));
  CHECK(decoded(std::string("\0a\0b\0\n", 6)).text == "ab\n");
  CHECK(decoded(std::string("\xFF\xFE\x00\xD8z\0z", 7)).text == "\xFFz\xFF");
  CHECK(decoded("\x80\x81z", encoding_named("windows-1252")).text == "€\x81z");
  const std::string with_nuls = std::string(301, '\0') + "a\n";
  CHECK(decoded(with_nuls).text == with_nuls);
  CHECK_THROWS_AS(encoding_named(""), Error);
}

TEST_CASE("a lone CR ends lines only where the head has no LF") {
  auto lone_cr = [](std::string text) { return prepare_input("", memory_source(std::move(text))).lone_cr; };
  CHECK(lone_cr("a\rb\r"));
  CHECK(!lone_cr("a\r" + std::string(60'000, 'b') + "\n"));
  CHECK(lone_cr("a\r" + std::string(70'000, 'b') + "\n"));
}

TEST_CASE("a stream serves several readers, and forgets what is released") {
  const std::string text = random_lines(3'000'000);
  std::shared_ptr<Source> source = decompressed(memory_source(zstd_frame(text)), "");
  auto read_some = [&](size_t first) {
    bool same = true;
    for (size_t at = first; at < text.size(); at += 200'002)
      same &= read_bytes(*source, at, 100'001) == text.substr(at, 100'001);
    return same;
  };
  std::future<bool> other = std::async(std::launch::async, read_some, 100'001);
  CHECK(read_some(0));
  CHECK(other.get());
  source->release(2'000'000);
  CHECK(read_bytes(*source, 2'000'000, 9) == text.substr(2'000'000, 9));
  CHECK_THROWS_AS(read_bytes(*source, 0, 1), Source::Released);
  CHECK(source->length_up_to(UINT64_MAX) == text.size());
}

TEST_CASE("closing wakes a reader of a silent pipe") {
  int ends[2];
  REQUIRE(pipe(ends) == 0);
  std::string start = zstd_frame(std::string(1000, 'a')).substr(0, 16);
  REQUIRE(write(ends[1], start.data(), start.size()) == 16);
  std::shared_ptr<Source> source = stream_source(make_decompressor(open_source("/dev/fd/" + std::to_string(ends[0]))));
  std::future<std::string> reader = std::async(std::launch::async, [&] { return read_bytes(*source); });
  CHECK(reader.wait_for(std::chrono::milliseconds(20)) == std::future_status::timeout);
  source->close();
  CHECK(reader.get().empty());
  CHECK(!source->damage());
  close(ends[0]);
  close(ends[1]);
}

TEST_CASE("the tightest cgroup quota counts") {
  TempDir dir;
  std::filesystem::create_directories(dir / "a/b");
  std::filesystem::create_directories(dir / "cpu");
  dir.write("a/cpu.max", "250000 100000\n");
  dir.write("a/b/cpu.max", "max 100000\n");
  dir.write("cpu/cpu.cfs_quota_us", "50000\n");
  dir.write("cpu/cpu.cfs_period_us", "100000\n");
  CHECK(cgroup_cpu_quota(dir.write("v2", "0::/a/b\n"), dir.path()) == 3U);
  CHECK(cgroup_cpu_quota(dir.write("v1", "3:cpuset:/\n2:cpu,cpuacct:/x\n"), dir.path()) == 1U);
  CHECK(!cgroup_cpu_quota(dir.write("none", "0::/\n"), dir.path()));
}

}  // namespace
}  // namespace shiftwork::test
