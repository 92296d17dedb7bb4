#include "common/protocol/token.hpp"

#include <algorithm>

#include "common/numbers/input_error.hpp"
#include "common/system/text_file.hpp"

namespace primeherd {
namespace {

constexpr std::string_view kPrefix = "ph1_";
constexpr std::size_t kKeyBytes = sizeof(PublicKey);
constexpr std::size_t kChecksumBytes = 4;
/// Longer than a token with the longest host name.
constexpr std::size_t kMaxTokenLength = 512;
/// Room for a whole mail.
constexpr std::size_t kMaxFileBytes = 1 << 16;

std::string checksum(std::string_view body) {
  return std::string(as_text(hash_of(body)).substr(0, kChecksumBytes));
}

Address address_in(std::string_view text) {
  try {
    return parse_address(text);
  } catch (const InputError&) {
    throw InputError("the token holds no usable address; ask for another");
  }
}

bool is_token_character(char c) {
  return (c >= '0' && c <= '9') || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '-' || c == '_';
}

/// Takes a token from `text`, which starts just after the prefix. Words are joined, without whatever a mail
/// program put between them, until the checksum holds. Takes nothing if it never does.
std::optional<Token> take_token(std::string_view& text) {
  std::string joined;
  for (auto start = text.begin(); start != text.end() && joined.size() < kMaxTokenLength;) {
    const auto end = std::find_if_not(start, text.end(), is_token_character);
    const std::string bytes = from_base64(joined.append(start, end)).value_or("");
    const std::string_view body = std::string_view(bytes).substr(0, bytes.size() - kChecksumBytes);
    if (bytes.size() > 2 * kKeyBytes + kChecksumBytes && bytes.ends_with(checksum(body))) {
      text = {end, text.end()};
      return Token{address_in(body.substr(2 * kKeyBytes)), *as_bytes<kKeyBytes>(body.substr(0, kKeyBytes)),
                   *as_bytes<kKeyBytes>(body.substr(kKeyBytes, kKeyBytes))};
    }
    start = std::find_if(end, text.end(), is_token_character);
  }
  return std::nullopt;
}

/// Why the text, in which no whole token was found, has none.
const char* lack_in(std::string_view text) {
  if (trim_pasted(text).empty()) return "the token is empty; get one from `primeherd invite NAME`";
  if (text.find(kPrefix) != std::string_view::npos) {
    return "the token is cut short or mistyped; copy the whole word again";
  }
  const std::string_view word(std::find_if(text.begin(), text.end(), is_token_character), text.end());
  if (word.size() > 3 && word.starts_with("ph") && word[2] >= '0' && word[2] <= '9' && word[3] == '_') {
    return "the token is from another version of primeherd; install the coordinator's version";
  }
  return "that is not a token: one starts with ph1_ and comes from `primeherd invite NAME`";
}

}  // namespace

std::string to_string(const Token& token) {
  const std::string body =
      std::string(as_text(token.coordinator)).append(as_text(token.invite)).append(to_string(token.address));
  return std::string(kPrefix) + to_base64(body + checksum(body));
}

Token parse_token(std::string_view text) {
  std::optional<Token> found;
  std::string_view rest = text;
  for (auto at = rest.find(kPrefix); at != std::string_view::npos; at = rest.find(kPrefix)) {
    rest.remove_prefix(at + kPrefix.size());
    const std::optional<Token> token = take_token(rest);
    if (found && token && token != found) throw InputError("there are two different tokens; keep only one");
    if (token) found = token;
  }
  if (!found) throw InputError(lack_in(text));
  return *found;
}

std::optional<Token> read_token_file(const std::string& name) {
  std::optional<std::string> bytes = read_file_or_input(name, kMaxFileBytes);
  if (!bytes) return std::nullopt;
  try {
    return parse_token(decode_text(std::move(*bytes)));
  } catch (const InputError& error) {
    if (name == "-") throw;
    throw InputError(name + ": " + error.what());
  }
}

}  // namespace primeherd
