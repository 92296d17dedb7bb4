#include "common/crypto/crypto.hpp"

#include <sodium.h>

#include <stdexcept>

namespace primeherd {
namespace {

constexpr int kBase64 = sodium_base64_VARIANT_URLSAFE_NO_PADDING;

void start_sodium() {
  static const int status = sodium_init();  // 1 if libzmq was first
  if (status < 0) throw std::runtime_error("libsodium cannot start");
}

const unsigned char* raw(std::string_view bytes) {
  return reinterpret_cast<const unsigned char*>(bytes.data());
}
unsigned char* writable(std::string& bytes) { return reinterpret_cast<unsigned char*>(bytes.data()); }

}  // namespace

Secret random_secret() {
  start_sodium();
  Secret secret{};
  randombytes_buf(secret.data(), secret.size());
  return secret;
}

std::uint64_t random_number() {
  // Drawn in blocks: the coordinator wants two for every result, and each draw is a system call.
  thread_local std::array<std::uint64_t, 32> block{};
  thread_local std::size_t left = 0;
  if (left == 0) {
    start_sodium();
    randombytes_buf(block.data(), sizeof block);
    left = block.size();
  }
  return block[--left];
}

Secret derive_secret(const Secret& parent, std::string_view purpose) {
  start_sodium();
  Secret child{};
  crypto_generichash(child.data(), child.size(), raw(purpose), purpose.size(), parent.data(), parent.size());
  return child;
}

PublicKey transport_key_of(const Secret& secret) {
  start_sodium();
  PublicKey key{};
  crypto_scalarmult_base(key.data(), secret.data());
  return key;
}

SigningKey::SigningKey(const Secret& seed) {
  start_sodium();
  crypto_sign_seed_keypair(public_key_.data(), expanded_.data(), seed.data());
}

Signature SigningKey::sign(std::string_view message) const {
  Signature signature{};
  crypto_sign_detached(signature.data(), nullptr, raw(message), message.size(), expanded_.data());
  return signature;
}

bool is_signed_by(const PublicKey& key, std::string_view message, const Signature& signature) {
  start_sodium();
  return crypto_sign_verify_detached(signature.data(), raw(message), message.size(), key.data()) == 0;
}

Hash hash_of(std::string_view bytes) {
  Hasher hasher;
  hasher.add(bytes);
  return hasher.hash();
}

struct Hasher::State {
  crypto_generichash_state blake;
};

Hasher::Hasher() : state_(std::make_unique<State>()) {
  start_sodium();
  crypto_generichash_init(&state_->blake, nullptr, 0, sizeof(Hash));
}

Hasher::~Hasher() = default;

void Hasher::add(std::string_view bytes) {
  crypto_generichash_update(&state_->blake, raw(bytes), bytes.size());
}

Hash Hasher::hash() const {
  State copy = *state_;  // finishing destroys the state
  Hash result{};
  crypto_generichash_final(&copy.blake, result.data(), result.size());
  return result;
}

std::string fingerprint(const PublicKey& key) { return to_hex(as_text(hash_of(as_text(key))).substr(0, 16)); }

std::string to_hex(std::string_view bytes) {
  std::string text(bytes.size() * 2 + 1, '\0');
  sodium_bin2hex(text.data(), text.size(), raw(bytes), bytes.size());
  text.pop_back();
  return text;
}

std::optional<std::string> from_hex(std::string_view text) {
  std::string bytes(text.size() / 2, '\0');
  if (sodium_hex2bin(writable(bytes), bytes.size(), text.data(), text.size(), nullptr, nullptr, nullptr) !=
      0) {
    return std::nullopt;
  }
  return bytes;
}

std::string to_base64(std::string_view bytes) {
  std::string text(sodium_base64_encoded_len(bytes.size(), kBase64), '\0');
  sodium_bin2base64(text.data(), text.size(), raw(bytes), bytes.size(), kBase64);
  text.pop_back();
  return text;
}

std::optional<std::string> from_base64(std::string_view text) {
  std::string bytes(text.size(), '\0');
  std::size_t size = 0;
  if (sodium_base642bin(writable(bytes), bytes.size(), text.data(), text.size(), nullptr, &size, nullptr,
                        kBase64) != 0) {
    return std::nullopt;
  }
  bytes.resize(size);
  return bytes;
}

}  // namespace primeherd
