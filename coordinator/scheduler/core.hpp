#pragma once

#include "coordinator/scheduler/job_table.hpp"
#include "coordinator/scheduler/journal.hpp"
#include "coordinator/scheduler/leases.hpp"
#include "coordinator/scheduler/queue.hpp"
#include "coordinator/scheduler/roster.hpp"

namespace primeherd {

/// The scheduler's memory. Each part guards its own invariants; the classes that keep the parts in step with
/// each other (Lifecycle, Settlement, Suspensions, Intake and Dispatcher) are the only ones to change them.
struct Core {
  Core(Records& storage, Policy numbers, JobKindFactory kinds, std::function<std::uint64_t()> chance,
       Moment start)
      : records(storage),
        policy(std::move(numbers)),
        random(std::move(chance)),
        now(start),
        jobs(storage, std::move(kinds)) {}
  Core(const Core&) = delete;
  Core& operator=(const Core&) = delete;

  Records& records;
  const Policy policy;
  /// Volunteers must not be able to predict it.
  const std::function<std::uint64_t()> random;
  Moment now;
  /// While this is set, jobs with large results get no more tasks.
  bool is_disk_low = false;

  Journal journal{records, now};
  Roster roster{records, policy, now};
  Leases leases{records, now};
  Queue queue;
  JobTable jobs;

  /// On a reference core.
  [[nodiscard]] Seconds cost(const Work& work, std::uint64_t memory_bytes = kReferenceMemory) const {
    return work.interval.empty() ? Seconds{0} : policy.cost(work, memory_bytes);
  }
  /// How long the worker would take.
  [[nodiscard]] Seconds estimate(const Work& work, const Presence& worker) const {
    return cost(work, worker.self.memory_bytes) / worker.likely_speed();
  }
  /// Uniform in [0, 1).
  [[nodiscard]] double draw() const { return static_cast<double>(random() >> 11) * 0x1p-53; }
  /// The most open tasks that one job keeps in memory.
  [[nodiscard]] std::size_t open_limit() const { return policy.backlog + roster.workers().size(); }
};

}  // namespace primeherd
