#include "coordinator/rules/leases.hpp"

#include <algorithm>

#include "coordinator/rules/rules.hpp"
#include "coordinator/rules/verdict.hpp"

namespace primeherd {
namespace {

/// Of one volunteer on one task.
constexpr std::size_t kMostLeasesKept = 4;
constexpr std::size_t kMostLaggards = 1024;
/// Before this, progress is mostly start-up and says little about the whole.
constexpr Seconds kEarliestProjection{5};
constexpr Seconds kNever{1e18};

void deactivate(Herd& herd, LiveLease& lease) {
  if (!std::exchange(lease.active, false)) return;
  herd.held.erase(lease.worker);
  --herd.roster[lease.volunteer].active_leases;
  --herd.jobs.at(lease.task.job).active_leases;
}

void activate(Herd& herd, LiveLease& lease) {
  if (const auto other = herd.held.find(lease.worker); other != herd.held.end()) {
    lapse_lease(herd, herd.leases.at(other->second));
  }
  lease.active = true;
  lease.last_heard = lease.last_progress = herd.now.steady;
  herd.held[lease.worker] = lease.id;
  ++herd.roster[lease.volunteer].active_leases;
  LiveJob& job = herd.jobs.at(lease.task.job);
  ++job.active_leases;
  job.pace.sample(herd.now.steady, true);
  dequeue(job, job.open.at(lease.task.begin));
}

LiveLease& remember(Herd& herd, const Lease& stored) {
  herd.jobs.at(stored.task.job).open.at(stored.task.begin).leases.push_back(stored.id);
  LiveLease& lease = herd.leases[stored.id] = {stored, herd.roster[stored.worker.machine].volunteer};
  lease.held_since = herd.now.steady;
  return lease;
}

template <typename Measure>
Seconds least_over_active(const Herd& herd, const OpenTask& task, Measure measure) {
  Seconds least = kNever;
  for (const LeaseId id : task.leases) {
    if (const LiveLease& lease = herd.leases.at(id); lease.active) least = std::min(least, measure(lease));
  }
  return least;
}

void list_laggards(const Herd& herd, LiveJob& job, const std::vector<u128>& leased) {
  std::vector<std::pair<Seconds, u128>> slow;
  job.overdue.clear();
  for (const u128 begin : leased) {
    const OpenTask& task = job.open.at(begin);
    if (time_held(herd, task) > herd.policy.overdue_margin) job.overdue.push_back(begin);
    const Seconds lag = slowness(herd, task);
    if (lag > herd.policy.straggler_margin) slow.emplace_back(-lag, begin);
  }
  const auto kept = slow.begin() + static_cast<std::ptrdiff_t>(std::min(slow.size(), kMostLaggards));
  std::partial_sort(slow.begin(), kept, slow.end());
  job.laggards.clear();
  for (auto entry = slow.begin(); entry != kept; ++entry) job.laggards.push_back(entry->second);
}

}  // namespace

LiveLease& grant_lease(Herd& herd, LiveJob& job, OpenTask& task, const Presence& worker) {
  Seconds held_since = herd.now.steady;
  std::vector<LeaseId> lapsed;
  for (const LeaseId id : task.leases) {
    const LiveLease& earlier = herd.leases.at(id);
    if (earlier.volunteer != worker.volunteer) continue;
    if (!herd.roster[worker.volunteer].trusted) held_since = std::min(held_since, earlier.held_since);
    if (!earlier.active) lapsed.push_back(id);
  }
  if (!task.leases.empty()) ++job.retries;
  if (lapsed.size() >= kMostLeasesKept) end_lease(herd, lapsed.front());

  // Random, so that it tells nothing about the task, and is not given out again after a restore.
  const Lease stored{LeaseId{herd.random()}, task.key(), worker.id};
  herd.records.put(stored);
  LiveLease& lease = remember(herd, stored);
  lease.granted = herd.now.steady;
  lease.held_since = held_since;
  activate(herd, lease);
  herd.changed.insert(job.id);
  return lease;
}

void restore_lease(Herd& herd, const Lease& stored) {
  LiveLease& lease = remember(herd, stored);
  // A worker of the house has most likely ended along with the coordinator. If not, it will say so.
  if (lease.volunteer != kHouse) activate(herd, lease);
}

void lapse_lease(Herd& herd, LiveLease& lease) {
  deactivate(herd, lease);
  LiveJob& job = herd.jobs.at(lease.task.job);
  requeue(herd, job, job.open.at(lease.task.begin));
}

void end_lease(Herd& herd, LeaseId id) {
  LiveLease& lease = herd.leases.at(id);
  if (lease.active) herd.nudges.push_back(lease.worker);
  deactivate(herd, lease);
  std::erase(herd.jobs.at(lease.task.job).open.at(lease.task.begin).leases, id);
  herd.records.remove(lease);
  herd.leases.erase(id);
}

void end_all_leases(Herd& herd, OpenTask& task) {
  while (!task.leases.empty()) end_lease(herd, task.leases.back());
}

void requeue(Herd& herd, LiveJob& job, OpenTask& task) {
  dequeue(job, task);
  bool is_leased = false;
  for (const LeaseId id : std::vector(task.leases)) {
    const LiveLease& lease = herd.leases.at(id);
    if (!is_eligible(task, herd.roster[lease.volunteer]) ||
        !herd.roster.in_good_standing(lease.worker.machine)) {
      end_lease(herd, id);
    } else if (lease.active) {
      is_leased = true;
    }
  }
  if (is_leased) return;
  job.waiting_for(need_of(task)).insert(task.interval.begin);
  herd.nudge_idle(4);
}

void dequeue(LiveJob& job, const OpenTask& task) {
  for (std::set<u128>& queue : job.waiting) queue.erase(task.interval.begin);
}

void credit(LiveJob& job, LiveLease& lease, double fraction) {
  // The first news after a restart of the coordinator holds all that was done before it.
  if (std::exchange(lease.fraction, fraction) == 0 && !lease.granted) job.pace.restart();
  OpenTask& task = job.open.at(lease.task.begin);
  if (fraction <= task.fraction) return;
  const double gain = fraction - std::exchange(task.fraction, fraction);
  job.pace.add(gain * static_cast<double>(task.interval.width()), gain * task.cost);
}

Seconds slowness(const Herd& herd, const OpenTask& task) {
  return least_over_active(herd, task, [&herd](const LiveLease& lease) {
    if (herd.is_silent(lease.last_heard)) return kNever;
    const Seconds age = herd.now.steady - lease.held_since;
    const Seconds running = herd.now.steady - lease.granted.value_or(herd.now.steady);
    if (running < kEarliestProjection) return age;
    return std::max(age, running * (1 - lease.fraction) / std::max(lease.fraction, 1e-9));
  });
}

Seconds time_held(const Herd& herd, const OpenTask& task) {
  return least_over_active(herd, task,
                           [&herd](const LiveLease& lease) { return herd.now.steady - lease.held_since; });
}

void review_leases(Herd& herd) {
  std::vector<LeaseId> stale;
  std::map<JobId, std::vector<u128>> leased;
  for (const auto& [worker, id] : herd.held) {
    const LiveLease& lease = herd.leases.at(id);
    if (herd.now.steady - lease.last_progress > herd.policy.lease_time) {
      stale.push_back(id);
    } else {
      leased[lease.task.job].push_back(lease.task.begin);
    }
  }
  for (const LeaseId id : stale) {
    const auto found = herd.leases.find(id);
    if (found == herd.leases.end()) continue;
    LiveLease& lease = found->second;
    const Interval interval = herd.jobs.at(lease.task.job).open.at(lease.task.begin).interval;
    herd.announce(lease.task.job,
                  herd.roster.name_of(lease.worker.machine) +
                      (herd.is_silent(lease.last_heard) ? " fell silent on " : " is stuck on ") +
                      to_string(interval) + "; it goes to another worker");
    lapse_lease(herd, lease);
  }
  for (const JobId id : herd.running) list_laggards(herd, herd.jobs.at(id), leased[id]);
}

bool heartbeat(Herd& herd, Presence& worker, LeaseId lease_id, double fraction) {
  const auto found = herd.leases.find(lease_id);
  if (found == herd.leases.end() || found->second.worker != worker.id) return false;
  LiveLease& lease = found->second;
  lease.last_heard = herd.now.steady;
  fraction = std::min(fraction, 1.0);
  if (!(fraction > lease.fraction)) return true;
  lease.last_progress = herd.now.steady;
  if (!lease.active) activate(herd, lease);
  credit(herd.jobs.at(lease.task.job), lease, fraction);
  return true;
}

}  // namespace primeherd
