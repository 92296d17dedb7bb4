#include "coordinator/server/disk_reserve.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>

#include "common/system/disk.hpp"

namespace primeherd {
namespace {

constexpr std::uint64_t kReserveUnit = 1 << 20;
/// One step of a deletion writes a page or so to the log for each of its thousand tasks.
constexpr std::uint64_t kLargestDeletionStep = 6 * kReserveUnit;
constexpr off_t kReserveStep = 64 << 10;
/// Large results stop with this much free, or with an eighth of a small disk.
constexpr std::uintmax_t kLowDiskBytes = 64 << 20;

/// 0 if it is missing.
std::uint64_t bytes_in(const Path& file) {
  std::error_code missing;
  const std::uintmax_t bytes = std::filesystem::file_size(file, missing);
  return missing ? 0 : bytes;
}

std::uintmax_t low_mark(const std::filesystem::space_info& disk) {
  return std::min(kLowDiskBytes, disk.capacity / 8);
}

}  // namespace

void DiskReserve::keep(Store::Size database) const {
  // The log can be reused only once it is moved into the database, which must grow for that.
  const std::uint64_t growth = database.bytes - std::min(database.bytes, bytes_in(directory_.database()));
  const std::uint64_t needed =
      growth + std::min(database.bytes - database.unused_bytes, kLargestDeletionStep);
  const auto wanted = static_cast<off_t>((1 + needed / kReserveUnit) * kReserveUnit);
  const Descriptor file(open(directory_.reserve().c_str(), O_RDWR | O_CREAT | O_CLOEXEC, S_IRUSR | S_IWUSR));
  struct stat status {};
  if (!file || fstat(file.get(), &status) != 0) return;
  if (status.st_size > wanted && ftruncate(file.get(), wanted) != 0) return;
  // In steps, since a request that cannot be met in full may get nothing.
  for (off_t size = status.st_size; size < wanted; size += kReserveStep) {
    if (posix_fallocate(file.get(), size, std::min(kReserveStep, wanted - size)) != 0) return;
  }
}

void DiskReserve::release() const {
  std::error_code missing;
  std::filesystem::resize_file(directory_.reserve(), 0, missing);
}

bool DiskReserve::is_disk_low(Store::Size database) const {
  std::error_code unknown;
  const std::filesystem::space_info disk = std::filesystem::space(directory_.root(), unknown);
  if (unknown || disk.capacity == 0) return false;
  return disk.available + database.unused_bytes < low_mark(disk);
}

bool DiskReserve::is_log_in_the_way() const {
  std::error_code unknown;
  const std::filesystem::space_info disk = std::filesystem::space(directory_.root(), unknown);
  return !unknown && bytes_in(directory_.database().concat("-wal")) > low_mark(disk) / 2;
}

void DiskReserve::release_if_disk_full() const {
  std::error_code missing;
  if (!std::filesystem::exists(directory_.reserve(), missing) || FileLock::is_held(directory_.writer_lock()))
    return;
  if (why_unwritable(directory_.root())) release();
}

}  // namespace primeherd
