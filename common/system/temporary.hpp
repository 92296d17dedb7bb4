#pragma once

#include "common/system/files.hpp"

namespace primeherd {

/// `$TMPDIR`, or /tmp.
Path temporary_directory();

/// Text that waits until it may be printed: the first `memory_bytes` in memory, and the rest in a
/// nameless file in the temporary directory.
class HeldText {
 public:
  explicit HeldText(std::size_t memory_bytes = 4 << 20) : memory_bytes_(memory_bytes) {}

  /// Throws if the file cannot be written.
  void add(std::string_view text);
  /// Hands over all that was added, in pieces that may end anywhere. Call it once.
  void replay(const std::function<void(std::string_view)>& sink) const;

 private:
  void check(bool has_worked) const;

  std::size_t memory_bytes_;
  std::string start_;
  Descriptor rest_;
};

}  // namespace primeherd
