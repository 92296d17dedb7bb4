#include "coordinator/scheduler/intake.hpp"

#include <algorithm>

namespace primeherd {

using Outcome = Receipt::Outcome;

// Progress on a task's first computation counts towards its job's pace.
void Intake::credit(const LiveLease& lease, double fraction) {
  LiveJob& job = core_.jobs.at(lease.task.job);
  // The first news after the coordinator's absence holds all that was done meanwhile.
  const bool is_first_since_absence = lease.fraction == 0 && !lease.granted;
  if (is_first_since_absence) job.pace.restart();
  core_.leases.note_progress(lease.id, fraction);

  OpenTask& task = *core_.queue.find(lease.task);
  const double gain = fraction - task.fraction;
  if (gain <= 0) return;
  task.fraction = fraction;
  job.pace.add(gain * static_cast<double>(task.interval.width()), gain * task.cost);
}

bool Intake::heartbeat(const Presence& worker, LeaseId id, double fraction) {
  const LiveLease* lease = core_.leases.find(id);
  if (lease == nullptr || lease->worker != worker.id) return false;
  core_.leases.note_heard(id);
  fraction = std::min(fraction, 1.0);
  if (!(fraction > lease->fraction)) return true;
  if (!lease->active) settlement_.activate(id);
  credit(*lease, fraction);
  return true;
}

Receipt Intake::receipt_without_lease(const Presence& worker, const Assignment& assignment) const {
  const auto job = core_.records.job(assignment.job);
  for (LaneIndex lane = 0; job && lane < job->lanes.size(); ++lane) {
    for (const Result& result : core_.records.results({job->id, lane, assignment.work.interval.begin})) {
      if (result.lease != assignment.lease) continue;
      if (result.machine != worker.id.machine) return {Outcome::rejected, "the lease was another machine's"};
      if (result.fate == Result::Fate::live) return {Outcome::duplicate};
    }
  }
  // Also a lease from after the backup that this state was restored from.
  return {Outcome::unneeded, "the task is finished, cancelled or unknown"};
}

// Only now that the result is in is it drawn whether the task is repeated, so its author cannot know.
Demand Intake::demand_of(const LiveJob& job, const OpenTask& task, const Member& author) {
  const Demand drawn = demand_for(core_.policy, job.verify, author, core_.draw());
  if (drawn != Demand::one_result || author.trusted || job.verify == Verify::none) return drawn;
  if (job.meaning->staffing().repeats_untrusted) return Demand::second;

  // Its tasks can outgrow the ceiling only once one near it is confirmed. One such repeat at a time will do.
  if (job.task_size != 0 || task.cost < cost_ceiling(core_.policy, author) / 2) return drawn;
  const auto check = growth_checks_.find(author.id);
  if (check != growth_checks_.end() && core_.queue.find(check->second) != nullptr) return drawn;
  growth_checks_[author.id] = task.key();
  return Demand::second;
}

void Intake::accept(const LiveJob& job, OpenTask& task, Result result) {
  const Member& author = core_.roster[result.volunteer];
  if (task.results.empty() || is_newcomer(author))
    task.demand = stronger(task.demand, demand_of(job, task, author));
  for (const Result& earlier : task.results) {
    if (earlier.digest != result.digest || earlier.volunteer == result.volunteer) continue;
    core_.roster.note_confirmed(earlier.volunteer, task.cost);
    core_.roster.note_confirmed(result.volunteer, task.cost);
  }
  core_.roster.note_accepted(result.machine, task.cost);
  settlement_.attach(task, std::move(result));
  suspensions_.punish(settlement_.evaluate(task));
}

Receipt Intake::report(const Presence& worker, const Claim& claim, const SignedClaim& evidence) {
  const LiveLease* lease = core_.leases.find(claim.assignment.lease);
  if (lease == nullptr) return receipt_without_lease(worker, claim.assignment);
  // Any process with the machine's key may deliver it: they share a spool.
  if (lease->worker.machine != worker.id.machine)
    return {Outcome::rejected, "the lease is another machine's"};

  LiveJob& job = core_.jobs.at(lease->task.job);
  return on_behalf_of(job, [&] { return take(job, *lease, worker, claim, evidence); });
}

Receipt Intake::take(LiveJob& job, const LiveLease& lease, const Presence& worker, const Claim& claim,
                     const SignedClaim& evidence) {
  const Work& work = claim.assignment.work;
  OpenTask& task = *core_.queue.find(lease.task);
  const bool is_slice = worker.volunteer == kLocal && task.slice && work == job.work(task.lane, *task.slice);
  if (claim.assignment.job != job.id || (!is_slice && work != job.work(task))) {
    settlement_.lapse(lease.id);
    return {Outcome::rejected, claim.assignment.job != job.id ? "it names another job than its lease"
                                                              : "it has other bounds than its lease"};
  }

  Result result{.task = task.key(),
                .lease = lease.id,
                .volunteer = worker.volunteer,
                .machine = worker.id.machine,
                .trusted = core_.roster[worker.volunteer].trusted,
                .fate = is_slice ? Result::Fate::slice : Result::Fate::live,
                .evidence = evidence,
                .output = claim.output,
                .digest = claim.output->digest()};
  if (const auto flaw = work.kind->why_impossible(work.interval, *claim.output)) {
    result.fate = Result::Fate::wrong;
    core_.records.add(result);
    core_.leases.end(result.lease);
    task.has_slipped_here |= worker.volunteer == kLocal;
    settlement_.requeue(task);
    suspensions_.punish_impossible(result, *flaw);
    return {Outcome::rejected, *flaw};
  }

  job.has_large_results |= evidence.bytes.size() >= kLargeResultBytes;
  const bool is_holder = lease.active && lease.worker == worker.id;
  // A late result counts too: a worker that lost its lease for being slow must not go on as a quick one.
  if (lease.worker == worker.id && lease.granted) {
    const bool has_sieved = claim.output->primes(work.interval).has_value();
    core_.roster.measure(worker.id, job.work(task).kind, has_sieved ? work.interval.width() : 0,
                         core_.cost(job.work(task.lane, work.interval), worker.self.memory_bytes),
                         core_.now.steady - *lease.granted);
  }
  if (lease.active && !is_holder) core_.roster.nudge(lease.worker);
  credit(lease, 1);
  core_.leases.end(result.lease);
  if (is_slice) {
    suspensions_.punish(settlement_.evaluate_slice(task, result));
  } else {
    accept(job, task, std::move(result));
  }
  return {Outcome::accepted};
}

}  // namespace primeherd
