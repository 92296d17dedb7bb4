#pragma once

#include <filesystem>
#include <optional>

#include "common/system/descriptor.hpp"

namespace primeherd {

using Path = std::filesystem::path;

/// `$XDG_STATE_HOME/primeherd`, or the same under `~/.local/state`.
Path default_state_directory();

/// Creates the directory, for its owner alone, if it is missing. Throws unless it can be written to.
void prepare_state_directory(const Path& directory);

/// Nothing if there is no such file. Throws on any other failure, and past `limit` bytes.
std::optional<std::string> read_file(const Path& path, std::size_t limit);

enum class IfPresent { replace, keep };

/// Writes a file for its owner alone. After a crash it is either whole or as it was before.
void write_file_durably(const Path& path, std::string_view bytes, IfPresent if_present = IfPresent::replace);

/// An exclusive lock that ends with its holder, however that ends.
class FileLock {
 public:
  /// Nothing if another holds it, in this process or another.
  static std::optional<FileLock> try_acquire(const Path& path);
  static bool is_held(const Path& path);
  /// The process that took it last. Nothing if it could not say so, as on a full disk.
  static std::optional<int> holder(const Path& path);

 private:
  explicit FileLock(Descriptor file) : file_(std::move(file)) {}
  Descriptor file_;
};

}  // namespace primeherd
