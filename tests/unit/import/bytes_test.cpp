#include <unistd.h>
#include <zlib.h>

#include <filesystem>
#include <fstream>

#include "coordinator/checkpoints/import/gzip.hpp"
#include "tests/unit/import/outcome.hpp"

namespace primeherd {
namespace {

using namespace std::string_literals;

std::string encode(std::u32string_view text, int width, bool big_endian) {
  std::string bytes;
  for (const char32_t code : text) {
    for (int i = 0; i < width; ++i) bytes += static_cast<char>(code >> 8 * (big_endian ? width - 1 - i : i));
  }
  return bytes;
}

std::string gzip(std::string text) {
  z_stream stream{};
  REQUIRE(deflateInit2(&stream, 6, Z_DEFLATED, MAX_WBITS + 16, 8, Z_DEFAULT_STRATEGY) == Z_OK);
  std::string packed(deflateBound(&stream, text.size()), '\0');
  stream.next_in = reinterpret_cast<Bytef*>(text.data());
  stream.avail_in = static_cast<uInt>(text.size());
  stream.next_out = reinterpret_cast<Bytef*>(packed.data());
  stream.avail_out = static_cast<uInt>(packed.size());
  REQUIRE(deflate(&stream, Z_FINISH) == Z_STREAM_END);
  packed.resize(stream.total_out);
  deflateEnd(&stream);
  return packed;
}

TEST_CASE("UTF-16 and UTF-32 are read in both orders, with and without a mark") {
  const std::u32string text = U"x\tπ(x)\r\n10⁶\t78\u202f498\r\n10⁹\t50847534\r\n";
  for (const int width : {2, 4}) {
    for (const bool big_endian : {false, true}) {
      check_reads(encode(text, width, big_endian));
      check_reads(encode(U"\ufeff" + text, width, big_endian));
    }
  }
  check_refuses(encode(text, 2, false) + "1", 4, "cut short");
}

TEST_CASE("UTF-8 and Windows-1252 are read") {
  check_reads("\ufeff1e6,78498\n\ufeff1e9,50847534");
  check_reads(
      "Z\xe4hlung\n1\xd7"
      "10^6;78\xa0"
      "498\n1e9;50\x92"
      "847\x92"
      "534\n");
  check_reads("10\xb2\t25\n10\xb3\t168\n", "100=25 1000=168");
  check_reads("1e6\u00a0\u00a078\u00a0498\n1e9\u00a050847534\u200b\n");
  check_reads("1e6，７８４９８\n1e9，٥٠٨٤٧٥٣٤\n");
  check_refuses(
      "x;pi\n1e6;78\xca"
      "498\n",
      2, "'78?498', which is not a number");
}

TEST_CASE("any line end counts one line") {
  for (const char* end : {"\n", "\r\n", "\r", "\u2028", "\u0085"}) {
    const std::string text = fmt::format("x,pi{0}1e6,78498{0}{0}1e9,50847534{0}\x1a", end);
    check_reads(text);
    CHECK(read_table(text, {}).rows.at(1).line == 4);
  }
}

TEST_CASE("gzip is read, and refused when damaged") {
  const std::string packed = gzip("1e6 78498\n1e9 50847534\n");
  check_reads(packed);
  check_reads(packed + std::string(20, '\0'));
  check_reads(gzip("1e6 78498\n1e9 508") + gzip("47534\n"));
  for (std::size_t size = 2; size < packed.size(); ++size)
    check_refuses(packed.substr(0, size), 0, "cut short");
  std::string flipped = packed;
  flipped[flipped.size() - 6] ^= 1;
  check_refuses(flipped, 0, "damaged");
  check_refuses(packed + "1e10 455052511\n", 0, "other data");
  check_refuses(gzip(packed), 0, "twice");
}

TEST_CASE("the size limit applies after decompression, whatever the trailer says") {
  const std::string packed = gzip(std::string(100'000, '\n'));
  CHECK(importing::gunzip(packed, 100'000).size() == 100'000);
  CHECK_THROWS_AS(importing::gunzip(packed, 99'999), InputError);
  CHECK_THROWS_AS(importing::gunzip(packed + gzip("\n"), 100'000), InputError);
}

TEST_CASE("what is not text is named") {
  check_refuses("PK\x03\x04 sheet", 0, "save the sheet as CSV");
  check_refuses("BZh91AY", 0, "bzip2");
  check_refuses("1e6 78498\n1e9 508\0"s + "47534\n", 2, "binary");
}

TEST_CASE("files are read whole, or refused with the cause") {
  namespace fs = std::filesystem;
  const fs::path path = fs::temp_directory_path() / fmt::format("primeherd-import-{}", getpid());
  const auto read = [](const fs::path& file) -> std::string {
    try {
      return read_import_file(file);
    } catch (const InputError& error) {
      return error.what();
    }
  };
  CHECK(read(path).ends_with("No such file or directory"));
  CHECK(read(path.parent_path()).ends_with("Is a directory"));

  const std::string bytes = std::string(200'000, 'a') + "\0\r\n"s;
  std::ofstream(path, std::ios::binary) << bytes;
  CHECK((read(path) == bytes));
  CHECK(std::freopen(path.c_str(), "rb", stdin) != nullptr);
  CHECK((read("-") == bytes));

  fs::resize_file(path, kMaxImportBytes + 1);
  CHECK(read(path).ends_with("import it in parts"));
  fs::remove(path);
}

}  // namespace
}  // namespace primeherd
