#include "coordinator/scheduler/queue.hpp"

#include <utility>

namespace primeherd {

const Queue::Shelf& Queue::shelf(JobId job) const {
  static const Shelf empty;
  const auto found = shelves_.find(job);
  return found == shelves_.end() ? empty : found->second;
}

const OpenTask* Queue::find(TaskKey key) const {
  const Tasks& all = tasks(key.job);
  const auto found = all.find(key);
  return found == all.end() ? nullptr : &found->second;
}

OpenTask* Queue::find(TaskKey key) { return const_cast<OpenTask*>(std::as_const(*this).find(key)); }

std::size_t Queue::waiting_count(JobId job) const {
  std::size_t count = 0;
  for (const std::set<TaskKey>& keys : shelf(job).waiting) count += keys.size();
  return count;
}

OpenTask& Queue::add(OpenTask task) {
  const TaskKey key = task.key();
  const auto [entry, is_new] = shelves_[key.job].tasks.emplace(key, std::move(task));
  check_invariant(is_new, "a task is in memory only once");
  return entry->second;
}

void Queue::set_waiting(const OpenTask& task, bool is_waiting) {
  auto& lists = shelves_.at(task.job).waiting;
  for (std::set<TaskKey>& keys : lists) keys.erase(task.key());
  if (is_waiting) lists[static_cast<std::size_t>(need_of(task))].insert(task.key());
}

void Queue::remove(TaskKey key) {
  Shelf& own = shelves_.at(key.job);
  for (std::set<TaskKey>& keys : own.waiting) keys.erase(key);
  own.tasks.erase(key);
}

void Queue::park(TaskKey key) {
  remove(key);
  mark_parked(key);
}

void Queue::mark_parked(TaskKey from) {
  u128& mark = shelves_[from.job].parked_from.try_emplace(from.lane, from.begin).first->second;
  mark = std::min(mark, from.begin);
}

std::optional<TaskKey> Queue::first_parked(JobId job) const {
  const auto& marks = shelf(job).parked_from;
  if (marks.empty()) return std::nullopt;
  return TaskKey{job, marks.begin()->first, marks.begin()->second};
}

void Queue::check_invariants() const {
  for (const auto& [job, own] : shelves_) {
    for (const auto& [key, task] : own.tasks)
      check_invariant(key == task.key() && !task.is_settled(), "only open tasks are in memory");
    for (const Need need : kNeedsByUrgency) {
      for (const TaskKey key : waiting(job, need)) {
        check_invariant(own.tasks.contains(key) && need_of(own.tasks.at(key)) == need,
                        "a waiting task is listed under its need");
      }
    }
  }
}

}  // namespace primeherd
