#pragma once

#include <functional>

#include "common/sieve/cost.hpp"
#include "common/tasks/work.hpp"

namespace primeherd {

/// The time that libprimecount needs for π(x) on one reference core, starting its process included.
Seconds primecount_cost(u128 x);

/// The numbers that the rules go by. Only tests change them.
struct Policy {
  // Task sizes, in the time of the worker that asks.
  /// A new worker's speed is a guess, so its tasks start short and grow.
  Seconds first_task{2};
  Seconds usual_task{30};
  /// The least that the end of a job is divided into, so that all workers finish together.
  Seconds last_task{1};
  /// However much a longer task would save in start-up: a lost one must not cost more.
  Seconds longest_task{1200};

  /// A lease ends after this long without progress.
  Seconds lease_time{60};
  /// A straggler is repeated by an idle worker that would be this many times quicker, with this to spare.
  double straggler_ratio = 4;
  Seconds straggler_margin{3};
  /// Before the end of a job, a task is taken from a live holder only when it is this overdue.
  double overdue_ratio = 10;
  Seconds overdue_margin{600};

  /// An untrusted volunteer holds at most this many leases, and this many more for each result it gave.
  std::size_t first_leases = 16;
  std::size_t leases_per_result = 4;
  std::size_t workers_per_invite = 20'000;
  std::size_t machines_per_invite = 100'000;
  /// Beyond one task for each worker, a job keeps at most this many open; then repeats must catch up.
  std::size_t backlog = 4096;

  /// All of a volunteer's results are repeated until this many were borne out. Then the share falls as
  /// (probation / results)^1.5, down to `least_repeats`.
  std::uint64_t probation = 5;
  double least_repeats = 0.02;
  /// The part of those repeats that only a trusted machine may do. The very first always is.
  double trusted_repeats = 0.25;
  /// How long the house leaves a repeat to other volunteers, if there are any.
  Seconds house_patience{10};

  /// Audits cost at most this part of a job's compute, or `least_audit_budget` if that is more.
  double audit_share = 0.04;
  Seconds least_audit_budget{0.05};
  /// A job is audited in about this many rounds, each of no less and no more compute than this.
  double audit_rounds = 16;
  Seconds shortest_round{60};
  Seconds longest_round{3600};
  /// Random points when all results are in, if some rest on one untrusted machine; otherwise one.
  unsigned closing_points = 16;
  /// The answer waits for those, so after the first they must fit in this time.
  Seconds closing_time{120};

  std::function<Seconds(const Work&, std::uint64_t memory_bytes)> work_cost = cost_of;
  std::function<u128(u128 height, std::uint64_t memory_bytes)> least_width = efficient_width;
  std::function<Seconds(u128 x)> probe_cost = primecount_cost;
};

}  // namespace primeherd
