#include "coordinator/cli/local_run.hpp"

#include <fmt/core.h>

#include "common/system/console.hpp"
#include "common/system/listing.hpp"
#include "common/system/text.hpp"
#include "common/tasks/plausibility.hpp"
#include "coordinator/cli/answer/table_writer.hpp"
#include "coordinator/cli/follow.hpp"
#include "coordinator/monitor/view/checking.hpp"
#include "coordinator/server/command_desk.hpp"

namespace primeherd {
namespace {

constexpr Seconds kLongestOutsideQueue{1};
/// Opening the state would take longer than this much sieving.
constexpr Seconds kNotWorthTheState{0.01};
constexpr Seconds kLongRun{600};

/// Only a job can test a claim, and flag it if it is wrong.
bool crosses_a_claim(Context& context, Interval range) {
  constexpr std::size_t kMostLookedAt = 64;
  const Store* store = context.existing_store();
  if (store == nullptr) return false;
  for (const Checkpoint& checkpoint : store->checkpoints_from(range.begin, kMostLookedAt)) {
    if (checkpoint.x < range.end && checkpoint.standing == Checkpoint::Standing::claimed) return true;
  }
  return false;
}

/// If both ends are built in, the audit is free.
void audit_ends(Outcome& outcome) {
  const Checkpoints cited(nullptr);
  const auto before = cited.find(outcome.range.begin <= 2 ? 0 : outcome.range.begin - 1);
  const auto after = cited.find(outcome.range.end - 1);
  if (!before || !after) return;
  if (before->pi + primes_in(outcome.range, outcome.total) != after->pi) {
    throw std::runtime_error("the count contradicts " + to_string(*after) + "; test this machine's memory");
  }
  outcome.checked.set_audited_share(1);
  outcome.checked.set_audit_checkpoints(before->x == 0 ? 1 : 2);
}

Outcome run_at_once(const Context& context, const Question& question, const Work& work,
                    const std::optional<Checkpoint>& base) {
  Outcome outcome{.question = question, .range = work.interval};
  std::optional<Listing> output;
  std::optional<TableWriter> table;
  if (work.grid) {
    if (!base) explain_missing_pi(question);
    output.emplace(how_far_table_got);
    table.emplace(question, base ? std::optional(base->pi) : std::nullopt,
                  [&output](std::string_view text) { output->write(text); });
  }
  Sieve sieve(context.sieve);
  for (Work part{{work.interval.begin, work.interval.begin}, work.grid, work.engine};
       part.interval.end < work.interval.end;) {
    part.interval = {part.interval.end,
                     std::min(work.interval.end, furthest_end(part.interval.end, work.grid))};
    Progress progress;
    const Counts counts = compute(part, sieve, progress).value();
    if (const auto flaw = why_impossible(part, counts)) {
      throw std::runtime_error("the result is wrong, since " + *flaw + "; test this machine's memory");
    }
    outcome.total += counts.tally;
    if (table) table->add(part.interval, counts.cells);
  }
  if (!work.interval.empty()) {
    outcome.checked.set_trusted_share(1);
    outcome.checked.set_verified_share(1);
    if (context.verify != Verify::none) audit_ends(outcome);
  }
  if (table) table->finish();
  if (!base) return outcome;

  const u128 primes_below_base =
      base->x + 1 == work.interval.begin ? 0 : primes_in(work.interval, outcome.total);
  if (base->pi < primes_below_base)
    throw std::runtime_error("the checkpoint " + to_string(*base) + " is too small");
  outcome.footing =
      Footing{base->pi - primes_below_base, base, base->standing == Checkpoint::Standing::claimed};
  return outcome;
}

}  // namespace

bool skips_queue(Context& context, const Question& question, const std::optional<Checkpoint>& base) {
  const Work work = work_of(question, base ? std::optional(base->x) : std::nullopt);
  if (work.interval.empty()) return true;
  const Seconds time = context.planner.time_of(work);
  if (context.task_size != 0 || context.verify == Verify::full || time > kLongestOutsideQueue) return false;
  if (context.verify == Verify::none || time < kNotWorthTheState) return true;
  const bool ends_at_base = base && base->x + 1 == work.interval.end;
  return !crosses_a_claim(context, {work.interval.begin, work.interval.end - (ends_at_base ? 1 : 0)});
}

JobId submit_order(Context& context, const Order& order) {
  control::Request request;
  encode(order, *request.mutable_submit());
  return JobId{context.control().call(request).job()};
}

Outcome run_here(Context& context, const Question& question, const std::optional<Checkpoint>& base) {
  const std::optional<u128> from = base ? std::optional(base->x) : std::nullopt;
  const Work work = work_of(question, from);
  if (skips_queue(context, question, base)) return run_at_once(context, question, work, base);

  // The key is stored. It leaves out what does not change the work, so that --threads may differ on resuming.
  const std::string key = fmt::format("local {} {} verify {}", to_string(question), to_string(work.interval),
                                      static_cast<int>(context.verify));
  const JobId id = submit_order(context, {key, question, from, context.verify, context.task_size, true});
  const Job job = context.store().job(id).value();
  const u128 counted_before = job.counted();
  if (job.state == Job::State::done && job.reused == 0) {
    console::note("Job " + to_string(id) + " has already sieved this; reusing its stored results.");
  } else if (counted_before > job.reused) {
    const double done = share_of(counted_before, work.interval.width());
    console::note("Resuming job " + to_string(id) + " at " + format_share(done) + ".");
  }
  HouseWorker worker(context.directory(), Identity(context.store().seed()).transport_key(), context.sieve,
                     id);
  return follow_job(context, id, question.format, &worker);
}

void announce_if_long(Context& context, const Question& question) {
  const Work work = work_of(question, std::nullopt);
  const Seconds time = context.planner.time_of(work);
  if (time <= kLongRun) return;
  if (work.engine == Engine::paper)
    return announce_if_long(time, "--engine sieve", context.planner.time_of({work.interval}));
  if (work.grid) return announce_if_long(time);
  const u128 before = std::max<u128>(work.interval.begin, 1) - 1;
  const u128 last = work.interval.end - 1;
  announce_if_long(time,
                   fmt::format("For the number of primes alone, `pi {}` minus `pi {}`", to_short_string(last),
                               to_short_string(before)),
                   context.planner.best_time(context.checkpoints(), last) +
                       context.planner.best_time(context.checkpoints(), before));
}

void announce_if_long(Seconds time, const std::string& otherwise, Seconds time_otherwise) {
  if (time <= kLongRun) return;
  console::warn("Estimate: this will take about " + format_duration(time) + " on this machine." +
                (time_otherwise < time / 2 ? " " + otherwise + " would take about " +
                                                 format_duration(std::max(time_otherwise, Seconds{0.1})) + "."
                                           : ""));
}

}  // namespace primeherd
