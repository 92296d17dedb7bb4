#include "common/protocol/token.hpp"

#include "common/numbers/input_error.hpp"
#include "common/system/text.hpp"

namespace primeherd {
namespace {

constexpr std::string_view kPrefix = "ph1_";
constexpr std::size_t kKeyBytes = sizeof(PublicKey);
constexpr std::size_t kChecksumBytes = 4;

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

}  // namespace

std::string to_string(const Token& token) {
  const std::string body =
      std::string(as_text(token.coordinator)).append(as_text(token.invite)).append(to_string(token.address));
  return std::string(kPrefix) + to_base64(body + checksum(body));
}

Token parse_token(std::string_view text) {
  text = trim(text);
  if (text.size() > 3 && text.starts_with("ph") && text[3] == '_' && !text.starts_with(kPrefix)) {
    throw InputError("the token is from another version of primeherd; install the coordinator's version");
  }
  if (!text.starts_with(kPrefix)) {
    throw InputError("that is not a token: one starts with ph1_ and comes from `primeherd invite NAME`");
  }
  const std::string bytes = from_base64(text.substr(kPrefix.size())).value_or("");
  const std::string_view body = std::string_view(bytes).substr(0, bytes.size() - kChecksumBytes);
  if (bytes.size() <= 2 * kKeyBytes + kChecksumBytes || !bytes.ends_with(checksum(body))) {
    throw InputError("the token is cut short or mistyped; copy the whole word again");
  }
  return {address_in(body.substr(2 * kKeyBytes)), *as_bytes<kKeyBytes>(body.substr(0, kKeyBytes)),
          *as_bytes<kKeyBytes>(body.substr(kKeyBytes, kKeyBytes))};
}

}  // namespace primeherd
