#include "coordinator/scheduler/stragglers.hpp"

#include <algorithm>

#include "common/system/text.hpp"

namespace primeherd {
namespace {

constexpr std::size_t kMostListed = 1024;
/// With more lapses than this in one job at once, one event tells of them all.
constexpr std::size_t kMostNamed = 3;
/// Before this, progress is mostly start-up and says little about the whole.
constexpr Seconds kEarliestProjection{5};
constexpr Seconds kNever{1e18};

template <typename Measure>
Seconds least_over_active(const Leases& leases, TaskKey task, Measure measure) {
  Seconds least = kNever;
  for (const LiveLease* lease : leases.on(task)) {
    if (lease->active) least = std::min(least, measure(*lease));
  }
  return least;
}

}  // namespace

Seconds Stragglers::slowness(TaskKey task) const {
  return least_over_active(core_.leases, task, [this](const LiveLease& lease) {
    if (core_.roster.is_silent(lease.last_heard)) return kNever;
    const Seconds age = core_.now.steady - lease.held_since;
    const Seconds running = core_.now.steady - lease.granted.value_or(core_.now.steady);
    if (running < kEarliestProjection) return age;
    return std::max(age, running * (1 - lease.fraction) / std::max(lease.fraction, 1e-9));
  });
}

Seconds Stragglers::time_held(TaskKey task) const {
  return least_over_active(core_.leases, task,
                           [this](const LiveLease& lease) { return core_.now.steady - lease.held_since; });
}

void Stragglers::lapse_stale(JobId job, const std::vector<LeaseId>& stale) {
  if (stale.size() > kMostNamed) {
    core_.journal.note(job, counted(stale.size(), "worker") + " made no progress; their tasks go to others");
  }
  for (const LeaseId id : stale) {
    const LiveLease& lease = *core_.leases.find(id);
    if (stale.size() <= kMostNamed) {
      core_.journal.note(
          job, core_.roster.name_of(lease.worker.machine) +
                   (core_.roster.is_silent(lease.last_heard) ? " fell silent on " : " is stuck on ") +
                   core_.jobs.at(job).describe(*core_.queue.find(lease.task)) +
                   "; it goes to another worker");
    }
    settlement_.lapse(id);
  }
}

Stragglers::Lists Stragglers::list(const std::vector<TaskKey>& leased) const {
  Lists lists;
  std::vector<std::pair<Seconds, TaskKey>> slow;
  for (const TaskKey task : leased) {
    const Seconds lag = slowness(task);
    if (lag <= core_.policy.straggler_margin) continue;
    slow.emplace_back(-lag, task);
    if (lag > core_.policy.overdue_margin && time_held(task) > core_.policy.overdue_margin)
      lists.overdue.push_back(task);
  }
  const auto kept = slow.begin() + static_cast<std::ptrdiff_t>(std::min(slow.size(), kMostListed));
  std::partial_sort(slow.begin(), kept, slow.end());
  for (auto entry = slow.begin(); entry != kept; ++entry) lists.slow.push_back(entry->second);
  return lists;
}

void Stragglers::review() {
  std::map<JobId, std::vector<LeaseId>> stale;
  std::map<JobId, std::vector<TaskKey>> leased;
  for (const auto& [worker, id] : core_.leases.active()) {
    const LiveLease& lease = *core_.leases.find(id);
    if (core_.now.steady - lease.last_progress > core_.policy.lease_time) {
      stale[lease.task.job].push_back(id);
    } else {
      leased[lease.task.job].push_back(lease.task);
    }
  }
  for (const auto& [job, leases] : stale) lapse_stale(job, leases);
  lists_.clear();
  for (const auto& [job, tasks] : leased) lists_[job] = list(tasks);
}

}  // namespace primeherd
