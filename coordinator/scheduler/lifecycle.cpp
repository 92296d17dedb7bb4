#include "coordinator/scheduler/lifecycle.hpp"

#include <algorithm>

#include "common/numbers/input_error.hpp"

namespace primeherd {
namespace {

using State = Job::State;

/// More would only queue up behind each other; the rest ask soon enough.
constexpr std::size_t kMostNudged = 1024;

/// Nothing for a job that has not failed.
std::optional<std::string> why_unresumable(const LiveJob& job) {
  if (job.state != State::failed) return std::nullopt;
  return job.why_unreadable ? job.why_unreadable : job.meaning->why_unresumable();
}

}  // namespace

LiveJob& Lifecycle::unfinished(JobId id) {
  LiveJob& job = core_.jobs.at(id);
  if (!job.is_over()) return job;
  if (job.state == State::done) throw InputError("job " + to_string(id) + " is already done");
  if (job.state == State::deleted) throw InputError("job " + to_string(id) + " was deleted");
  if (job.state == State::cancelled) throw InputError("job " + to_string(id) + " was cancelled");
  throw InputError("job " + to_string(id) + " has failed; `primeherd delete " + to_string(id) +
                   "` removes it");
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
    if (LiveJob& subjob = core_.jobs.at(id); !subjob.is_over()) set_state(subjob, state, "");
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
  if (job.state == State::failed) revive(job);
  on_behalf_of(job, [&] { job.meaning->resubmit(control_, job); });
  const bool changes_hands = job.local && !order.local;
  if (changes_hands) hand_to_herd(job.id);
  if (job.state == State::paused && (order.local || changes_hands)) resume(job.id);
}

LiveJob* Lifecycle::job_to_continue(const Order& order, std::optional<JobId> continued) {
  const std::string identity = core_.jobs.make_kind(order)->identity();
  if (const auto id = core_.records.job_with_key(order.key); id && !why_unresumable(core_.jobs.at(*id)))
    return &core_.jobs.at(*id);
  if (order.parent) return nullptr;
  const auto is_same = [&](const LiveJob& job) {
    // Checks can be added to a job, but not if its results were taken with none.
    const bool may_meet = job.verify != Verify::none || order.verify == Verify::none;
    return !job.parent && job.kind == order.kind && may_meet && !job.why_unreadable &&
           on_behalf_of(job, [&job] { return job.meaning->identity(); }) == identity;
  };
  if (continued) {
    if (LiveJob& job = core_.jobs.at(*continued); !job.is_abandoned() && is_same(job)) return &job;
  }
  for (const auto& [id, job] : core_.jobs.loaded()) {
    if (!job.is_over() && (job.local || order.local) && is_same(job)) return &core_.jobs.at(id);
  }
  for (const JobId id : core_.jobs.failed()) {
    if (LiveJob& job = core_.jobs.at(id); is_same(job) && !why_unresumable(job)) return &job;
  }
  return nullptr;
}

JobId Lifecycle::submit(const Order& order, std::optional<JobId> continued) {
  if (LiveJob* job = job_to_continue(order, continued)) {
    continue_job(*job, order);
    if (order.local) job->key = order.key;  // so that asking again finds it when it is done, too
    core_.jobs.store(*job);
    return job->id;
  }
  require_free_name(order.name, std::nullopt);
  std::unique_ptr<JobKind> meaning = core_.jobs.make_kind(order);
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

void Lifecycle::revive(LiveJob& job) {
  set_state(job, State::running, "Resumed, with the results that it had when it failed");
  job.search.reset();
  job.has_missed_redos = true;
  for (LaneIndex lane = 0; lane < job.lanes.size(); ++lane)
    core_.queue.mark_parked({job.id, lane, job.lanes[lane].settled_end});
  for (const JobId id : core_.records.subjobs(job.id)) {
    LiveJob& subjob = core_.jobs.at(id);
    if (subjob.why_unreadable) throw JobFault(job.id, *subjob.why_unreadable);
    if (subjob.state == State::failed) revive(subjob);
  }
}

void Lifecycle::resume(JobId id) {
  if (LiveJob& job = core_.jobs.at(id); job.state == State::failed) {
    if (const auto why = why_unresumable(job))
      throw InputError("job " + to_string(id) + " cannot be resumed, since " + *why);
    return revive(job);
  }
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
  if (job.why_unreadable) throw JobFault(job.parent.value_or(id), *job.why_unreadable);
  const bool is_parent_failed = job.parent && core_.jobs.at(*job.parent).state == State::failed;
  if (job.parent && !is_parent_failed && core_.jobs.at(*job.parent).is_abandoned())
    return set_state(job, State::cancelled, "");
  set_state(job, is_parent_failed ? State::failed : State::running, event);
  job.trouble = event + "; its earlier answer is withdrawn";
  job.meaning->withdrawn(control_, job);
  if (!job.parent) return;
  reopen(*job.parent, "Reopened, because a value that it was checked against is in doubt");
  LiveJob& parent = core_.jobs.at(*job.parent);
  parent.meaning->subjob_withdrawn(control_, parent, job);
}

}  // namespace primeherd
