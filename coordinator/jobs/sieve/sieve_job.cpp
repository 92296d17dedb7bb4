#include "coordinator/jobs/sieve/sieve_job.hpp"

#include <cmath>

#include "common/numbers/input_error.hpp"
#include "common/tasks/encoding.hpp"
#include "common/tasks/packed_numbers.hpp"
#include "coordinator/checkpoints/value_checks.hpp"
#include "coordinator/jobs/sieve/audit.hpp"

namespace primeherd {
namespace {

/// Tasks to adopt in one step.
constexpr std::size_t kSlice = 256;
/// With more checkpoints than this in one task, cutting at each would cost more than it proves.
constexpr std::size_t kMostCuts = 128;

/// The sieve jobs that begin, end or pass at π(x).
std::vector<JobSpan> jobs_at(JobControl& control, u128 x) {
  return x <= kMaxNumber ? control.records().jobs_touching(kSieveKind, {x + 1, x + 1})
                         : std::vector<JobSpan>();
}

}  // namespace

SieveJob::SieveJob(const std::string& details, const JobServices* services)
    : services_(services), state_(details), lanes_{{"", "", state_.work}} {}

const SieveState& SieveJob::state_of(JobControl& control, JobId id) {
  return dynamic_cast<const SieveJob&>(control.look_at_kind(id)).state_;
}

SieveJob& SieveJob::to_change(JobControl& control, JobId id) {
  return dynamic_cast<SieveJob&>(control.kind(id));
}

CheckpointListener SieveJob::listener() {
  // Jobs that started from a checkpoint lost their own when it was withdrawn.
  const auto added = [](JobControl& control, u128 x) {
    for (const JobSpan& entry : jobs_at(control, x)) {
      const Job& job = control.job(entry.job);
      if (job.state == Job::State::done && state_of(control, job.id).base == x)
        to_change(control, job.id).finished(control, job);
    }
  };
  const auto doubted = [](JobControl& control, u128 x) {
    for (const JobSpan& entry : jobs_at(control, x)) {
      const auto audited = state_of(control, entry.job).trail.audited;
      if (!audited || x + 1 < audited->begin || x + 1 > audited->end) continue;
      to_change(control, entry.job).state_.restart_audit();
      control.reopen(entry.job, "Reopened, because a value that it was checked against is in doubt");
    }
  };
  return {added, doubted};
}

std::string SieveJob::summarize(LaneIndex /*lane*/, Interval interval, const Output& output) const {
  const Tally& tally = counts_of(output).tally;
  return to_words(primes_in(interval, tally), primes_in_class(interval, tally, 6, 1));
}

std::string SieveJob::fold(const std::string& prefix, const Task& task) const {
  u128 primes = 0;
  u128 alphas = 0;
  WordReader{task.summary}(primes, alphas);
  RunningTotal total(prefix);
  total.primes += primes;
  total.alphas += alphas;
  if (task.assurance == Assurance::unreplicated) total.unreplicated += task.interval.width();
  return total.text();
}

double SieveJob::bytes_to_store() const {
  const auto& grid = grid_of(state_.work);
  if (!grid || state_.range().empty()) return 0;
  const auto columns = static_cast<double>(grid->columns());
  const double primes_in_row =
      static_cast<double>(grid->step) / std::log(static_cast<double>(state_.range().end) + 2);
  return static_cast<double>(grid->rows_in(state_.range())) * columns *
         mean_packed_bytes(primes_in_row / columns);
}

// Any question gains from a checkpoint at either end: its job can then leave one at the other.
void SieveJob::find_base() {
  if (state_.question.kind == SieveQuestion::Kind::pi) state_.base = state_.base.value_or(0);
  const Interval range = state_.range();
  for (const u128 position : {range.begin, range.end}) {
    // A table's rows are printed from the left, before a value at the right end is of any use.
    if (state_.base || (position == range.end && state_.question.kind == SieveQuestion::Kind::table)) return;
    if (position > 0 && services_->checkpoints().usable_at(position - 1)) state_.base = position - 1;
  }
}

void SieveJob::start(JobControl& /*control*/) {
  // For any other question the base follows from the range.
  state_ = SieveState(state_.question,
                      state_.question.kind == SieveQuestion::Kind::pi ? state_.base : std::nullopt);
  find_base();
  if (state_.base && !services_->checkpoints().usable_at(*state_.base))
    throw InputError("there is no checkpoint at " + to_short_string(*state_.base));
}

// A checkpoint may have been added since the job was done.
void SieveJob::resubmit(JobControl& control, const Job& job) {
  find_base();
  if (job.state != Job::State::done || job.verify == Verify::none) return;
  const auto contradicted = SieveFindings{services_->records, job, state_}.contradicted();
  if (!contradicted) return;
  state_.restart_audit();
  control.reopen(job.id, "Reopened, because it contradicts " + to_string(*contradicted));
}

u128 SieveJob::cut_limit(JobControl& control, const Job& job, LaneIndex /*lane*/) {
  const auto reusable = reuse_.next(control, job, state_);
  return reusable ? reusable->interval.begin : state_.range().end;
}

// Tasks end at checkpoints, so that the audit against them is free.
u128 SieveJob::cut_at(const Job& job, LaneIndex /*lane*/, Interval wanted) {
  wanted.end = std::min(wanted.end, furthest_end(state_.question, wanted.begin));
  if (job.verify == Verify::none) return wanted.end;
  const Checkpoints known = services_->checkpoints();
  const Checkpoint last = known.at_or_below(wanted.end - 1);
  if (last.x < wanted.begin) return wanted.end;
  const std::vector<Checkpoint> inside = known.from(wanted.begin, kMostCuts);
  if (inside.back().x < last.x) return last.x + 1;
  for (const Checkpoint& checkpoint : inside) {
    // The built-in ones crowd towards 0. The first that is worth a cut audits all the work below it.
    const bool is_tiny =
        checkpoint.origin == Checkpoint::Origin::built_in && checkpoint.x < wanted.width() / 4;
    if (checkpoint.x <= last.x && checkpoint.is_usable() && !is_tiny) return checkpoint.x + 1;
  }
  return wanted.end;
}

void SieveJob::revised() {
  state_.restart_audit();
  if (state_.plan.stage == AuditPlan::Stage::closed) state_.plan.stage = AuditPlan::Stage::rounds;
}

JobKind::Step SieveJob::advance(JobControl& control, const Job& job) {
  const Lane& lane = job.lanes[0];
  // During a redo, a donor's result may be one that is about to be voided.
  for (std::size_t adopted = 0; lane.frontier < lane.range.end && !control.is_redoing(); ++adopted) {
    const auto source = reuse_.next(control, job, state_);
    if (!source || source->interval.begin != lane.frontier) break;
    if (adopted == kSlice) return Step::busy;
    control.adopt(job.id, *source);
  }

  const Step step = Audit(control, *services_, job, state_).advance();
  if (step != Step::finished) return step;
  if (!lane.is_settled()) return Step::waiting;
  // Two sums that were kept apart.
  if (RunningTotal(lane.prefix).primes != primes_in(lane.range, state_.total))
    control.fail(job.id, "its sums contradict each other, so the database is damaged");
  return Step::finished;
}

// It leaves checkpoints at its ends, if its work was checked well enough.
void SieveJob::finished(JobControl& control, const Job& job) {
  const SieveFindings findings{services_->records, job, state_};
  const auto start = findings.start_value();
  if (!start || findings.unverified_width() > 0) return;
  const Interval range = state_.range();
  const std::string source = sieved_source({.is_replicated = findings.lane().replicated == range.width(),
                                            .is_audited = findings.audited_span() == range});
  for (const auto& [position, pi] :
       {std::pair{range.begin, start->pi}, std::pair{range.end, start->pi + findings.settled().primes}}) {
    if (position <= 2 || services_->checkpoints().find(position - 1)) continue;
    const auto point = services_->records.point_from(job.id, position);
    services_->provenance(control).record(
        {position - 1, pi, Checkpoint::Origin::derived,
         start->is_claimed ? Checkpoint::Standing::claimed : Checkpoint::Standing::confirmed, source, job.id,
         start->base ? std::optional(start->base->x) : std::nullopt,
         point && point->position == position && point->pi == pi});
  }
}

void SieveJob::withdrawn(JobControl& control, const Job& job) {
  services_->provenance(control).withdraw_those_of(job.id);
}

void SieveJob::subjob_withdrawn(JobControl& control, const Job& job, const Job& subjob) {
  Audit(control, *services_, job, state_).withdraw_point(AuditCounts::position_of(subjob));
}

void SieveJob::doubt_span(JobControl& control, JobId id, Interval span, const std::string& why) {
  state_.doubted = hull(state_.doubted, span);
  state_.restart_audit();
  control.reopen(id, why);
}

bool SieveJob::doubt(JobControl& control, const Job& job, const std::string& why) {
  if (state_.was_doubted) return false;
  state_.was_doubted = true;
  doubt_span(control, job.id, state_.range(), why);
  for (const JobSpan& shared : control.records().jobs_sharing_with(job.id)) {
    if (const Job& other = control.job(shared.job); other.state == Job::State::deleted) {
      withdrawn(control, other);  // it has no work left to check
    } else {
      to_change(control, shared.job).doubt_span(control, shared.job, shared.span, why);
    }
  }
  // Its checkpoints at the ends may rest on these counts as much as on its sieving.
  for (const JobId id : control.records().subjobs(job.id)) {
    const Job& subjob = control.job(id);
    const u128 position = AuditCounts::position_of(subjob);
    const bool is_at_end = position == state_.range().begin || position == state_.range().end;
    if (is_at_end && subjob.state == Job::State::done) control.kind(id).doubt(control, subjob, why);
  }
  return true;
}

}  // namespace primeherd
