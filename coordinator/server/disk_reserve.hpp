#pragma once

#include "coordinator/server/state_directory.hpp"
#include "coordinator/store/store.hpp"

namespace primeherd {

/// Room on the state's disk that is held back in a file, so that jobs can still be paused, cancelled and
/// deleted when all else is full. For the writer. Nothing here throws: a reserve that cannot be had is only
/// smaller.
class DiskReserve {
 public:
  explicit DiskReserve(StateDirectory directory) : directory_(std::move(directory)) {}

  /// Brings it to the size that this database needs, or as near as the disk allows.
  void keep(Store::Size database) const;
  void release() const;
  /// Whether so little room is left that jobs with large results should wait.
  [[nodiscard]] bool is_disk_low(Store::Size database) const;
  /// Whether the database's log, which is usually left to grow, would soon use up the room on a low disk.
  [[nodiscard]] bool is_log_in_the_way() const;

  /// For a command that frees room, before it opens the state: with no writer running, even that needs some.
  void release_if_disk_full() const;

 private:
  StateDirectory directory_;
};

}  // namespace primeherd
