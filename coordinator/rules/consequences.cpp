#include "coordinator/rules/consequences.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "common/system/text.hpp"
#include "coordinator/rules/findings.hpp"
#include "coordinator/rules/jobs.hpp"
#include "coordinator/rules/leases.hpp"
#include "coordinator/rules/settlement.hpp"

namespace primeherd {
namespace {

bool is_vouched_for(const Herd& herd, const Task& settled) {
  if (settled.assurance != Assurance::replicated) return false;
  const std::vector<Result> results = herd.records.results(settled.key());
  return std::any_of(results.begin(), results.end(), [&herd](const Result& result) {
    return result.fate == Result::Fate::live && result.trusted &&
           herd.roster.in_good_standing(result.machine);
  });
}

/// False if the task stands as it is.
bool void_results(Herd& herd, TaskKey key, std::vector<Result>& wrong) {
  LiveJob& job = herd.jobs.at(key.job);
  if (!job.open.contains(key.begin)) {
    const Task settled = task_at(herd.records, key.job, key.begin).value();
    if (is_vouched_for(herd, settled)) return false;
    reopen_task(herd, job, settled);
  }
  OpenTask& task = job.open.at(key.begin);
  for (Result& result : task.results) {
    if (herd.roster.in_good_standing(result.machine)) continue;
    result.fate = Result::Fate::voided;
    herd.records.set_fate(result);
  }
  std::erase_if(task.results, [](const Result& result) { return result.fate != Result::Fate::live; });
  if (task.results.empty()) {
    task.fraction = 0;
  } else {
    task.demand =
        std::max(task.demand, Demand::trusted_second);  // whoever agreed with it may be an accomplice
  }
  for (Result& result : evaluate(herd, job, task)) wrong.push_back(std::move(result));
  return true;
}

/// The house cannot be suspended, so other jobs that reused its wrong result must be told one by one.
void doubt_copies(Herd& herd, const Result& wrong_result, std::vector<Result>& wrong) {
  for (auto& [id, job] : herd.jobs) {
    const auto copy = job.range().contains(wrong_result.task.begin)
                          ? task_at(herd.records, id, wrong_result.task.begin)
                          : std::nullopt;
    if (!copy || !copy->is_settled() || copy->digest != wrong_result.digest ||
        copy->demand == Demand::referee)
      continue;
    OpenTask& task = reopen_task(herd, job, *copy);
    task.demand = Demand::referee;
    for (Result& result : evaluate(herd, job, task)) wrong.push_back(std::move(result));
  }
}

std::string charge(const Herd& herd, const Result& result) {
  const Interval interval = task_at(herd.records, result.task.job, result.task.begin).value().interval;
  return herd.roster.name_of(result.machine) + " gave a wrong result for " + to_string(interval);
}

void suspend(Herd& herd, const Result& result, const std::string& why) {
  Member& volunteer = herd.roster[result.volunteer];
  if (volunteer.trusted) {
    Machine& machine = herd.roster[result.machine];
    machine.suspended = true;
    herd.records.put(machine);
  } else if (volunteer.standing == Volunteer::Standing::good) {
    volunteer.standing = Volunteer::Standing::suspended;
    herd.roster.touch(volunteer.id);
  }
  herd.announce(result.task.job,
                fmt::format("{}; the {} is suspended", why, volunteer.trusted ? "machine" : "invite"));
  recall_leases(herd);
  redo_work_of(herd, volunteer.id, volunteer.trusted ? std::optional(result.machine) : std::nullopt);
}

}  // namespace

void convict(Herd& herd, std::vector<Result> wrong) {
  while (!wrong.empty()) {
    const Result result = std::move(wrong.back());
    wrong.pop_back();
    if (result.volunteer != kHouse) {
      suspend(herd, result, charge(herd, result));
    } else {
      herd.announce(result.task.job, charge(herd, result) + "; test this machine's memory");
      doubt_copies(herd, result, wrong);
    }
  }
}

void convict_of_impossible(Herd& herd, const Result& result, const std::string& flaw) {
  const std::string why = charge(herd, result) + ": " + flaw;
  if (result.volunteer == kHouse) return fail_job(herd, herd.jobs.at(result.task.job), why);
  suspend(herd, result, why);
}

std::size_t redo_work_of(Herd& herd, VolunteerId volunteer, std::optional<MachineId> machine) {
  std::size_t count = 0;
  std::vector<Result> wrong;
  for (const TaskKey key : herd.records.tasks_by(volunteer, machine))
    count += void_results(herd, key, wrong) ? 1 : 0;
  if (count > 0) {
    herd.announce(std::nullopt,
                  fmt::format("Redoing {} of {}", counted(count, "task"),
                              machine ? herd.roster.name_of(*machine) : herd.roster[volunteer].name));
  }
  convict(herd, std::move(wrong));
  return count;
}

void recall_leases(Herd& herd) {
  std::vector<TaskKey> affected;
  for (const auto& [id, lease] : herd.leases) {
    if (!herd.roster.in_good_standing(lease.worker.machine)) affected.push_back(lease.task);
  }
  for (const TaskKey key : affected) {
    LiveJob& job = herd.jobs.at(key.job);
    requeue(herd, job, job.open.at(key.begin));
  }
}

}  // namespace primeherd
