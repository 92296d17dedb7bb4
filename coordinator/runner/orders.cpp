#include "coordinator/runner/orders.hpp"

#include <fmt/format.h>

#include "coordinator/jobs/registry/job_kinds.hpp"
#include "coordinator/runner/long_output.hpp"
#include "coordinator/server/command_handler.hpp"

namespace primeherd {
namespace {

/// The unfinished jobs with the same command and the same numbers, whatever the options.
std::vector<Job> jobs_like(Context& context, const Order& order) {
  return context.unfinished_jobs_asking(make_job_kind(order)->question());
}

bool is_same_work(const Job& job, const Order& order) {
  return job.kind == order.kind && make_job_kind(job)->identity() == make_job_kind(order)->identity();
}

/// Checks can be added to a job, but not if its results were taken with none.
bool may_meet(const Job& job, Verify verify) { return job.verify != Verify::none || verify == Verify::none; }

void warn_of_fresh_start(Context& context, const Order& order, JobId fresh) {
  for (const Job& job : jobs_like(context, order)) {
    if (job.id == fresh) continue;
    const char* why = !is_same_work(job, order)      ? "with other options"
                      : !may_meet(job, order.verify) ? "with --verify none"
                                                     : "already";
    return context.audience.warn(
        context.with_state(fmt::format("Job {0} asks this {1}, so this is a new job, which starts from "
                                       "nothing. `primeherd cancel {0}` ends the old one.",
                                       to_string(job.id), why)));
  }
}

void warn_if_resumed(Context& context, JobId paused) {
  const Job job = context.store().job(paused).value();
  if (job.state == Job::State::paused) return;
  context.audience.warn(context.with_state(
      fmt::format("Job {0} was paused, and now runs again{1}. `primeherd pause {0}` pauses it.",
                  to_string(paused), job.local ? "" : ", on all workers")));
}

}  // namespace

Order local_order(const Context& context, Order order) {
  if (order.verify != Verify::full) order.verify = context.verify;
  // The key is stored. It leaves out what does not change the work, so that --threads may differ on resuming.
  order.key =
      fmt::format("local {} verify {}", make_job_kind(order)->identity(), static_cast<int>(order.verify));
  order.local = true;
  return order;
}

std::optional<Job> job_to_continue(Context& context, const Order& order) {
  if (context.existing_store() == nullptr) return std::nullopt;
  if (const auto id = context.store().job_with_key(order.key)) return context.store().job(*id);
  for (const Job& job : jobs_like(context, order)) {
    if ((job.local || order.local) && is_same_work(job, order) && may_meet(job, order.verify)) return job;
  }
  return std::nullopt;
}

PlacedOrder place_order(Context& context, const Order& order) {
  control::Request request;
  encode(order, *request.mutable_submit());
  const auto expected = job_to_continue(context, order);
  if (expected) request.mutable_submit()->set_continued(static_cast<std::uint32_t>(expected->id));
  const control::Reply reply = context.control().call(request);
  const JobId id{reply.job()};

  std::optional<Job::State> earlier;
  if (expected && expected->id == id) earlier = expected->state;  // a `serve` of version 0.1 does not say
  if (reply.has_earlier_state()) earlier = static_cast<Job::State>(reply.earlier_state());
  if (!earlier) {
    warn_of_fresh_start(context, order, id);
    announce_storage(context,
                     make_job_kind(order)->bytes_to_store() * (order.verify == Verify::full ? 2 : 1));
  }
  if (earlier == Job::State::paused) warn_if_resumed(context, id);
  if (earlier == Job::State::failed) {
    context.audience.warn(context.with_state(
        fmt::format("Job {0} had failed, and goes on from the results that it kept. If it fails again, "
                    "`primeherd delete {0}` lets it start afresh.",
                    to_string(id))));
  }
  return {id, !earlier};
}

}  // namespace primeherd
