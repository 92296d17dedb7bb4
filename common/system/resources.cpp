#include "common/system/resources.hpp"

#include <sched.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <fstream>

namespace primeherd {
namespace {

constexpr std::uint64_t kUnlimited = UINT64_MAX;

/// The positive number that is word `index` of a file; limits that are absent read "max" or "-1".
std::uint64_t number_in(const Path& path, int index = 0) {
  std::ifstream file(path);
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

/// Version 2 names no controller. Version 1 has a dozen hierarchies, which would slow every start.
bool may_set_limits(const std::string& controllers) {
  const std::string list = "," + controllers + ",";
  return controllers.empty() || list.find(",cpu,") != list.npos || list.find(",memory,") != list.npos;
}

/// Visits each cgroup that may limit this process, of either version, and all above it.
template <typename Visit>
void for_each_cgroup(const Path& root, Visit visit) {
  std::ifstream memberships(root / "proc/self/cgroup");
  std::string hierarchy, controllers, group;
  while (std::getline(memberships, hierarchy, ':') && std::getline(memberships, controllers, ':') &&
         std::getline(memberships, group)) {
    if (!may_set_limits(controllers)) continue;
    Path directory = root / "sys/fs/cgroup" / controllers;
    visit(directory);
    for (const Path& part : Path(group).relative_path()) visit(directory /= part);
  }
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
  return {static_cast<unsigned>(threads), memory};
}

void lower_priority() {
  // On Linux both apply to the calling thread. Either may be forbidden; the other still helps.
  setpriority(PRIO_PROCESS, 0, 19);
  const sched_param none{};
  sched_setscheduler(0, SCHED_IDLE, &none);
}

std::size_t raise_descriptor_limit() {
  rlimit limit{};
  getrlimit(RLIMIT_NOFILE, &limit);
  limit.rlim_cur = limit.rlim_max;
  setrlimit(RLIMIT_NOFILE, &limit);
  getrlimit(RLIMIT_NOFILE, &limit);
  return limit.rlim_cur;
}

std::string host_name() {
  std::array<char, 256> name{};
  return gethostname(name.data(), name.size() - 1) == 0 && name[0] != '\0' ? name.data() : "localhost";
}

}  // namespace primeherd
