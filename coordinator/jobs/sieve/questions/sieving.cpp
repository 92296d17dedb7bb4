#include "coordinator/jobs/sieve/questions/sieving.hpp"

#include <fmt/format.h>

#include "coordinator/jobs/sieve/findings.hpp"
#include "coordinator/jobs/sieve/questions/comparison.hpp"
#include "coordinator/jobs/sieve/questions/options.hpp"
#include "coordinator/jobs/sieve/table_writer.hpp"
#include "coordinator/runner/estimates.hpp"
#include "coordinator/runner/run.hpp"
#include "coordinator/runner/stored_values.hpp"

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
  const Checkpoints cited = Checkpoints::built_in();
  const auto before = cited.find(answer.range.begin <= 2 ? 0 : answer.range.begin - 1);
  if (!before || !cited.find(answer.range.end - 1)) return;
  answer.checks.audited = 1;
  answer.checks.checkpoints = before->x == 0 ? 1 : 2;
}

/// Sums a sieve that has no job, and compares it on the way with the checkpoints that it meets.
class UnqueuedSieve final : public Replay {
 public:
  UnqueuedSieve(Context& context, const SieveQuestion& question, const std::optional<Checkpoint>& base)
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
                    question_.kind == SieveQuestion::Kind::table ? "discard any rows above, and " : ""));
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
  SieveQuestion question_;
  std::optional<Checkpoint> base_;
  Work work_;
  bool is_base_stored_;
  SieveComparison comparison_;
  Tally total_;
};

/// Says so if it is long on this machine, with the quicker way if there is one.
void announce_sieve(Context& context, const SieveQuestion& question) {
  const Interval range = work_of(question, std::nullopt).interval;
  const Seconds time = time_left_here(context, sieve_order(question, std::nullopt));
  if (time <= kLongRun) return;
  const Planner& planner = context.planner;
  // The paper's engine has a model of its own, whose error says nothing about the sieve's.
  if (question.engine == Engine::paper)
    return announce_if_long(context, time, "--engine sieve", time, planner.time_of(sieve_work(range)));
  const u128 before = std::max<u128>(range.begin, 1) - 1;
  const u128 last = range.end - 1;
  announce_if_long(
      context, time,
      fmt::format("For the number of primes alone, `pi {}` minus `pi {}`", to_short_string(last),
                  to_short_string(before)),
      planner.time_of(work_of(question, std::nullopt)),
      planner.best_time(context.checkpoints(), last) + planner.best_time(context.checkpoints(), before));
}

}  // namespace

Plan sieve_plan(Context& context, const SieveQuestion& question, const std::optional<Checkpoint>& base) {
  const std::optional<u128> from = base ? std::optional(base->x) : std::nullopt;
  Plan plan = plan_for(context, sieve_order(question, from));
  plan.format = question.format;
  plan.is_announced = true;
  plan.replay = [&context, question, base] {
    return std::make_unique<UnqueuedSieve>(context, question, base);
  };

  const Interval range = work_of(question, from).interval;
  const bool ends_at_base = base && base->x + 1 == range.end;
  if (range.empty()) {
    plan.queue = Plan::Queue::never;
  } else if (skips_queue(context, plan) && context.verify != Verify::none && plan.time >= kNotWorthAJob &&
             crosses_a_claim(context, {range.begin, range.end - (ends_at_base ? 1 : 0)})) {
    plan.queue = Plan::Queue::always;
  }
  return plan;
}

Question::Planning range_planner(SieveQuestion::Kind kind) {
  return [kind](Context& context, Computer computer, const PlanSink& take) {
    const SieveQuestion question = read_question(kind, context);
    if (computer == Computer::this_machine) announce_sieve(context, question);
    take(sieve_plan(context, question));
  };
}

}  // namespace primeherd
