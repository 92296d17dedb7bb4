#include "coordinator/scheduler/lifecycle.hpp"

#include "common/numbers/input_error.hpp"

namespace primeherd {
namespace {

using State = Job::State;

/// More would only queue up behind each other; the rest ask soon enough.
constexpr std::size_t kMostNudged = 1024;

}  // namespace

LiveJob& Lifecycle::unfinished(JobId id) {
  LiveJob& job = core_.jobs.at(id);
  if (!job.is_over()) return job;
  if (job.state == State::done) throw InputError("job " + to_string(id) + " is already done");
  throw InputError("job " + to_string(id) +
                   (job.state == State::cancelled ? " was cancelled" : " has failed"));
}

void Lifecycle::drop_tasks(const LiveJob& job) {
  for (const auto& [key, task] : core_.queue.tasks(job.id)) {
    for (const LiveLease* lease : core_.leases.on(key)) {
      if (lease->active) core_.roster.nudge(lease->worker);
      core_.leases.end(lease->id);
    }
  }
  core_.queue.remove_all(job.id);
}

void Lifecycle::set_state(LiveJob& job, State state, const std::string& event) {
  core_.jobs.set_state(job, state);
  // The coming and going of subjobs would drown the events that people look for.
  if (job.parent) {
    core_.jobs.change(*job.parent);
  } else {
    core_.journal.note(job.id, event);
  }
  if (state == State::running) core_.roster.nudge_idle(kMostNudged);
  if (job.is_over()) drop_tasks(job);
  if (!job.is_abandoned()) return;
  for (const JobId id : core_.records.subjobs(job.id)) {
    if (LiveJob& subjob = core_.jobs.at(id); !subjob.is_over()) set_state(subjob, State::cancelled, "");
  }
}

JobId Lifecycle::submit(const Order& order) {
  std::unique_ptr<JobKind> meaning = core_.jobs.make_kind(order);
  if (const auto id = core_.records.job_with_key(order.key)) {
    LiveJob& job = core_.jobs.change(*id);
    job.task_size = order.task_size;
    job.meaning->resubmit(control_, job);
    if (job.state == State::paused && order.local) resume(*id);
    return *id;
  }
  meaning->start(control_);
  LiveJob& job = core_.jobs.add(order, std::move(meaning));
  set_state(job, State::running, (order.local ? "Started " : "Queued ") + job.meaning->question());
  return job.id;
}

void Lifecycle::pause(JobId id) {
  if (LiveJob& job = unfinished(id); job.state != State::paused) set_state(job, State::paused, "Paused");
}

void Lifecycle::resume(JobId id) {
  if (LiveJob& job = unfinished(id); job.state == State::paused) set_state(job, State::running, "Resumed");
}

void Lifecycle::cancel(JobId id) {
  if (core_.jobs.at(id).state != State::cancelled) set_state(unfinished(id), State::cancelled, "Cancelled");
}

void Lifecycle::fail(JobId id, const std::string& cause) {
  LiveJob& job = core_.jobs.at(id);
  if (job.is_over()) return;
  set_state(job, State::failed, "Failed: " + cause);
  job.trouble = cause;
  if (job.parent) fail(*job.parent, cause);
}

void Lifecycle::finish(LiveJob& job) {
  set_state(job, State::done, "Done");
  job.meaning->finished(control_, job);
}

void Lifecycle::reopen(JobId id, const std::string& event) {
  LiveJob& job = core_.jobs.change(id);
  if (job.state != State::done) return;
  if (job.parent && core_.jobs.at(*job.parent).is_abandoned()) return set_state(job, State::cancelled, "");
  set_state(job, State::running, event);
  job.trouble = event + "; its earlier answer is withdrawn";
  job.meaning->withdrawn(control_, job);
  if (!job.parent) return;
  reopen(*job.parent, "Reopened, because a value that it was checked against is in doubt");
  LiveJob& parent = core_.jobs.at(*job.parent);
  parent.meaning->subjob_withdrawn(control_, parent, job);
}

}  // namespace primeherd
