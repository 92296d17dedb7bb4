#pragma once
// Between wire messages and domain types. Decoding validates, so nothing behind it needs to.

#include "common/tasks/encoding.hpp"
#include "common/tasks/work.hpp"

namespace primeherd {

namespace wire {
class Task;
class SignedResult;
}  // namespace wire

inline constexpr std::uint32_t kProtocolVersion = 1;
inline constexpr std::size_t kMaxMessageBytes = 4 << 20;
inline constexpr std::size_t kMaxNameBytes = 64;

void encode(const Assignment& assignment, wire::Task& task);
Assignment decode(const wire::Task& task);

void encode(const SignedClaim& claim, wire::SignedResult& result);
SignedClaim decode(const wire::SignedResult& result);

SignedClaim sign_claim(const Claim& claim, const SigningKey& key);
/// Checks the form, but neither the signature nor the values.
Claim decode_claim(const std::string& bytes);

}  // namespace primeherd
