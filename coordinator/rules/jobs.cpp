#include "coordinator/rules/jobs.hpp"

#include "common/numbers/input_error.hpp"
#include "coordinator/rules/leases.hpp"
#include "coordinator/rules/provenance.hpp"
#include "coordinator/rules/reuse.hpp"
#include "coordinator/rules/rules.hpp"

namespace primeherd {
namespace {

using State = Job::State;

/// More would only queue up behind each other; the rest ask soon enough.
constexpr std::size_t kMostCalledIn = 1024;

LiveJob& unfinished_job(Herd& herd, JobId id) {
  LiveJob& job = find_job(herd, id);
  if (!job.is_over()) return job;
  throw InputError("job " + to_string(id) +
                   (job.state == State::done        ? " is already done"
                    : job.state == State::cancelled ? " was cancelled"
                                                    : " has failed"));
}

/// Any question gains from a checkpoint at either end: its job can then leave one at the other.
std::optional<u128> base_for(const Herd& herd, const Order& order) {
  if (order.question.kind == Question::Kind::pi) return order.base.value_or(0);
  const Interval range = work_of(order.question, std::nullopt).interval;
  for (const u128 position : {range.begin, range.end}) {
    // A table's rows are printed from the left, before a value at the right end is of any use.
    if (position == range.end && order.question.kind == Question::Kind::table) break;
    if (position > 0 && herd.checkpoints().usable_at(position - 1)) return position - 1;
  }
  return std::nullopt;
}

}  // namespace

LiveJob& find_job(Herd& herd, JobId id) {
  const auto found = herd.jobs.find(id);
  if (found == herd.jobs.end())
    throw InputError("there is no job " + to_string(id) + "; `primeherd status` lists them");
  return found->second;
}

void set_state(Herd& herd, LiveJob& job, State state, const std::string& event) {
  job.state = state;
  job.trouble.clear();
  herd.changed.insert(job.id);
  herd.announce(job.id, event);
  if (state == State::running) {
    herd.running.insert(job.id);
    find_donors(herd, job);
    herd.nudge_idle(kMostCalledIn);
  } else {
    herd.running.erase(job.id);
  }
  if (!job.is_over()) return;
  for (auto& [begin, task] : job.open) end_all_leases(herd, task);
}

void reopen_job(Herd& herd, LiveJob& job, const std::string& event) {
  herd.changed.insert(job.id);
  if (job.state != State::done) return;
  set_state(herd, job, State::running, event);
  job.trouble = event + "; its earlier answer is withdrawn";
  withdraw_checkpoints_of(herd, job);
}

void fail_job(Herd& herd, LiveJob& job, const std::string& cause) {
  if (job.is_over()) return;
  set_state(herd, job, State::failed, "Failed: " + cause);
  job.trouble = cause;
}

JobId submit(Herd& herd, const Order& order) {
  validate(order.question);
  const std::optional<u128> base = base_for(herd, order);
  for (auto& [id, job] : herd.jobs) {
    if (job.key != order.key || job.state == State::cancelled || job.state == State::failed) continue;
    job.task_size = order.task_size;
    if (!job.base) job.base = base;
    herd.changed.insert(id);
    if (job.state == State::paused && order.local) resume(herd, id);
    return id;
  }
  if (base && !herd.checkpoints().usable_at(*base)) {
    throw InputError("there is no checkpoint at " + to_short_string(*base));
  }

  const auto id = static_cast<JobId>(herd.jobs.size() + 1);
  LiveJob& job = herd.jobs[id];
  static_cast<Order&>(job) = order;
  job.id = id;
  job.base = base;
  job.work = work_of(order.question, base);
  job.frontier = job.settled_end = job.trail.next = job.plan.round_end = job.range().begin;
  set_state(herd, job, State::running, (order.local ? "Started " : "Queued ") + to_string(order.question));
  return id;
}

void pause(Herd& herd, JobId id, const std::string& trouble) {
  LiveJob& job = unfinished_job(herd, id);
  if (job.state == State::paused) return;
  set_state(herd, job, State::paused, trouble.empty() ? "Paused" : "Paused: " + trouble);
  job.trouble = trouble;
}

void resume(Herd& herd, JobId id) {
  LiveJob& job = unfinished_job(herd, id);
  if (job.state == State::paused) set_state(herd, job, State::running, "Resumed");
}

void cancel(Herd& herd, JobId id) {
  if (find_job(herd, id).state == State::cancelled) return;
  set_state(herd, unfinished_job(herd, id), State::cancelled, "Cancelled");
}

}  // namespace primeherd
