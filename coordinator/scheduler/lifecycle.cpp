#include "coordinator/scheduler/lifecycle.hpp"

#include <algorithm>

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
  if (job.state == State::deleted) throw InputError("job " + to_string(id) + " was deleted");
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
  job.last_moved = core_.now.wall;
  job.ended = state == State::running || state == State::paused ? 0 : core_.now.wall;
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

void Lifecycle::require_free_name(const std::string& name, std::optional<JobId> owner) const {
  const auto other = name.empty() ? std::nullopt : core_.records.job_with_name(name);
  if (other && other != owner)
    throw InputError("job " + to_string(*other) + " is already called \"" + name + "\"");
}

void Lifecycle::change(JobId id, const std::string& name, std::uint32_t priority) {
  require_free_name(name, id);
  if (core_.jobs.at(id).state == State::deleted) unfinished(id);
  LiveJob& job = core_.jobs.change(id);
  if (!name.empty()) job.name = name;
  if (priority != 0) job.priority = priority;
  core_.jobs.store(job);  // at once, since names are looked up in the records
}

void Lifecycle::hand_to_herd(JobId id) {
  LiveJob& job = core_.jobs.change(id);
  if (!job.local || job.is_over()) return;
  job.local = false;
  for (const JobId subjob : core_.records.subjobs(id)) core_.jobs.change(subjob).local = false;
  core_.journal.note(id, "Handed to the herd");
  core_.roster.nudge_idle(kMostNudged);
}

void Lifecycle::continue_job(LiveJob& job, const Order& order) {
  change(job.id, order.name, order.priority);
  // A command that only helps with the herd's job leaves the size of its tasks alone.
  if (job.local || !order.local) job.task_size = order.task_size;
  if (order.verify == Verify::full && job.verify == Verify::automatic && !job.is_over())
    job.verify = Verify::full;
  job.meaning->resubmit(control_, job);
  const bool changes_hands = job.local && !order.local;
  if (changes_hands) hand_to_herd(job.id);
  if (job.state == State::paused && (order.local || changes_hands)) resume(job.id);
}

JobId Lifecycle::submit(const Order& order, std::optional<JobId> continued) {
  std::unique_ptr<JobKind> meaning = core_.jobs.make_kind(order);
  if (const auto id = core_.records.job_with_key(order.key)) {
    continue_job(core_.jobs.at(*id), order);
    return *id;
  }
  if (continued && !core_.jobs.at(*continued).is_abandoned()) {
    LiveJob& job = core_.jobs.at(*continued);
    continue_job(job, order);
    if (order.local) job.key = order.key;  // so that asking again finds it when it is done, too
    core_.jobs.store(job);
    return job.id;
  }
  require_free_name(order.name, std::nullopt);
  meaning->start(control_);
  LiveJob& job = core_.jobs.add(order, std::move(meaning));
  job.created = core_.now.wall;
  job.priority = std::max(job.priority, 1U);
  set_state(job, State::running, (order.local ? "Started " : "Queued ") + job.meaning->question());
  return job.id;
}

bool Lifecycle::remove(JobId id) {
  LiveJob& job = core_.jobs.at(id);
  if (!job.is_over())
    throw InputError("job " + to_string(id) + " is unfinished; `primeherd cancel " + to_string(id) +
                     "` ends it");
  std::vector<JobId> family = core_.records.subjobs(id);
  family.push_back(id);
  if (job.state != State::deleted) {
    core_.records.note_sources(id);
    job.name.clear();
    for (const JobId member : family) {
      drop_tasks(core_.jobs.at(member));
      core_.jobs.set_state(core_.jobs.at(member), State::deleted);
    }
  }
  return std::all_of(family.begin(), family.end(), [this](JobId member) {
    return core_.records.remove_tasks(member, 4 * core_.policy.slice);
  });
}

void Lifecycle::withdraw_deleted(JobId id) {
  LiveJob& job = core_.jobs.at(id);
  job.meaning->withdrawn(control_, job);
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
