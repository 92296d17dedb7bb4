#include "coordinator/runner/estimates.hpp"

#include <fmt/format.h>

#include "common/system/text.hpp"
#include "coordinator/checkpoints/calibration.hpp"
#include "coordinator/jobs/registry/job_kinds.hpp"
#include "coordinator/runner/orders.hpp"

namespace primeherd {
namespace {

/// The cost model is not wrong by more than this, so a shorter estimate needs no correction to stay short.
constexpr double kMostError = 5;

/// Each lane from the end of its prefix. Tasks that are settled beyond that are few.
std::vector<Work> work_left(const Order& order, const std::optional<Job>& job) {
  const auto kind = make_job_kind(job ? *job : order);
  std::vector<Work> left;
  for (const LanePlan& lane : kind->lanes()) {
    Work& work = left.emplace_back(lane.work);
    if (job) work.interval.begin = job->lanes[left.size() - 1].settled_end;
  }
  return left;
}

}  // namespace

Seconds time_left_here(Context& context, const Order& order) {
  const auto time_of = [&context](const std::vector<Work>& lanes) {
    Seconds time{0};
    for (const Work& lane : lanes) time += context.planner.time_of(lane);
    return time * (context.verify == Verify::full ? 2 : 1);
  };
  const Seconds whole = time_of(work_left(order, std::nullopt));
  if (whole < kLongRun / kMostError) return whole;
  const std::vector<Work> left = work_left(order, job_to_continue(context, local_order(context, order)));
  if (time_of(left) < kLongRun / kMostError) return time_of(left);
  const auto is_quicker = [](const Work& a, const Work& b) { return a.cost() < b.cost(); };
  return time_of(left) *
         measure_slowness(*std::max_element(left.begin(), left.end(), is_quicker), context.sieve);
}

void announce_if_long(const Context& context, Seconds time, const std::string& otherwise, Seconds modelled,
                      Seconds modelled_otherwise) {
  if (time <= kLongRun) return;
  const Seconds time_otherwise = modelled_otherwise * std::max(1.0, time / modelled);
  context.audience.warn("Estimate: this will take about " + format_duration(time) + " on this machine." +
                        (time_otherwise < time / 2
                             ? " " + otherwise + " would take about " +
                                   format_duration(std::max(time_otherwise, Seconds{0.1})) + "."
                             : ""));
}

void announce_for_herd(Context& context, JobId id) {
  const Job job = context.store().job(id).value();
  Seconds cost{0};
  for (const Work& lane : work_left(job, job))
    cost += lane.cost(context.sieve.memory_bytes) * (job.verify == Verify::full ? 2 : 1);
  if (cost <= kLongRun) return;
  control::Request request;
  request.mutable_status()->set_job(static_cast<std::uint32_t>(id));
  const view::Status status = context.control().call(request).status();
  if (status.workers() == 0)
    return context.audience.warn("Estimate: this is about " + format_duration(cost) +
                                 " of work for one core. No worker is connected.");
  const view::Job& shown = status.jobs(0);
  const Seconds time =
      shown.has_seconds_left() ? Seconds{shown.seconds_left()} : cost / status.reference_cores();
  if (time <= kLongRun) return;
  const bool may_double = make_job_kind(job)->staffing().repeats_untrusted && job.verify == Verify::automatic;
  context.audience.warn(
      fmt::format("Estimate: this will take about {} on the {} now connected{}.", format_duration(time),
                  counted(status.workers(), "worker"),
                  may_double && !shown.has_seconds_left() ? ", or twice that if none is trusted" : ""));
}

}  // namespace primeherd
