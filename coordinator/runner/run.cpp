#include "coordinator/runner/run.hpp"

#include <fmt/format.h>

#include "common/system/text.hpp"
#include "coordinator/jobs/registry/job_kinds.hpp"
#include "coordinator/jobs/registry/job_replay.hpp"
#include "coordinator/runner/estimates.hpp"
#include "coordinator/runner/follow.hpp"
#include "coordinator/runner/orders.hpp"
#include "coordinator/runner/stored_values.hpp"
#include "coordinator/scheduler/eligibility.hpp"
#include "coordinator/store/identity.hpp"

namespace primeherd {
namespace {

[[noreturn]] void blame_memory(const std::string& flaw) {
  throw std::runtime_error("the result is wrong, since " + flaw + "; test this machine's memory");
}

Outcome run_at_once(const Context& context, Replay& replay, std::optional<TableFormat> format) {
  std::unique_ptr<LinePrinter> printer;
  if (const auto lines = replay.lines(format)) {
    if (!lines->warning.empty()) context.audience.warn(lines->warning);
    printer = lines->printer(context.audience.open_lines(*lines));
  }
  Kernels kernels(context.sieve);
  const std::vector<Work> lanes = replay.lanes();
  for (LaneIndex lane = 0; lane < lanes.size(); ++lane) {
    const auto& [range, kind] = lanes[lane];
    for (Interval part{range.begin, range.begin}; part.end < range.end;) {
      part = {part.end, std::min({range.end, kind->furthest_end(part.end), replay.next_stop(part.end)})};
      const OutputPtr output = compute_checked({part, kind}, kernels);
      replay.add(lane, part, *output, Assurance::trusted);
      if (printer && lane == 0) printer->add(part, *output);
    }
  }
  if (const auto flaw = replay.why_inconsistent()) blame_memory(*flaw);
  if (printer) printer->finish();
  return replay.outcome();
}

Outcome run_as_job(Context& context, const Order& order, std::optional<TableFormat> format) {
  const JobId id = place_order(context, local_order(context, order)).job;
  const Job job = context.store().job(id).value();
  const auto has_own_work = [&job](const Lane& lane) { return lane.counted() > job.reused; };
  if (job.state == Job::State::done && job.reused == 0) {
    context.audience.note("Job " + to_string(id) + " has already computed this; reusing its stored results.");
  } else if (!job.local && !job.is_over()) {
    context.audience.note(fmt::format("Helping the herd with job {}, at {}.", to_string(id),
                                      format_share(report_of(context.store(), job).checks.settled())));
  } else if (std::any_of(job.lanes.begin(), job.lanes.end(), has_own_work)) {
    context.audience.note(fmt::format("Resuming job {} at {}.", to_string(id),
                                      format_share(report_of(context.store(), job).checks.settled())));
  }
  LocalWorker worker(context.directory(), Identity(context.store().seed()).transport_key(), context.sieve,
                     id);
  return follow_job(context, id, order, format, &worker);
}

std::unique_ptr<Replay> replay_for(const Plan& plan) {
  if (plan.replay) return plan.replay();
  Order order = plan.order;
  order.local = true;
  return std::make_unique<JobReplay>(order);
}

}  // namespace

Plan plan_for(const Context& context, Order order) {
  order.task_size = context.task_size;
  Plan plan{order};
  const auto kind = make_job_kind(order);
  for (const LanePlan& lane : kind->lanes()) plan.time += context.planner.time_of(lane.work);
  return plan;
}

bool skips_queue(const Context& context, const Plan& plan) {
  if (plan.queue != Plan::Queue::if_long) return plan.queue == Plan::Queue::never;
  return plan.time <= kLongestOutsideQueue && plan.order.task_size == 0 && context.verify != Verify::full;
}

Outcome run(Context& context, const Plan& plan) {
  if (plan.steps) return plan.steps();
  const bool is_short = skips_queue(context, plan);
  if (!plan.is_announced && plan.size.lines > 0) {
    announce_output(context, time_left_here(context, plan.order), plan.size);
  } else if (!plan.is_announced && !is_short) {
    announce_if_long(context, time_left_here(context, plan.order));
  }
  if (is_short) {
    Outcome outcome = run_at_once(context, *replay_for(plan), plan.format);
    if (!outcome.counted) return outcome;
    // It may never be stored, but it is what a table or the search for a prime starts from.
    outcome.report.checkpoint = outcome.counted;
    // Where a checkpoint contradicts it, only a job can find out which is wrong, and withdraw that.
    if (compare_count(context, *outcome.counted)) return outcome;
  }
  return run_as_job(context, plan.order, plan.format);
}

JobId submit(Context& context, const Plan& plan, const std::string& name, std::uint32_t priority) {
  Order order = plan.order;
  // Two submissions are two jobs; the key only makes it safe to send the order twice.
  order.key = "submitted " + std::to_string(random_number());
  order.verify = context.verify;
  order.name = name;
  order.priority = priority;
  const auto [job, is_new] = place_order(context, order);
  const std::string id = to_string(job);
  const bool is_served = FileLock::is_held(context.directory().serve_lock());
  // What `serve` would compute by itself within a minute is not left waiting for it.
  const bool computes_it = !is_served && !plan.may_grow &&
                           suits_referee(*make_job_kind(order), context.sieve.threads,
                                         [](const Work& work) { return work.cost(); });
  if (!computes_it) announce_for_herd(context, job);
  context.audience.note(context.with_state(
      fmt::format("{1}; `primeherd wait {0}` prints the answer.{2}", id,
                  is_new ? "Queued as job " + id : "Handed the unfinished job " + id + " to the herd",
                  is_served || computes_it ? "" : " It starts when `primeherd serve` is running.")));
  if (computes_it) await_job(context, job);
  return job;
}

void explain(const Context& context, const Outcome& outcome) {
  const JobReport& report = outcome.report;
  for (const std::string& note : report.notes) context.audience.note(note);
  for (const std::string& warning : report.warnings) context.audience.warn(warning);
  if (report.rests_on_claim && report.checkpoint) {
    context.audience.warn(
        fmt::format("This rests on the checkpoint {}. `primeherd checkpoint compute {}` would test it.",
                    to_string(*report.checkpoint), to_short_string(report.checkpoint->x)));
  }
  context.audience.note(report.summary);
}

OutputPtr compute_checked(const Work& work, Kernels& kernels) {
  Progress progress;
  OutputPtr output = work.kind->compute(work.interval, kernels, progress);
  if (const auto flaw = work.kind->why_impossible(work.interval, *output)) blame_memory(*flaw);
  return output;
}

}  // namespace primeherd
