#include "coordinator/status/stalls.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "common/system/memory_budget.hpp"
#include "common/system/text.hpp"
#include "coordinator/scheduler/forecast.hpp"
#include "coordinator/scheduler/sizing.hpp"

namespace primeherd {
namespace {

/// Repeats that hold a job up for less than this are not worth a word.
constexpr Seconds kNotableDelay{60};

/// What only a person can end, whatever the job's tasks are doing.
std::optional<Stall> halt_of(const Core& core, const LiveJob& job, const Circumstances& circumstances,
                             const Attendance& attendance) {
  if (circumstances.storage_error) {
    return Stall{"cannot-store", "nothing can be stored: " + *circumstances.storage_error,
                 "make room on that disk; the job then carries on"};
  }
  if (job.state == Job::State::paused) {
    return Stall{"paused", job.trouble.empty() ? "paused" : "paused: " + job.trouble,
                 "run `primeherd resume " + to_string(job.id) + "`"};
  }
  if (core.is_disk_low && job.has_large_results) {
    return Stall{
        "cannot-store", "the disk is full but for a reserve, and this job's results are large",
        fmt::format("make room on the state's disk, and it carries on; or run `primeherd cancel {0}` and "
                    "`primeherd delete {0}`",
                    to_string(job.id))};
  }
  if (job.local && !attendance.attended_local_jobs.contains(job.id)) {
    return Stall{"interrupted", "the command that ran it has stopped",
                 fmt::format("run `primeherd {}` again, with the same options, or give it to the herd with "
                             "`primeherd resume {}`",
                             job.meaning->question(), to_string(job.id))};
  }
  return std::nullopt;
}

Stall explain(const Misfit& misfit, const LiveJob& job) {
  const std::string& title = job.meaning->lanes()[misfit.lane].title;
  const std::string tasks = title.empty() ? "its tasks" : "the tasks of " + title;
  if (misfit.memory_bytes == 0) {
    return {"no-fitting-worker", "the connected workers are of an older version, which cannot do " + tasks,
            "upgrade primeherd-worker on one of them"};
  }
  const std::string setting = "--memory " + memory_setting_for(misfit.memory_bytes);
  if (job.local)
    return {"no-fitting-worker", tasks + " need more memory", "run the command again with " + setting};
  if (misfit.is_for_referee) {
    return {"no-fitting-worker", "the coordinator has too little memory to check " + tasks,
            "restart `primeherd serve` with " + setting};
  }
  return {"no-fitting-worker", "no connected worker has enough memory for " + tasks,
          "start one with " + setting};
}

const LiveJob* running_subjob(const Core& core, const LiveJob& job) {
  const std::set<JobId>& running = core.jobs.running();
  for (auto id = running.lower_bound(kFirstSubjob); id != running.end(); ++id) {
    if (const LiveJob* subjob = core.jobs.find(*id); subjob->parent == job.id) return subjob;
  }
  return nullptr;
}

std::optional<Stall> audit_stall(const Core& core, const LiveJob& job) {
  const bool is_settled = std::all_of(job.lanes.begin(), job.lanes.end(), std::mem_fn(&Lane::is_settled));
  const LiveJob* subjob = running_subjob(core, job);
  if (subjob == nullptr)
    return is_settled ? std::optional(Stall{"auditing", "being audited", "wait; all results are in"})
                      : std::nullopt;
  // A local run has one worker, which turns to the audit now and then. Other jobs go on beside theirs.
  if (!is_settled && !(job.local && core.leases.active_count(job.id) == 0)) return std::nullopt;
  if (auto misfit = misfit_of(core, *subjob)) {
    misfit->is_for_referee = true;
    return explain(*misfit, *subjob);
  }
  return Stall{"auditing",
               fmt::format("being audited: `{}` is at {}", subjob->meaning->question(),
                           format_share(fraction_of(progress_of(core, *subjob)))),
               is_settled ? "wait; all results are in" : "wait"};
}

bool has_trusted_volunteer(const Core& core) {
  return std::ranges::any_of(core.roster.connected(),
                             [&](VolunteerId id) { return core.roster[id].trusted; });
}

/// Repeats fall to the referee because there is no second invite, or no trusted one, or because they settle
/// disputes, with which nobody can help.
const char* advice_on_repeats(const Core& core, const LiveJob& job) {
  const auto needs_referee = [](const auto& entry) { return need_of(entry.second) == Need::referee; };
  const Queue::Tasks& open = core.queue.tasks(job.id);
  const bool is_one_invite = core.roster.connected().size() < 2;
  if ((!open.empty() && std::ranges::all_of(open, needs_referee)) ||
      (!is_one_invite && has_trusted_volunteer(core)))
    return "wait, or restart `primeherd serve` with more --threads";
  if (!is_one_invite) return "add a --trusted worker";
  return has_trusted_volunteer(core) ? "put the machines under several invites"
                                     : "put the machines under several invites, or add a --trusted worker";
}

Stall search_stall(const Core& core, const LiveJob& job, const SearchProgress& search) {
  const bool is_for_referee = job.local || search.demand == Demand::referee;
  const std::uint64_t open = core.queue.tasks(job.id).size();
  return {"repeating",
          fmt::format("looking for a wrong task, because {}; {} of at most {} repeated so far", search.why,
                      search.tasks - std::min(search.tasks, open), job.tasks_done + open),
          is_for_referee ? "wait" : "wait, or add a --trusted worker"};
}

Stall failure_of(const LiveJob& job) {
  const std::string id = to_string(job.id);
  if (job.meaning->why_unresumable())
    return {"failed", job.trouble, "ask the question again, which starts a new job"};
  return {"failed", job.trouble,
          fmt::format(
              "its results are kept: `primeherd resume {0}` or the same command goes on from them, and after "
              "`primeherd delete {0}` it starts afresh",
              id)};
}

/// The referee is one machine, and does every repeat that no other invite may do.
std::optional<Stall> slow_repeats(const Core& core, const LiveJob& job, Seconds cost_left) {
  const auto load = referee_load(core, job, cost_left);
  const double speed = speed_of_volunteers(core, &job);
  if (!load || speed == 0) return std::nullopt;
  const Seconds time = load->waiting + load->expected;
  if (time < 1.25 * cost_left / speed + kNotableDelay) return std::nullopt;
  return Stall{"slow-repeats",
               "the coordinator alone must repeat the tasks that are checked, and cannot keep up",
               advice_on_repeats(core, job), time};
}

/// A worker gets a task that does not suit it only if no other is to be had.
std::optional<Stall> unsuited_workers(const Core& core, const LiveJob& job) {
  std::optional<std::string> why;
  for (const auto& [worker, id] : core.leases.active()) {
    const TaskKey task = core.leases.find(id)->task;
    const Presence* holder = core.roster.find_worker(worker);
    if (task.job != job.id || holder == nullptr) continue;
    why = why_unsuited(core, job, *core.queue.find(task), *holder);
    if (!why) break;
  }
  if (!why) return std::nullopt;
  return Stall{"unsuited-workers", "no work that is left suits these machines: one's task " + *why,
               "wait, or add machines with more threads, more --memory or a longer --time-limit"};
}

bool only_repeats_are_left(const Core& core, const LiveJob& job) {
  const Queue::Tasks& open = core.queue.tasks(job.id);
  const auto is_cut = [](const Lane& lane) { return lane.frontier == lane.range.end; };
  const auto has_result = [](const auto& entry) { return !entry.second.results.empty(); };
  return std::all_of(job.lanes.begin(), job.lanes.end(), is_cut) && !core.queue.first_parked(job.id) &&
         std::all_of(open.begin(), open.end(), has_result);
}

}  // namespace

std::optional<Stall> stall_of(const Core& core, const LiveJob& job, Seconds cost_left,
                              const Circumstances& circumstances, const Attendance& attendance) {
  if (job.state == Job::State::failed) return failure_of(job);
  if (job.is_over()) return std::nullopt;
  if (auto halt = halt_of(core, job, circumstances, attendance)) return halt;
  const bool needs_volunteers =
      !attendance.attended_local_jobs.contains(job.id) && !is_left_to_referee(core, job);
  if (needs_volunteers && !circumstances.listen)
    return Stall{"coordinator-down", "the coordinator is down", "run `primeherd serve`"};
  if (auto audit = job.search ? std::nullopt : audit_stall(core, job)) return audit;
  const bool is_idle = core.leases.active_count(job.id) == 0;
  if (const auto misfit = is_idle ? misfit_of(core, job) : std::nullopt) return explain(*misfit, job);
  if (job.search) return search_stall(core, job, *job.search);
  if (auto slow = slow_repeats(core, job, cost_left)) return slow;
  if (auto unsuited = unsuited_workers(core, job)) return unsuited;
  if (only_repeats_are_left(core, job))
    return Stall{"repeating", "some tasks are being computed again, as a check",
                 "wait, or add a --trusted worker"};
  if (needs_volunteers && attendance.workers == 0) {
    return Stall{"no-workers", "no workers are connected",
                 "start one: primeherd-worker --join \"$(primeherd invite NAME)\""};
  }
  return std::nullopt;
}

}  // namespace primeherd
