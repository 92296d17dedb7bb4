#pragma once
// Between a ledger's lines and domain types. What reads throws BadLedger or Malformed.

#include "coordinator/ledger/statement.hpp"
#include "proto/ledger.pb.h"

namespace primeherd {

/// The newest that can be read. What version 1 can say is written as that, so that every release reads it.
inline constexpr std::uint32_t kLedgerVersion = 2;
/// Twice the largest message, so that any result fits in base 64.
inline constexpr std::size_t kMaxLedgerLineBytes = 8 << 20;
/// Every version starts with this.
inline constexpr std::string_view kLedgerStart = "{\"header\":";

/// Lines include their line end.
std::string to_line(const ledger::Line& line);
ledger::Line parse_line(std::string_view text);

std::string header_line(const Statement& statement);
/// Also checks that its parts fit together.
Statement parse_header_line(std::string_view text);

/// `body` is the hash of all the bytes before the seal.
std::string seal_line(const Hash& body, const SigningKey& key);
bool is_seal_line(std::string_view text);
/// Nothing signs this line itself, so only one spelling of it passes.
void check_seal_line(std::string_view text, const Hash& body, const PublicKey& key);

PublicKey decode_key(const std::string& hex);

}  // namespace primeherd
