#include "coordinator/cli/orders.hpp"

#include <fmt/format.h>

#include "common/system/console.hpp"
#include "coordinator/jobs/registry/job_kinds.hpp"
#include "coordinator/server/command_handler.hpp"

namespace primeherd {
namespace {

/// Without subjobs.
std::vector<Job> unfinished_jobs(Context& context) {
  std::vector<Job> jobs;
  if (context.existing_store() == nullptr) return jobs;
  for (const JobId id : context.store().unfinished_jobs()) {
    if (id < kFirstSubjob) jobs.push_back(context.store().job(id).value());
  }
  return jobs;
}

bool is_same_work(const Job& job, const Order& order) {
  return job.kind == order.kind && make_job_kind(job)->identity() == make_job_kind(order)->identity();
}

/// The same command and the same numbers, whatever the options.
bool is_alike(const Job& job, const Order& order) {
  const auto without_options = [](const Order& one) {
    const std::string question = make_job_kind(one)->question();
    return question.substr(0, question.find(" --"));
  };
  return without_options(job) == without_options(order);
}

/// Checks can be added to a job, but not if its results were taken with none.
bool may_meet(const Job& job, Verify verify) { return job.verify != Verify::none || verify == Verify::none; }

void warn_of_fresh_start(Context& context, const Order& order) {
  for (const Job& job : unfinished_jobs(context)) {
    if (!is_alike(job, order)) continue;
    const char* why = !is_same_work(job, order)      ? "with other options"
                      : !may_meet(job, order.verify) ? "with --verify none"
                                                     : "already";
    return console::warn(
        context.with_state(fmt::format("Job {0} asks this {1}, so this is a new job, which starts from "
                                       "nothing. `primeherd cancel {0}` ends the old one.",
                                       to_string(job.id), why)));
  }
}

}  // namespace

Order local_order(const Context& context, Order order) {
  // The key is stored. It leaves out what does not change the work, so that --threads may differ on resuming.
  order.key =
      fmt::format("local {} verify {}", make_job_kind(order)->identity(), static_cast<int>(context.verify));
  order.verify = context.verify;
  order.local = true;
  return order;
}

std::optional<Job> job_to_continue(Context& context, const Order& order) {
  if (context.existing_store() == nullptr) return std::nullopt;
  if (const auto id = context.store().job_with_key(order.key)) return context.store().job(*id);
  for (const Job& job : unfinished_jobs(context)) {
    if ((job.local || order.local) && is_same_work(job, order) && may_meet(job, order.verify)) return job;
  }
  return std::nullopt;
}

JobId place_order(Context& context, const Order& order) {
  control::Request request;
  encode(order, *request.mutable_submit());
  if (const auto continued = job_to_continue(context, order)) {
    request.mutable_submit()->set_continued(static_cast<std::uint32_t>(continued->id));
  } else {
    warn_of_fresh_start(context, order);
  }
  return JobId{context.control().call(request).job()};
}

}  // namespace primeherd
