#include "common/machine/allowance.hpp"

#include <pthread.h>
#include <sched.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <fstream>
#include <locale>

namespace primeherd {
namespace {

using Path = std::filesystem::path;

constexpr std::uint64_t kUnlimited = UINT64_MAX;

/// The positive number that is word `index` of a file; limits that are absent read "max" or "-1".
std::uint64_t number_in(const Path& path, int index = 0) {
  std::ifstream file(path);
  file.imbue(std::locale::classic());  // the program's own may take a blank for a separator of thousands
  std::int64_t value = 0;
  while (index-- >= 0) file >> value;
  return file && value > 0 ? value : kUnlimited;
}

std::uint64_t number_in_environment(const char* name) {
  const char* text = std::getenv(name);
  const long value = text == nullptr ? 0 : std::strtol(text, nullptr, 10);
  return value > 0 && value < (1L << 30) ? value : kUnlimited;
}

std::uint64_t cores_of_quota(std::uint64_t quota, std::uint64_t period) {
  return quota == kUnlimited || period == kUnlimited ? kUnlimited : (quota + period - 1) / period;
}

/// Where the hierarchy of these controllers is mounted; nothing if it sets no limit that matters here.
/// Version 2 names no controller. Version 1 has a dozen hierarchies, which would slow every start.
std::optional<Path> mount_point(const Path& mounts, const std::string& controllers) {
  if (controllers.empty()) return mounts;
  const auto lists = [](const std::string& list, const std::string& controller) {
    return ("," + list + ",").find("," + controller + ",") != std::string::npos;
  };
  const std::string wanted = lists(controllers, "cpu") ? "cpu" : "memory";
  if (!lists(controllers, wanted)) return std::nullopt;
  std::error_code absent;
  if (std::filesystem::exists(mounts / controllers, absent)) return mounts / controllers;
  // The directory may name them in another order: RHEL 7 lists cpuacct,cpu and mounts cpu,cpuacct.
  for (const auto& entry : std::filesystem::directory_iterator(mounts, absent)) {
    if (lists(entry.path().filename(), wanted)) return entry.path();
  }
  return std::nullopt;
}

/// Visits each cgroup that may limit this process, of either version, and all above it.
template <typename Visit>
void for_each_cgroup(const Path& root, Visit visit) {
  std::ifstream memberships(root / "proc/self/cgroup");
  std::string hierarchy, controllers, group;
  while (std::getline(memberships, hierarchy, ':') && std::getline(memberships, controllers, ':') &&
         std::getline(memberships, group)) {
    std::optional<Path> directory = mount_point(root / "sys/fs/cgroup", controllers);
    if (!directory) continue;
    visit(*directory);
    for (const Path& part : Path(group).relative_path()) visit(*directory /= part);
  }
}

/// What a resource limit leaves beyond the pages that are word `statm_index` of /proc/self/statm.
std::uint64_t room_under(int resource, int statm_index, const Path& root) {
  rlimit limit{};
  if (getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) return kUnlimited;
  const std::uint64_t pages = number_in(root / "proc/self/statm", statm_index);
  const std::uint64_t used = pages == kUnlimited ? 0 : pages * sysconf(_SC_PAGESIZE);
  return limit.rlim_cur - std::min<std::uint64_t>(used, limit.rlim_cur);
}

std::uint64_t thread_stack_bytes() {
  pthread_attr_t defaults;
  std::size_t bytes = 0;
  pthread_attr_init(&defaults);
  pthread_attr_getstacksize(&defaults, &bytes);
  pthread_attr_destroy(&defaults);
  return bytes;
}

/// `ulimit -v` and `-d` count memory that is only reserved: both a thread's whole stack, and the first also
/// the heap that glibc sets aside for each thread. Threads get a third of the room, as the default budget
/// takes half.
void apply_resource_limits(Allowance& allowed, const Path& root) {
  constexpr std::uint64_t kThreadHeapBytes = 64 << 20;
  const auto apply = [&](std::uint64_t room, std::uint64_t heap_bytes) {
    if (room == kUnlimited) return;
    allowed.mappable_bytes = std::min(allowed.mappable_bytes.value_or(room), room);
    allowed.memory_bytes = std::min(allowed.memory_bytes, room);
    const std::uint64_t threads = room / 3 / (thread_stack_bytes() + heap_bytes);
    allowed.threads = static_cast<unsigned>(std::clamp<std::uint64_t>(threads, 1, allowed.threads));
  };
  apply(room_under(RLIMIT_AS, 0, root), kThreadHeapBytes);
  apply(room_under(RLIMIT_DATA, 5, root), 0);
}

}  // namespace

Allowance allowance(const Path& root) {
  std::array<cpu_set_t, 8> mask{};  // one set holds only 1024 processors
  const bool has_mask = sched_getaffinity(0, sizeof mask, mask.data()) == 0;
  std::uint64_t threads = has_mask ? CPU_COUNT_S(sizeof mask, mask.data()) : sysconf(_SC_NPROCESSORS_ONLN);
  std::uint64_t memory = sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE);

  for_each_cgroup(root, [&](const Path& group) {
    threads = std::min(
        {threads, cores_of_quota(number_in(group / "cpu.max"), number_in(group / "cpu.max", 1)),
         cores_of_quota(number_in(group / "cpu.cfs_quota_us"), number_in(group / "cpu.cfs_period_us"))});
    memory = std::min({memory, number_in(group / "memory.max"), number_in(group / "memory.high"),
                       number_in(group / "memory.limit_in_bytes")});
  });

  threads = std::clamp<std::uint64_t>(number_in_environment("SLURM_CPUS_PER_TASK"), 1, threads);
  if (const auto mebibytes = number_in_environment("SLURM_MEM_PER_NODE"); mebibytes != kUnlimited) {
    memory = std::min(memory, mebibytes << 20);
  }
  if (const auto mebibytes = number_in_environment("SLURM_MEM_PER_CPU"); mebibytes != kUnlimited) {
    memory = std::min(memory, (mebibytes << 20) * threads);
  }
  Allowance allowed{static_cast<unsigned>(threads), memory};
  apply_resource_limits(allowed, root);
  return allowed;
}

}  // namespace primeherd
