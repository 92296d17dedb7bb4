#pragma once

#include "common/system/files.hpp"

namespace primeherd {

/// The names within the coordinator's state directory.
class StateDirectory {
 public:
  explicit StateDirectory(Path root) : root_(std::move(root)) {}

  /// Creates it if need be. Throws unless it can be written to.
  void prepare() const {
    prepare_state_directory(root_);
    prepare_state_directory(run());
    std::filesystem::permissions(run(), std::filesystem::perms::owner_all);
  }

  [[nodiscard]] const Path& root() const { return root_; }
  [[nodiscard]] Path database() const { return root_ / "primeherd.db"; }
  /// It holds nothing but room: see DiskReserve.
  [[nodiscard]] Path reserve() const { return root_ / "reserve"; }
  /// The key and the spool of the local workers.
  [[nodiscard]] Path local_home() const { return root_ / "house"; }
  /// Held by whichever process writes the database.
  [[nodiscard]] Path writer_lock() const { return run() / "writer.lock"; }
  /// Held by `serve`. Any other writer steps aside when it is taken.
  [[nodiscard]] Path serve_lock() const { return run() / "serve.lock"; }
  [[nodiscard]] Path control_socket() const { return run() / "control"; }
  [[nodiscard]] Path work_socket() const { return run() / "work"; }

 private:
  /// For the owner alone: whoever can reach these sockets is trusted.
  [[nodiscard]] Path run() const { return root_ / "run"; }

  Path root_;
};

}  // namespace primeherd
