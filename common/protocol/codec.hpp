#pragma once
// Between wire messages and domain types. Decoding validates, so nothing behind it needs to.

#include <stdexcept>

#include "common/tasks/work.hpp"

namespace primeherd {

namespace wire {
class Task;
class SignedResult;
}  // namespace wire

inline constexpr std::uint32_t kProtocolVersion = 1;
inline constexpr std::size_t kMaxMessageBytes = 4 << 20;
inline constexpr std::size_t kMaxNameBytes = 64;

/// A message that no program of this version would send.
class Malformed : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Reads a decimal field that holds at most 10^24 + 1.
u128 decode_number(const std::string& digits);

void encode(const Assignment& assignment, wire::Task& task);
Assignment decode(const wire::Task& task);

void encode(const SignedClaim& claim, wire::SignedResult& result);
SignedClaim decode(const wire::SignedResult& result);

SignedClaim sign_claim(const Claim& claim, const SigningKey& key);
/// Checks the form, but neither the signature nor the counts.
Claim decode_claim(const std::string& bytes);

}  // namespace primeherd
