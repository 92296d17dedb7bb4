#pragma once

#include <memory>
#include <optional>

#include "common/crypto/crypto.hpp"
#include "common/transport/address.hpp"
#include "coordinator/server/state_directory.hpp"

namespace primeherd {

/// The setting that holds the address at which `serve` last listened.
inline constexpr const char* kListenSetting = "listen";

struct ServerOptions {
  /// With an address this is `serve`: it takes volunteers, and logs events. Without, it is a passing
  /// command's stand-in, which ends by itself when `serve` starts.
  std::optional<Address> listen;
  /// In place of the policy's usual one.
  std::optional<Seconds> lease_time;
};

/// The one writer of the database. It applies what arrives to the scheduler in batches, commits, and then
/// replies.
class Server {
 public:
  /// Takes the directory's writer lock, opens the database and binds the sockets. Throws if it cannot.
  Server(const StateDirectory& directory, FileLock writer_lock, const ServerOptions& options);
  ~Server();

  /// Where it listens, with the port that was chosen. Only with `options.listen`.
  [[nodiscard]] Address address() const;
  [[nodiscard]] PublicKey transport_key() const;
  [[nodiscard]] std::string ledger_fingerprint() const;

  /// Returns when `stop` is raised. Neither a full disk nor a job that throws ends it; a damaged database
  /// does.
  void run(const Flag& stop);

 private:
  class Loop;
  std::unique_ptr<Loop> loop_;
};

}  // namespace primeherd
