#include "coordinator/jobs/combinatorial/sum_job.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "common/tasks/combinatorial/pi_task.hpp"
#include "common/tasks/combinatorial/term_task.hpp"
#include "common/tasks/sieve/sieve_task.hpp"
#include "coordinator/checkpoints/value_checks.hpp"
#include "coordinator/jobs/combinatorial/audit_counts.hpp"

namespace primeherd {
namespace {

/// The coordinator's own machine does a count that is shorter than this, so that it needs no new worker.
constexpr Seconds kRefereeTime{60};
/// No true sum comes near this, and wrong ones must not overflow.
constexpr auto kGreatestSum = static_cast<i128>(power(10, 37));

/// The fold of a lane's first tasks.
struct Prefix {
  explicit Prefix(const std::string& text) {
    if (!text.empty()) WordReader{text}(sum, last_begin, last_state, mismatch.begin, mismatch.end);
  }
  [[nodiscard]] std::string text() const {
    return to_words(sum, last_begin, last_state, mismatch.begin, mismatch.end);
  }

  i128 sum = 0;
  /// The beginning of the latest task, and its state at its end.
  std::optional<u128> last_begin;
  std::uint64_t last_state = 0;
  /// The first two neighbours whose states differ where they meet; empty if there are none.
  Interval mismatch;
};

std::string mismatch_in_words(const LanePlan& lane, Interval mismatch) {
  return "two tasks of " + lane.work.kind->describe(mismatch) + " disagree where they meet";
}

bool is_settled(const Job& job) {
  return std::all_of(job.lanes.begin(), job.lanes.end(), [](const Lane& lane) { return lane.is_settled(); });
}

/// Equal widths of a term are far from equal work. This resizes an unfinished lane, so that its settled tasks
/// make up the same share of its width as they do of its work.
void resize_by_work(Lane& lane, const TaskKind& kind) {
  if (lane.counted() == 0 || lane.is_settled()) return;
  const Interval prefix{lane.range.begin, lane.settled_end};
  const Interval mixed{lane.settled_end, lane.frontier};
  double settled = prefix.empty() ? 0 : kind.weight(prefix);
  if (!mixed.empty())
    settled += kind.weight(mixed) * share_of(lane.counted() - prefix.width(), mixed.width());
  const double share = settled / kind.weight(lane.range);
  if (!(share > 1e-9)) return;
  lane.range = {0,
                std::max(lane.counted() + 1, static_cast<u128>(static_cast<double>(lane.counted()) / share))};
}

}  // namespace

Staffing SumJob::staffing() const { return {.repeats_untrusted = true, .referee_time = kRefereeTime}; }

LaneIndex SumJob::add_lanes(const Run& run) {
  const auto first = static_cast<LaneIndex>(lanes_.size());
  for (LanePlan& lane : run.lanes()) lanes_.push_back(std::move(lane));
  return first;
}

LaneIndex SumJob::add_sieve_lane(Interval integers) {
  lanes_.push_back({"Sieve", "sieve", sieve_work(integers)});
  return static_cast<LaneIndex>(lanes_.size() - 1);
}

std::string SumJob::summarize(LaneIndex /*lane*/, Interval interval, const Output& output) const {
  if (const auto* term = dynamic_cast<const TermOutput*>(&output))
    return to_words(term->sums.total, term->sums.state_at_begin, term->sums.state_at_end);
  const auto* whole = dynamic_cast<const PiOutput*>(&output);
  return to_words(whole != nullptr ? whole->pi : primes_in(interval, counts_of(output).tally), 0, 0);
}

std::string SumJob::fold(const std::string& prefix, const Task& task) const {
  i128 sum = 0;
  std::uint64_t state_at_begin = 0;
  std::uint64_t state_at_end = 0;
  WordReader{task.summary}(sum, state_at_begin, state_at_end);
  Prefix next(prefix);
  if (next.mismatch.empty() && next.last_begin && next.last_state != state_at_begin)
    next.mismatch = {*next.last_begin, task.interval.end};
  next.sum = std::clamp(next.sum + sum, -kGreatestSum, kGreatestSum);
  next.last_begin = task.interval.begin;
  next.last_state = state_at_end;
  return next.text();
}

i128 SumJob::sum_of(const Job& job, LaneIndex lane) { return Prefix(job.lanes.at(lane).prefix).sum; }

i128 SumJob::total_of(const Job& job, const Run& run, LaneIndex first_lane) {
  std::vector<i128> sums;
  for (LaneIndex lane = first_lane; lane < job.lanes.size(); ++lane) sums.push_back(sum_of(job, lane));
  return run.total(sums);
}

std::optional<std::string> SumJob::why_not_pi(u128 x, i128 count) {
  const std::string value = "π(" + to_short_string(x) + ") = " + to_signed_string(count);
  if (const auto flaw = combinatorial::why_impossible(x, count)) return value + " is impossible: " + *flaw;
  const auto cited = Checkpoints::built_in().find(x);
  if (cited && static_cast<i128>(cited->pi) != count) return value + " contradicts " + to_string(*cited);
  return std::nullopt;
}

std::optional<std::string> SumJob::why_inconsistent(const Job& job) const {
  for (LaneIndex lane = 0; lane < job.lanes.size(); ++lane) {
    const Interval mismatch = Prefix(job.lanes[lane].prefix).mismatch;
    if (!mismatch.empty()) return mismatch_in_words(lanes_[lane], mismatch);
  }
  return why_sums_wrong(job);
}

std::vector<i128> SumJob::sums_in_doubt(const Job& job) const {
  if (const Run* run = stored_run()) return {total_of(job, *run, 0)};
  std::vector<i128> sums;
  for (LaneIndex lane = 0; lane < job.lanes.size(); ++lane) sums.push_back(sum_of(job, lane));
  return sums;
}

bool SumJob::look_into_doubt(JobControl& control, const Job& job) {
  if (!doubted_sums_) doubted_sums_ = sums_in_doubt(job);
  if (*doubted_sums_ == sums_in_doubt(job))
    return control.search_for_fault(job.id, "its answer has been contradicted");
  // The fault is found. Nothing speaks against the new value, and if something does it is doubted afresh.
  is_doubted_ = false;
  doubted_sums_.reset();
  return false;
}

JobKind::Step SumJob::advance(JobControl& control, const Job& job) {
  for (LaneIndex lane = 0; lane < job.lanes.size(); ++lane) {
    const Interval mismatch = Prefix(job.lanes[lane].prefix).mismatch;
    if (mismatch.empty()) continue;
    const std::string why = mismatch_in_words(lanes_[lane], mismatch);
    if (control.recheck(job.id, lane, mismatch, Demand::other_machine) > 0) {
      control.announce(job.id, "They are repeated, because " + why);
    } else if (control.recheck(job.id, lane, mismatch, Demand::referee) > 0) {
      control.announce(job.id, "The coordinator computes them again, because " + why);
    } else {
      control.fail(job.id, why + ", though both were computed twice");
    }
    return Step::busy;
  }
  if (!is_settled(job) || control.is_redoing()) return Step::waiting;
  if (is_doubted_ && look_into_doubt(control, job)) return Step::busy;
  if (const auto why = why_sums_wrong(job)) {
    search_or_fail(control, job, *why);
    return Step::busy;
  }
  return settle_with_checkpoint(control, job) ? conclude(control, job) : Step::busy;
}

std::optional<KnownPi> SumJob::value_to_store(const Job& job) const {
  const auto is_checked = [](const Lane& lane) { return lane.unreplicated == 0; };
  const Run* run = stored_run();
  if (run == nullptr || !std::all_of(job.lanes.begin(), job.lanes.end(), is_checked)) return std::nullopt;
  return KnownPi{run->x(), static_cast<u128>(total_of(job, *run, 0))};
}

bool SumJob::settle_with_checkpoint(JobControl& control, const Job& job) {
  const auto own = value_to_store(job);
  const auto known = own ? services_->checkpoints().usable_at(own->x) : std::nullopt;
  if (!known || known->pi == own->pi) return true;
  const std::string why = "its count of " + to_string(own->pi) + " contradicts " + to_string(*known);
  // Against a solid value, a count that has no second run to speak for it is the first suspect.
  if (known->solid && !has_second_run()) {
    if (control.search_for_fault(job.id, why)) return false;
    is_doubted_ = true;
  }
  const bool is_overruled = services_->provenance(control).overrule(*known, job.id, own->pi);
  if (!is_overruled) {
    search_or_fail(control, job, why);
    return false;
  }
  overruled_ = known->pi;
  return true;
}

// Its checkpoint may have been removed since, or replaced by another value. Finishing again sees to both.
void SumJob::resubmit(JobControl& control, const Job& job) {
  const auto own = job.state == Job::State::done ? value_to_store(job) : std::nullopt;
  if (!own) return;
  const auto known = services_->checkpoints().usable_at(own->x);
  if (!known || known->is_claim() || known->pi != own->pi)
    control.reopen(job.id, "Reopened, to store its checkpoint again");
}

void SumJob::finished(JobControl& control, const Job& job) {
  const auto own = value_to_store(job);
  if (!own) return;
  const auto is_replicated = [](const Lane& lane) { return lane.trusted == 0; };
  const ValueChecks checks{.is_replicated = std::all_of(job.lanes.begin(), job.lanes.end(), is_replicated),
                           .is_double_checked = has_second_run(),
                           .are_runs_apart = are_runs_apart()};
  const bool is_solid = job.local || is_doubted_ || services_->records.is_all_trusted(job.id);
  services_->provenance(control).record({own->x, own->pi, Checkpoint::Origin::computed,
                                         Checkpoint::Standing::confirmed, counted_source(checks), job.id,
                                         std::nullopt, is_solid});
}

void SumJob::withdrawn(JobControl& control, const Job& job) {
  const std::vector<Checkpoint> own = services_->records.checkpoints_of(job.id);
  Provenance provenance = services_->provenance(control);
  provenance.withdraw_those_of(job.id);
  for (const Checkpoint& checkpoint : own) {
    if (checkpoint.solid) provenance.doubt_audits_against(checkpoint.x);
  }
}

void SumJob::add_checkpoint(const CheckpointRecords* records, const Job& job, JobReport& report) const {
  const Run* run = stored_run();
  if (run == nullptr) return;
  const auto pi = static_cast<u128>(total_of(job, *run, 0));
  const auto known = Checkpoints(records).usable_at(run->x());
  if (known && known->pi == pi) {
    report.checkpoint = known;
    if (known->job != job.id && known->origin != Checkpoint::Origin::built_in) {
      report.notes.push_back("This agrees with the checkpoint " + to_string(*known) + ".");
    } else if (checks_of(*known).value_or(ValueChecks{}).matches_claim) {
      report.notes.emplace_back(
          "This agrees with the checkpoint that was added or imported, and replaces it.");
    }
  }
  const auto other = known && known->pi != pi ? std::optional(known->pi) : overruled_;
  if (!other || *other == pi) return;
  report.warnings.push_back(fmt::format("This contradicts the checkpoint π({}) = {}{}.",
                                        to_short_string(run->x()), to_string(*other),
                                        report.checkpoint ? ", which it replaces" : ""));
}

bool SumJob::doubt(JobControl& control, const Job& job, const std::string& why) {
  if (is_doubted_) return false;
  is_doubted_ = true;
  if (is_settled(job)) doubted_sums_ = sums_in_doubt(job);
  control.reopen(job.id, why);
  return true;
}

JobReport SumJob::start_report(const Job& job) const {
  std::vector<double> weights;
  weights.reserve(lanes_.size());
  for (const LanePlan& lane : lanes_) weights.push_back(lane.work.cost().count());
  Job resized = job;
  for (std::size_t index = 0; index < resized.lanes.size(); ++index)
    resize_by_work(resized.lanes[index], *lanes_[index].work.kind);
  JobReport report{.question = question(), .checks = checks_of(resized, weights)};
  report.summary = "Checked: " + authorship_in_words(report.checks);
  return report;
}

}  // namespace primeherd
