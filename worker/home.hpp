#pragma once

#include <vector>

#include "common/protocol/token.hpp"
#include "common/system/files.hpp"
#include "common/tasks/work.hpp"

namespace primeherd {

/// A finished result that the coordinator has not acknowledged.
struct Spooled {
  LeaseId lease{};
  SignedClaim claim;
};

/// A worker's files: its key, the token that it last joined with, and the spool. Any number of processes, on
/// any number of machines, may share them: each file appears whole, and sending a result twice is harmless.
class Home {
 public:
  /// Creates the directory and the key on first use.
  explicit Home(Path directory);

  [[nodiscard]] const SigningKey& key() const { return key_; }

  [[nodiscard]] bool has_token() const { return std::filesystem::exists(directory_ / "token"); }
  [[nodiscard]] std::optional<Token> remembered_token() const;
  void remember(const Token& token) const;

  /// Each invite has its own spool, since a result is good only under the invite that leased it.
  void open_spool(const std::string& name);
  /// Throws if the result could not be made durable.
  void spool(const Spooled& result) const;
  void unspool(LeaseId lease) const;
  /// All that earlier runs left. A damaged file is removed, and its task is handed out again; one that cannot
  /// be read is left.
  [[nodiscard]] std::vector<Spooled> read_spool() const;

 private:
  [[nodiscard]] Path file_of(LeaseId lease) const;

  Path directory_;
  Path spool_;
  SigningKey key_;
};

}  // namespace primeherd
