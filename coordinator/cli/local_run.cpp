#include "coordinator/cli/local_run.hpp"

#include <fmt/format.h>

#include "common/system/console.hpp"
#include "common/system/listing.hpp"
#include "common/system/text.hpp"
#include "coordinator/cli/answer/table_writer.hpp"
#include "coordinator/cli/comparison.hpp"
#include "coordinator/cli/follow.hpp"
#include "coordinator/cli/orders.hpp"
#include "coordinator/jobs/registry/job_kinds.hpp"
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

SieveAnswer run_at_once(Context& context, const Question& question, const Work& work,
                        const std::optional<Checkpoint>& base) {
  SieveAnswer answer{.question = question, .range = work.interval};
  std::optional<Listing> output;
  std::optional<TableWriter> table;
  if (question.kind == Question::Kind::table) {
    if (!base) explain_missing_pi(question);
    output.emplace(how_far_table_got);
    table.emplace(question, base ? std::optional(base->pi) : std::nullopt,
                  [&output](std::string_view text) { output->write(text); });
  }
  const bool is_base_stored =
      base && base->origin != Checkpoint::Origin::built_in && still_stands(context, *base);
  SieveComparison comparison(context, work.interval, base);
  Kernels kernels(context.sieve);
  for (Interval part{work.interval.begin, work.interval.begin}; part.end < work.interval.end;) {
    part = {part.end, std::min({comparison.next_stop(), work.kind->furthest_end(part.end),
                                furthest_end(question, part.end)})};
    const OutputPtr computed = compute_at_once({part, work.kind}, kernels);
    const Counts& counts = counts_of(*computed);
    answer.total += counts.tally;
    comparison.add(part, primes_in(part, counts.tally));
    if (is_base_stored && !still_stands(context, *base)) {
      throw std::runtime_error("the checkpoint that this starts from is wrong; " +
                               std::string(table ? "discard any rows above, and " : "") +
                               "ask again without it");
    }
    if (table) table->add(part, counts);
  }
  if (!work.interval.empty()) {
    answer.checks = {.verified = 1, .trusted = 1, .is_local = true};
    if (context.verify != Verify::none) note_audit_of_ends(answer);
  }
  if (table) table->finish();
  if (!base) return answer;

  const u128 primes_below_base =
      base->x + 1 == work.interval.begin ? 0 : primes_in(work.interval, answer.total);
  if (base->pi < primes_below_base)
    throw std::runtime_error("the checkpoint " + to_string(*base) + " is too small");
  answer.start =
      StartValue{base->pi - primes_below_base, base, base->standing == Checkpoint::Standing::claimed};
  return answer;
}

}  // namespace

OutputPtr compute_at_once(const Work& work, Kernels& kernels) {
  Progress progress;
  OutputPtr output = work.kind->compute(work.interval, kernels, progress);
  if (const auto flaw = work.kind->why_impossible(work.interval, *output))
    throw std::runtime_error("the result is wrong, since " + *flaw + "; test this machine's memory");
  return output;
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
  return follow_job(context, id, format, &worker);
}

Outcome run_here(Context& context, const Question& question, const std::optional<Checkpoint>& base) {
  const std::optional<u128> from = base ? std::optional(base->x) : std::nullopt;
  const Work work = work_of(question, from);
  if (skips_queue(context, question, base)) {
    const SieveAnswer answer = run_at_once(context, question, work, base);
    Outcome outcome{answer.report(), answer};
    add_checks_of_start(context, outcome.report);
    return outcome;
  }
  Order order = sieve_order(question, from);
  order.task_size = context.task_size;
  Outcome outcome = run_job_here(context, order, question.format);
  // An earlier command may have made the job, with other options for what is printed.
  outcome.sieved.value().question = question;
  return outcome;
}

}  // namespace primeherd
