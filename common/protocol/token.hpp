#pragma once

#include "common/crypto/crypto.hpp"
#include "common/transport/address.hpp"

namespace primeherd {

/// All that a worker needs to join.
struct Token {
  Address address;
  PublicKey coordinator{};
  /// The invite's CURVE secret key.
  Secret invite{};

  bool operator==(const Token&) const = default;
};

/// One word of letters, digits, `-` and `_`.
std::string to_string(const Token& token);

/// Finds the token in text that was pasted or mailed: in quotes, among other words, or broken over lines.
/// Throws InputError, which never quotes the text: most of it may be a real secret.
Token parse_token(std::string_view text);

/// The same for a file in any encoding, or for standard input if the name is "-". Nothing if there is no
/// such file. A refusal names the file.
std::optional<Token> read_token_file(const std::string& name);

}  // namespace primeherd
