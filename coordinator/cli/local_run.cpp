#include "coordinator/cli/local_run.hpp"

#include <fmt/format.h>

#include "common/system/console.hpp"
#include "common/system/listing.hpp"
#include "common/system/text.hpp"
#include "coordinator/cli/comparison.hpp"
#include "coordinator/cli/follow.hpp"
#include "coordinator/cli/orders.hpp"
#include "coordinator/jobs/registry/job_kinds.hpp"
#include "coordinator/jobs/sieve/findings.hpp"
#include "coordinator/jobs/sieve/table_writer.hpp"
#include "coordinator/store/identity.hpp"

namespace primeherd {
namespace {

/// A job would take far longer than this much sieving.
constexpr Seconds kNotWorthAJob{0.01};

/// A job can count π to test a claim against, and confirms one that is right.
bool crosses_a_claim(Context& context, Interval range) {
  constexpr std::size_t kMostLookedAt = 64;
  const Store* store = context.existing_store();
  if (store == nullptr) return false;
  for (const Checkpoint& checkpoint : store->checkpoints_from(range.begin, kMostLookedAt)) {
    if (checkpoint.x < range.end && checkpoint.standing == Checkpoint::Standing::claimed) return true;
  }
  return false;
}

/// If both ends are built in, the comparison with them was an audit.
void note_audit_of_ends(SieveAnswer& answer) {
  const Checkpoints cited(nullptr);
  const auto before = cited.find(answer.range.begin <= 2 ? 0 : answer.range.begin - 1);
  if (!before || !cited.find(answer.range.end - 1)) return;
  answer.checks.audited = 1;
  answer.checks.checkpoints = before->x == 0 ? 1 : 2;
}

/// Sums a sieve that has no job, and compares it on the way with the checkpoints that it meets.
class UnqueuedSieve final : public Replay {
 public:
  UnqueuedSieve(Context& context, const Question& question, const std::optional<Checkpoint>& base)
      : context_(context),
        question_(question),
        base_(base),
        work_(work_of(question, base ? std::optional(base->x) : std::nullopt)),
        is_base_stored_(base && base->origin != Checkpoint::Origin::built_in && still_stands(context, *base)),
        comparison_(context, work_.interval, base) {}

  [[nodiscard]] std::vector<Work> lanes() const override { return {work_}; }

  [[nodiscard]] u128 next_stop(u128 begin) const override {
    return std::min(comparison_.next_stop(), furthest_end(question_, begin));
  }

  [[nodiscard]] std::optional<Lines> lines(std::optional<TableFormat> format) const override {
    return rows_of(question_, base_ ? std::optional(base_->pi) : std::nullopt, format);
  }

  void add(LaneIndex /*lane*/, Interval interval, const Output& output, Assurance /*assurance*/) override {
    const Tally& tally = counts_of(output).tally;
    total_ += tally;
    comparison_.add(interval, primes_in(interval, tally));
    if (!is_base_stored_ || still_stands(context_, *base_)) return;
    throw std::runtime_error(
        fmt::format("the checkpoint that this starts from is wrong; {}ask again without it",
                    question_.kind == Question::Kind::table ? "discard any rows above, and " : ""));
  }

  [[nodiscard]] Outcome outcome() const override {
    const Interval range = work_.interval;
    SieveAnswer answer{.question = question_, .range = range, .total = total_};
    if (!range.empty()) {
      answer.checks = {.verified = 1, .trusted = 1, .is_local = true};
      if (context_.verify != Verify::none) note_audit_of_ends(answer);
    }
    if (base_) {
      const u128 primes_below_base = base_->x + 1 == range.begin ? 0 : primes_in(range, total_);
      if (base_->pi < primes_below_base)
        throw std::runtime_error("the checkpoint " + to_string(*base_) + " is too small");
      answer.start = {base_->pi - primes_below_base, base_, base_->standing == Checkpoint::Standing::claimed};
    }
    JobReport report = answer.report();
    add_checks_of_start(context_, report);
    return answer.outcome(report);
  }

 private:
  Context& context_;
  Question question_;
  std::optional<Checkpoint> base_;
  Work work_;
  bool is_base_stored_;
  SieveComparison comparison_;
  Tally total_;
};

[[noreturn]] void blame_memory(const std::string& flaw) {
  throw std::runtime_error("the result is wrong, since " + flaw + "; test this machine's memory");
}

}  // namespace

OutputPtr compute_at_once(const Work& work, Kernels& kernels) {
  Progress progress;
  OutputPtr output = work.kind->compute(work.interval, kernels, progress);
  if (const auto flaw = work.kind->why_impossible(work.interval, *output)) blame_memory(*flaw);
  return output;
}

Outcome run_at_once(const Context& context, Replay& replay, std::optional<TableFormat> format) {
  std::optional<Listing> listing;
  std::unique_ptr<LinePrinter> printer;
  if (const auto lines = replay.lines(format)) {
    if (!lines->warning.empty()) console::warn(lines->warning);
    listing.emplace(how_far_got(*lines));
    printer = lines->printer([&listing](std::string_view text) { listing->write(text); });
  }
  Kernels kernels(context.sieve);
  const std::vector<Work> lanes = replay.lanes();
  for (LaneIndex lane = 0; lane < lanes.size(); ++lane) {
    const auto& [range, kind] = lanes[lane];
    for (Interval part{range.begin, range.begin}; part.end < range.end;) {
      part = {part.end, std::min({range.end, kind->furthest_end(part.end), replay.next_stop(part.end)})};
      const OutputPtr output = compute_at_once({part, kind}, kernels);
      replay.add(lane, part, *output, Assurance::trusted);
      if (printer && lane == 0) printer->add(part, *output);
    }
  }
  if (const auto flaw = replay.why_inconsistent()) blame_memory(*flaw);
  if (printer) printer->finish();
  return replay.outcome();
}

bool skips_queue(Context& context, const Question& question, const std::optional<Checkpoint>& base) {
  const Work work = work_of(question, base ? std::optional(base->x) : std::nullopt);
  if (work.interval.empty()) return true;
  const Seconds time = context.planner.time_of(work);
  if (context.task_size != 0 || context.verify == Verify::full || time > kLongestOutsideQueue) return false;
  if (context.verify == Verify::none || time < kNotWorthAJob) return true;
  const bool ends_at_base = base && base->x + 1 == work.interval.end;
  return !crosses_a_claim(context, {work.interval.begin, work.interval.end - (ends_at_base ? 1 : 0)});
}

Outcome run_job_here(Context& context, const Order& order, std::optional<TableFormat> format) {
  const JobId id = place_order(context, local_order(context, order)).job;
  const Job job = context.store().job(id).value();
  const auto has_own_work = [&job](const Lane& lane) { return lane.counted() > job.reused; };
  if (job.state == Job::State::done && job.reused == 0) {
    console::note("Job " + to_string(id) + " has already computed this; reusing its stored results.");
  } else if (!job.local && !job.is_over()) {
    console::note(fmt::format("Helping the herd with job {}, at {}.", to_string(id),
                              format_share(report_of(context.store(), job).checks.settled())));
  } else if (std::any_of(job.lanes.begin(), job.lanes.end(), has_own_work)) {
    console::note(fmt::format("Resuming job {} at {}.", to_string(id),
                              format_share(report_of(context.store(), job).checks.settled())));
  }
  LocalWorker worker(context.directory(), Identity(context.store().seed()).transport_key(), context.sieve,
                     id);
  return follow_job(context, id, order, format, &worker);
}

Outcome run_here(Context& context, const Question& question, const std::optional<Checkpoint>& base) {
  const std::optional<u128> from = base ? std::optional(base->x) : std::nullopt;
  if (skips_queue(context, question, base)) {
    UnqueuedSieve sieve(context, question, base);
    return run_at_once(context, sieve);
  }
  Order order = sieve_order(question, from);
  order.task_size = context.task_size;
  return run_job_here(context, order, question.format);
}

}  // namespace primeherd
