#pragma once

#include <sys/stat.h>

#include "common/system/files.hpp"

namespace primeherd {

/// A file that takes its name only once it is whole and on the disk. Unless it is published, it leaves
/// nothing behind. Failures are thrown as std::system_error, and name the target.
class DraftFile {
 public:
  /// The umask applies to the mode.
  explicit DraftFile(Path target, mode_t mode = S_IRUSR | S_IWUSR);
  DraftFile(const DraftFile&) = delete;
  DraftFile& operator=(const DraftFile&) = delete;
  ~DraftFile();

  /// Absolute, for a library that opens it by itself.
  [[nodiscard]] const Path& path() const { return draft_; }
  void write(std::string_view bytes) const;
  void publish(IfPresent if_present = IfPresent::replace) const;

 private:
  void check(bool has_worked) const;

  Path target_;
  Path draft_;
  Descriptor file_;
};

}  // namespace primeherd
