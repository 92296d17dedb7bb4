// Links: herd_protocol
#include "common/protocol/token.hpp"

#include "common/numbers/input_error.hpp"
#include "common/system/text_file.hpp"
#include "tests/fuzz/require.hpp"

namespace primeherd {
namespace {

void check_round_trip(const Token& token) {
  const std::string word = to_string(token);
  const auto is_safe = [](unsigned char c) { return std::isalnum(c) != 0 || c == '-' || c == '_'; };
  require(std::all_of(word.begin(), word.end(), is_safe), "a token is one shell-safe word");
  require(parse_token(word) == token, "a token reads back");
  const std::string mailed = "> \"" + word.substr(0, 40) + "\r\n> " + word.substr(40) + "\"\nBye";
  require(parse_token(mailed) == token, "a token survives the mail");
}

void check(std::string_view text) try {
  check_round_trip(parse_token(decode_text(std::string(text))));
} catch (const InputError& error) {
  require_harmless_message(error.what());
}

/// Chance would never get past the checksum.
std::string with_checksum(const std::string& body) {
  return "ph1_" + to_base64(body + std::string(as_text(hash_of(body)).substr(0, 4)));
}

}  // namespace
}  // namespace primeherd

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  const std::string text(data, size);
  primeherd::check(text);
  primeherd::check(primeherd::with_checksum(text));
  primeherd::check(primeherd::with_checksum(std::string(2 * sizeof(primeherd::PublicKey), 'k') + text));
  return 0;
}
