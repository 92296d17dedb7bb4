#include "common/system/text_file.hpp"

#include "common/numbers/input_error.hpp"
#include "common/protocol/token.hpp"
#include "common/system/paths.hpp"
#include "tests/support/matchers.hpp"

namespace primeherd::testing {
namespace {

using namespace std::string_literals;

template <class Unit>
std::string bytes_of(const std::basic_string<Unit>& text, bool big_endian) {
  std::string bytes;
  for (const Unit unit : text) {
    for (std::size_t i = 0; i < sizeof unit; ++i) {
      bytes += static_cast<char>(unit >> 8 * (big_endian ? sizeof unit - 1 - i : i));
    }
  }
  return bytes;
}

TEST_CASE("every encoding and line end gives the same text") {
  const std::string text = "name = Zoë\n\n# 🐑\nthreads = 1\n";
  for (const bool big_endian : {false, true}) {
    for (const std::size_t mark : {0, 1}) {
      CHECK(decode_text(bytes_of(u"\ufeffname = Zoë\r\n\r\n# 🐑\r\nthreads = 1\r\n"s.substr(mark),
                                 big_endian)) == text);
      CHECK(decode_text(bytes_of(U"\ufeffname = Zoë\r\r# 🐑\rthreads = 1\r"s.substr(mark), big_endian)) ==
            text);
    }
  }
  CHECK(decode_text("\ufeffname = Zoë\r\n\r# 🐑\u2028\ufeffthreads = 1\n") == text);
  CHECK(lines_of(text) == std::vector<std::string_view>{"name = Zoë", "", "# 🐑", "threads = 1"});
  CHECK(decode_text(bytes_of(std::u16string(10'000, u'π') + u'\n', false).insert(0, "\xff\xfe")).size() ==
        20'001);
}

TEST_CASE("bytes of an old code page are kept, and what is not text is refused with its line") {
  CHECK(decode_text("/home/j\xf6rg\r\n") == "/home/j\xf6rg\n");
  CHECK(decode_text(bytes_of(std::u16string{0xfeff, 'a', 0xd800, 'b', 0xd800}, false)) == "a\ufffdb\ufffd");
  CHECK_THROWS_WITH(decode_text("one\rtwo\r\nth\0ree"s), mentions("line 3: this is binary"));
  CHECK_THROWS_WITH(decode_text(bytes_of(u"\ufeffa\nb"s, false) + "c"), mentions("line 2: the text ends in"));
}

TEST_CASE("a token is found however it was pasted or mailed") {
  const Token token{
      {"herd.example.org", 6161}, derive_secret({}, "coordinator"), derive_secret({}, "invite")};
  const std::string word = to_string(token);
  for (const std::string& text :
       {"\ufeff" + word, '"' + word + '"', "'" + word + "'", "“" + word + "”", "`" + word + "`.",
        "PRIMEHERD_JOIN=" + word, "It starts with ph1_:\n\n" + word + "\nRegards\nAnn", word + "\n" + word}) {
    CHECK(parse_token(text) == token);
  }
  for (const char* gap : {"\n", "\r\n", " ", "\n> ", "=\r\n", "\\\n  ", "\u200b", "\u00ad\n"}) {
    for (std::size_t at = 4; at < word.size(); ++at) {
      REQUIRE(parse_token(word.substr(0, at) + gap + word.substr(at) + "\nRegards") == token);
    }
  }

  Token other = token;
  other.address.port = 7000;
  CHECK_THROWS_WITH(parse_token(word + "\n" + to_string(other)), mentions("two different tokens"));
  CHECK_THROWS_WITH(parse_token('"' + word.substr(0, 72) + "\"\nRegards"), mentions("cut short"));
  CHECK_THROWS_WITH(parse_token("\"ph2_" + word.substr(4) + '"'), mentions("another version"));
  CHECK_THROWS_WITH(parse_token(" \r\n"), mentions("is empty"));
}

TEST_CASE("paths are expanded as a shell would") {
  setenv("HERD_TEST_DISK", "/scratch", 1);
  CHECK(expand_variables("$HERD_TEST_DISK/a${HERD_TEST_DISK}b") == "/scratch/a/scratchb");
  CHECK(expand_variables("a$/$1/${open$") == "a$/$1/${open$");
  unsetenv("HERD_TEST_DISK");
  CHECK_THROWS_WITH(expand_variables("$HERD_TEST_DISK/a"), mentions("HERD_TEST_DISK, which is not set"));
  CHECK(expand_home("~root/a") == "/root/a");
  CHECK(expand_home("a/~") == "a/~");
  CHECK(expand_home("~draft.csv") == "~draft.csv");
  CHECK_THROWS_AS(expand_home("~no-such-user/a"), InputError);
}

}  // namespace
}  // namespace primeherd::testing
