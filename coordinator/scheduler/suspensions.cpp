#include "coordinator/scheduler/suspensions.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>

#include "common/system/text.hpp"

namespace primeherd {

Suspensions::Suspensions(Core& core, Lifecycle& lifecycle, Settlement& settlement)
    : core_(core), lifecycle_(lifecycle), settlement_(settlement) {
  for (const Redo& redo : core.records.redos()) {
    if (!redo.is_finished) redos_[{redo.volunteer, redo.machine}] = {redo};
  }
}

std::string Suspensions::charge(const Result& result) const {
  const LiveJob& job = core_.jobs.at(result.task.job);
  const Task task = task_at(core_.records, result.task).value();
  return core_.roster.name_of(result.machine) + " gave a wrong result for " + job.describe(task);
}

void Suspensions::punish(Settlement::Wrong wrong) {
  while (!wrong.empty()) {
    const Result result = std::move(wrong.back());
    wrong.pop_back();
    if (result.volunteer != kLocal) {
      suspend(result, charge(result));
    } else {
      core_.journal.note_lasting(result.task.job, charge(result) + "; test this machine's memory");
      recheck_uses(result, wrong);
    }
  }
}

void Suspensions::punish_impossible(const Result& result, const std::string& flaw) {
  const std::string why = charge(result) + ": " + flaw;
  if (result.volunteer != kLocal) return suspend(result, why);
  core_.journal.note_lasting(result.task.job,
                             why + "; the task is computed again, but test this machine's memory");
  const auto is_slip = [](const Result& one) {
    return one.volunteer == kLocal && one.fate == Result::Fate::wrong;
  };
  if (std::ranges::count_if(core_.records.results(result.task), is_slip) % kMostLocalTries == 0)
    lifecycle_.fail(result.task.job, why + "; that task comes out wrong here every time");
}

void Suspensions::suspend(const Result& result, const std::string& why) {
  const bool is_trusted = core_.roster[result.volunteer].trusted;
  core_.roster.suspend(result.machine);
  core_.journal.note_lasting(result.task.job,
                             fmt::format("{}; the {} is suspended", why, is_trusted ? "machine" : "invite"));
  recall_leases();
  start_redo(result.volunteer, is_trusted ? result.machine : MachineId{});
}

void Suspensions::recall_leases() {
  std::set<TaskKey> affected;
  for (const auto& [id, lease] : core_.leases.all()) {
    if (!core_.roster.in_good_standing(lease.worker.machine)) affected.insert(lease.task);
  }
  for (const TaskKey key : affected) settlement_.requeue(*core_.queue.find(key));
}

// The coordinator's machine cannot be suspended, so the jobs that reused its wrong result are told one by
// one.
void Suspensions::recheck_uses(const Result& local_result, Settlement::Wrong& wrong) {
  for (const TaskKey key : core_.records.tasks_using(local_result)) {
    const Task stored = task_at(core_.records, key).value();
    if (stored.demand == Demand::referee) continue;
    OpenTask& task = settlement_.open(stored);
    task.demand = Demand::referee;
    for (Result& result : settlement_.evaluate(task)) wrong.push_back(std::move(result));
  }
}

void Suspensions::ban(const std::string& name, bool redo) {
  const VolunteerId id = core_.roster.invited(name).id;
  if (core_.roster.ban(id)) core_.journal.note_lasting(std::nullopt, name + " is banned");
  recall_leases();
  if (redo) start_redo(id, MachineId{});
}

void Suspensions::unban(const std::string& name) {
  if (core_.roster.unban(core_.roster.invited(name).id))
    core_.journal.note_lasting(std::nullopt, name + " may work again");
}

void Suspensions::start_redo(VolunteerId volunteer, MachineId machine) {
  Underway& underway = redos_[{volunteer, machine}];
  underway = {{volunteer, machine, core_.records.newest_result(), underway.redo.tasks}};
  core_.records.put(underway.redo);
  for (const JobId id : core_.records.deleted_jobs_by(underway.redo)) lifecycle_.withdraw_deleted(id);
}

bool Suspensions::is_meant(const Redo& redo, const Result& result) const {
  return result.volunteer == redo.volunteer &&
         (redo.machine == MachineId{} || result.machine == redo.machine);
}

bool Suspensions::is_passed_over(JobId id) {
  const LiveJob& job = core_.jobs.at(core_.jobs.at(id).parent.value_or(id));
  return job.state == Job::State::failed || (job.is_abandoned() && job.why_unreadable);
}

void Suspensions::redo_missed(JobId job) {
  for (Redo& redo : core_.records.redos()) {
    const std::vector<AuthoredResult> next = core_.records.results_to_redo(redo, {job}, 1);
    if (next.empty() || next[0].task.job != job) continue;
    redo.is_finished = false;
    redos_[{redo.volunteer, redo.machine}] = {redo};
    core_.records.put(redo);
  }
}

// True if the task has to be computed again because of it.
bool Suspensions::void_results(const Redo& redo, const LiveJob& job, TaskKey key, Settlement::Wrong& wrong) {
  if (job.why_unreadable) throw JobFault(job.parent.value_or(job.id), *job.why_unreadable);
  const Task stored = task_at(core_.records, key).value();
  const bool is_one_machine = redo.machine != MachineId{};
  if (is_one_machine && stored.assurance != Assurance::replicated &&
      job.meaning->staffing().has_checked_total) {
    // The total vouches for the task, unless this machine has shaped both sides of the comparison. A job that
    // is done finishes again, which looks into that.
    lifecycle_.reopen(job.id, "Reopened, because some of its results are in doubt");
    return false;
  }
  if (stored.is_settled()) {
    const std::vector<Result> results = core_.records.results(key);
    const auto vouches = [&](const Result& result) {
      return result.fate == Result::Fate::live && result.trusted && !is_meant(redo, result) &&
             core_.roster.in_good_standing(result.machine);
    };
    if (std::any_of(results.begin(), results.end(), vouches)) return false;
  }
  OpenTask& task = settlement_.open(stored);
  const std::size_t voided = std::erase_if(task.results, [&](Result result) {
    if (!is_meant(redo, result) && core_.roster.in_good_standing(result.machine)) return false;
    result.fate = Result::Fate::voided;
    core_.records.set_fate(result);
    return true;
  });
  if (task.results.empty()) {
    task.fraction = 0;
  } else {
    task.demand = stronger(task.demand, Demand::trusted_second);  // whoever agreed may be an accomplice
  }
  const bool stays_open = judge(task.demand, task.results).winner == nullptr;
  for (Result& result : settlement_.evaluate(task)) wrong.push_back(std::move(result));
  return voided > 0 && stays_open && !job.is_abandoned();
}

// A job must not go on giving its answer until a long redo gets to it.
void Suspensions::reopen_jobs_ahead(const Underway& underway) {
  for (ResultCursor cursor = underway.cursor;;) {
    const std::vector<AuthoredResult> next = core_.records.results_to_redo(underway.redo, cursor, 1);
    if (next.empty()) return;
    cursor = {next[0].task.job, std::numeric_limits<std::int64_t>::max()};
    if (is_passed_over(cursor.job)) continue;
    on_behalf_of(core_.jobs.at(cursor.job), [&] {
      lifecycle_.reopen(cursor.job, "Reopened, because some of its results are in doubt");
    });
  }
}

bool Suspensions::has_new_redo() const {
  return std::any_of(redos_.begin(), redos_.end(),
                     [](const auto& entry) { return !entry.second.has_reopened_jobs; });
}

void Suspensions::continue_redo() {
  // Voiding a result can expose another liar, whose redo then starts in the same batch.
  for (std::size_t budget = core_.policy.slice; !redos_.empty() && budget > 0;) {
    const auto entry = redos_.begin();
    Redo& redo = entry->second.redo;
    ResultCursor& cursor = entry->second.cursor;
    const std::vector<AuthoredResult> results = core_.records.results_to_redo(redo, cursor, budget);
    Settlement::Wrong wrong;
    for (const AuthoredResult& result : results) {
      cursor = result.cursor;
      if (is_passed_over(result.task.job)) continue;
      const LiveJob& job = core_.jobs.at(result.task.job);
      if (on_behalf_of(job, [&] { return void_results(redo, job, result.task, wrong); })) ++redo.tasks;
    }
    redo.is_finished = results.size() < budget;
    budget -= results.size();
    core_.records.put(redo);
    if (redo.is_finished) {
      const std::string author = redo.machine == MachineId{} ? core_.roster[redo.volunteer].name
                                                             : core_.roster.name_of(redo.machine);
      if (redo.tasks > 0)
        core_.journal.note(std::nullopt,
                           fmt::format("Redoing {} of {}", counted(redo.tasks, "task"), author));
      redos_.erase(entry);
    }
    punish(std::move(wrong));
  }
  for (auto& [author, underway] : redos_) {
    if (underway.has_reopened_jobs) continue;
    underway.has_reopened_jobs = true;
    reopen_jobs_ahead(underway);
  }
}

}  // namespace primeherd
