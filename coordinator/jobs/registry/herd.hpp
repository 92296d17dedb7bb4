#pragma once

#include "coordinator/jobs/answering_kind.hpp"
#include "coordinator/scheduler/scheduler.hpp"

namespace primeherd {

/// The scheduler, with the kinds of job and the checkpoints plugged in: all of the coordinator's rules.
class Herd {
 public:
  /// The records outlive it. Volunteers must not be able to predict `random`.
  Herd(CheckpointRecords& records, Policy policy, AuditPolicy audit, std::function<std::uint64_t()> random,
       Moment now);

  [[nodiscard]] Scheduler& scheduler() { return scheduler_; }
  [[nodiscard]] const Core& state() const { return scheduler_.state(); }
  [[nodiscard]] const CheckpointRecords& records() const { return services_.records; }
  [[nodiscard]] Checkpoints checkpoints() const { return services_.checkpoints(); }
  [[nodiscard]] Provenance provenance() { return services_.provenance(scheduler_); }

 private:
  JobServices services_;
  Scheduler scheduler_;
};

}  // namespace primeherd
