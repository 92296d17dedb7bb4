#pragma once

#include "common/crypto/crypto.hpp"

namespace primeherd {

/// The coordinator's keys. All follow from the seed in the database, so a backup holds them, and inviting a
/// name again gives the same token. The purposes are part of the stored format.
class Identity {
 public:
  explicit Identity(const Secret& seed) : seed_(seed), transport_key_(transport_key_of(transport_secret())) {}

  [[nodiscard]] Secret transport_secret() const { return derive_secret(seed_, "transport"); }
  /// What tokens and results call this coordinator.
  [[nodiscard]] const PublicKey& transport_key() const { return transport_key_; }
  [[nodiscard]] SigningKey ledger_key() const { return SigningKey(derive_secret(seed_, "ledger")); }
  [[nodiscard]] Secret invite_secret(const std::string& name) const {
    return derive_secret(seed_, "invite " + name);
  }

 private:
  Secret seed_;
  PublicKey transport_key_;
};

}  // namespace primeherd
