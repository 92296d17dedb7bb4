// What becomes of a result that a worker reports.

#include <algorithm>

#include "common/tasks/plausibility.hpp"
#include "coordinator/rules/consequences.hpp"
#include "coordinator/rules/leases.hpp"
#include "coordinator/rules/rules.hpp"
#include "coordinator/rules/settlement.hpp"
#include "coordinator/rules/verdict.hpp"

namespace primeherd {
namespace {

using Outcome = Receipt::Outcome;

/// The time of a shorter task is mostly the network's and the disk's.
constexpr Seconds kShortestMeasure{0.2};

Receipt receipt_without_lease(const Herd& herd, const Presence& worker, const Assignment& assignment) {
  for (const Result& result : herd.records.results({assignment.job, assignment.work.interval.begin})) {
    if (result.lease != assignment.lease) continue;
    if (result.machine != worker.id.machine) return {Outcome::rejected, "the lease was another machine's"};
    if (result.fate == Result::Fate::live) return {Outcome::duplicate};
  }
  // Also a lease from after the backup that this state was restored from.
  return {Outcome::unneeded, "the task is finished, cancelled or unknown"};
}

void measure(Herd& herd, Presence& worker, const LiveLease& lease, const Work& work) {
  if (!lease.granted || !lease.active || lease.worker != worker.id) return;
  const Seconds elapsed = std::max(herd.now.steady - *lease.granted, Seconds{1e-3});
  const double speed = herd.policy.work_cost(work, worker.self.memory_bytes) / elapsed;
  const bool is_telling = elapsed >= kShortestMeasure;
  if (is_telling || worker.speed == 0) {
    worker.integers_per_second = static_cast<double>(work.interval.width()) / elapsed.count();
  }
  if (!is_telling && speed < worker.likely_speed()) return;
  // It falls at once, but rises by steps: an invented result takes no time at all.
  worker.speed = std::min(speed, 8 * worker.likely_speed());
  worker.last_task = std::max(elapsed, worker.last_task / 2);
}

/// A volunteer's record grows when its result and another's turn out to be the same.
void note_agreement(Herd& herd, const OpenTask& task, const Result& fresh) {
  for (const Result& earlier : task.results) {
    if (earlier.digest != fresh.digest || earlier.volunteer == fresh.volunteer) continue;
    for (const VolunteerId author : {earlier.volunteer, fresh.volunteer}) {
      ++herd.roster[author].confirmed;
      herd.roster.touch(author);
    }
  }
}

void count_contribution(Herd& herd, const Result& result, Seconds cost) {
  ++herd.roster[result.volunteer].accepted;
  herd.roster.touch(result.volunteer);
  Machine& machine = herd.roster[result.machine];
  ++machine.tasks;
  machine.work += cost;
  herd.roster.touch(machine.id);
}

}  // namespace

Receipt report(Herd& herd, Presence& worker, const Claim& claim, const SignedClaim& evidence) {
  const Assignment& assignment = claim.assignment;
  const auto found = herd.leases.find(assignment.lease);
  if (found == herd.leases.end()) return receipt_without_lease(herd, worker, assignment);
  LiveLease& lease = found->second;
  // Any process with the machine's key may deliver it: they share a spool.
  if (lease.worker.machine != worker.id.machine) return {Outcome::rejected, "the lease is another machine's"};

  LiveJob& job = herd.jobs.at(lease.task.job);
  OpenTask& task = job.open.at(lease.task.begin);
  if (assignment.job != job.id || assignment.work != Work{task.interval, job.work.grid, job.work.engine}) {
    Receipt receipt{Outcome::rejected, assignment.job != job.id ? "it names another job than its lease"
                                                                : "it has other bounds than its lease"};
    lapse_lease(herd, lease);
    return receipt;
  }

  const Member& author = herd.roster[worker.volunteer];
  Result result{task.key(),         lease.id, author.id,          worker.id.machine,      author.trusted,
                Result::Fate::live, evidence, claim.counts.tally, digest_of(claim.counts)};
  if (const auto flaw = why_impossible(assignment.work, claim.counts)) {
    result.fate = Result::Fate::wrong;
    herd.records.add(result);
    end_lease(herd, lease.id);
    requeue(herd, job, task);
    convict_of_impossible(herd, result, *flaw);
    return {Outcome::rejected, *flaw};
  }

  measure(herd, worker, lease, assignment.work);
  credit(job, lease, 1);
  end_lease(herd, lease.id);
  if (!herd.nudges.empty() && herd.nudges.back() == worker.id) herd.nudges.pop_back();  // it is here already
  if (task.results.empty() || is_newcomer(author)) {
    task.demand = std::max(task.demand, demand_for(herd.policy, job.verify, author, herd.draw()));
  }
  note_agreement(herd, task, result);
  count_contribution(herd, result, task.cost);
  attach_result(herd, task, std::move(result));
  convict(herd, evaluate(herd, job, task));
  return {Outcome::accepted};
}

}  // namespace primeherd
