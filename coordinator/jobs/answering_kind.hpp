#pragma once

#include "coordinator/checkpoints/provenance.hpp"
#include "coordinator/jobs/lines.hpp"
#include "coordinator/jobs/outcome.hpp"
#include "proto/page.pb.h"

namespace primeherd {

/// How much is spent on audits. Only tests change it.
struct AuditPolicy {
  /// Audits cost at most this part of a job's compute, or `least_budget` if that is more.
  double share = 0.02;
  Seconds least_budget{0.025};
  /// A job is audited in about this many rounds, each of no less and no more compute than this.
  double rounds = 16;
  Seconds shortest_round{60};
  Seconds longest_round{3600};
  /// Random points when all results are in, if some rest on one untrusted machine; otherwise one.
  unsigned closing_points = 16;
  /// The answer waits for those, so after the first they must fit in this time.
  Seconds closing_time{120};
  /// A count that is quicker than this is one task, and is not cut by terms.
  Seconds longest_uncut_count{1};
  /// In place of the kernel's own estimate of a count.
  std::optional<Seconds> point_cost;
};

/// What the kinds of job share besides the scheduler.
struct JobServices {
  CheckpointRecords& records;
  AuditPolicy audit;
  CheckpointListener listener;

  [[nodiscard]] Checkpoints checkpoints() const { return Checkpoints(&records); }
  [[nodiscard]] Provenance provenance(JobControl& control) const { return {records, control, listener}; }
};

/// A kind of job as the rest of the coordinator sees it: the scheduler's seam, and its answer.
///
/// Its const members need nothing but the job's details, so any process may make one to read a job with. The
/// others may be called only on one that was made with JobServices.
class AnsweringKind : public JobKind {
 public:
  // Without records, as for a job that is rebuilt from a ledger, only built-in checkpoints are known.

  /// For a job in any state. `status` asks it of every job, so it must be quick.
  [[nodiscard]] virtual JobReport report(const CheckpointRecords* records, const Job& job) const = 0;
  /// For a job that is done. `asked` is the job's own order, or a later one with the same identity, which may
  /// ask for other values to be shown.
  [[nodiscard]] virtual Outcome outcome(const CheckpointRecords* records, const Job& job,
                                        const Order& /*asked*/) const {
    return {report(records, job)};
  }
  /// Nothing if the answer has no lines. `format` overrides the one that the job was given. Throws InputError
  /// if it does not suit the job.
  [[nodiscard]] virtual std::optional<Lines> lines(const CheckpointRecords* /*records*/, const Job& /*job*/,
                                                   std::optional<TableFormat> /*format*/) const {
    return std::nullopt;
  }
  /// For the page. It may read a few hundred of the job's tasks, however many there are.
  [[nodiscard]] virtual view::Plots plots(const CheckpointRecords& /*records*/, const Job& /*job*/) const {
    return {};
  }
  /// About what one result of every task will add to the database, if they hold lists or rows.
  [[nodiscard]] virtual double bytes_to_store() const { return 0; }
  /// Why the settled lanes cannot be right, by the checks that `advance` made before it finished the job.
  [[nodiscard]] virtual std::optional<std::string> why_inconsistent(const Job& /*job*/) const {
    return std::nullopt;
  }
};

}  // namespace primeherd
