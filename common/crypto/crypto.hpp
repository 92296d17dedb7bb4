#pragma once
// All use of libsodium.

#include <array>
#include <cstdint>
#include <cstring>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

namespace primeherd {

template <std::size_t N>
using Bytes = std::array<unsigned char, N>;

using Secret = Bytes<32>;
using PublicKey = Bytes<32>;
using Signature = Bytes<64>;
/// BLAKE2b.
using Hash = Bytes<32>;

template <std::size_t N>
std::string_view as_text(const Bytes<N>& bytes) {
  return {reinterpret_cast<const char*>(bytes.data()), N};
}

/// Nothing unless the text has exactly N bytes.
template <std::size_t N>
std::optional<Bytes<N>> as_bytes(std::string_view text) {
  if (text.size() != N) return std::nullopt;
  Bytes<N> bytes{};
  std::memcpy(bytes.data(), text.data(), N);
  return bytes;
}

Secret random_secret();
std::uint64_t random_number();

/// Independent secrets from one: each purpose gives another.
Secret derive_secret(const Secret& parent, std::string_view purpose);

/// The CURVE public key of a secret one.
PublicKey transport_key_of(const Secret& secret);

/// Ed25519.
class SigningKey {
 public:
  explicit SigningKey(const Secret& seed);

  [[nodiscard]] const PublicKey& public_key() const { return public_key_; }
  [[nodiscard]] Signature sign(std::string_view message) const;

 private:
  PublicKey public_key_{};
  Bytes<64> expanded_{};
};

bool is_signed_by(const PublicKey& key, std::string_view message, const Signature& signature);

Hash hash_of(std::string_view bytes);

/// The hash of all the pieces, joined.
class Hasher {
 public:
  Hasher();
  ~Hasher();

  void add(std::string_view bytes);
  [[nodiscard]] Hash hash() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// A key for people to compare: the first 16 bytes of its hash, in hexadecimal.
std::string fingerprint(const PublicKey& key);

std::string to_hex(std::string_view bytes);
std::optional<std::string> from_hex(std::string_view text);

/// The URL-safe alphabet, without padding.
std::string to_base64(std::string_view bytes);
std::optional<std::string> from_base64(std::string_view text);

}  // namespace primeherd
