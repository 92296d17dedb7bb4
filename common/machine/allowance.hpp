#pragma once

#include <algorithm>
#include <cstdint>
#include <filesystem>
#include <optional>

namespace primeherd {

inline constexpr unsigned kMaxThreads = 4096;

/// What this process may really use.
struct Allowance {
  unsigned threads = 1;
  std::uint64_t memory_bytes = 0;
  /// What `ulimit -v` and `ulimit -d` still leave, if either is set. Beyond it, allocations fail.
  std::optional<std::uint64_t> mappable_bytes;

  /// What a computation takes unless it is told otherwise.
  [[nodiscard]] unsigned default_threads() const { return std::min(threads, kMaxThreads); }
  [[nodiscard]] std::uint64_t default_memory(std::uint64_t least_bytes) const {
    return std::clamp(memory_bytes / 2, least_bytes, std::uint64_t{2} << 30);
  }
};

/// The least of what the machine, the affinity mask, every enclosing cgroup, the resource limits and Slurm
/// allow. The files of /proc and /sys are looked for under `root`.
Allowance allowance(const std::filesystem::path& root = "/");

}  // namespace primeherd
