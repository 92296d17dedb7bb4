#pragma once

#include <stdexcept>

#include "coordinator/scheduler/model.hpp"

namespace primeherd {

/// A place in the list of one volunteer's results, which is ordered by job and then by age.
struct ResultCursor {
  JobId job{};
  std::int64_t serial = 0;
};

struct AuthoredResult {
  ResultCursor cursor;
  TaskKey task;
};

/// A part of a job's first lane.
struct JobSpan {
  JobId job{};
  Interval span;
};

/// One machine's results in one lane of a job.
struct Authorship {
  MachineId machine{};
  LaneIndex lane = 0;
  /// Live ones that no other machine has matched, live ones that one has, and those that proved wrong.
  std::uint64_t alone = 0;
  std::uint64_t matched = 0;
  std::uint64_t wrong = 0;
};

/// The records could not be read or written, which is no fault of the job that needed them.
class RecordsError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The scheduler's view of storage. Reads see earlier writes, but nothing is durable until the caller of the
/// scheduler commits. If a write or the commit throws, memory is ahead of the disk and the scheduler must be
/// built anew. Lists are in the order of their rows' keys unless they say otherwise.
class Records {
 public:
  virtual ~Records() = default;

  // Each `put` adds the row, or replaces the one with its key.
  virtual void put(const Volunteer& volunteer) = 0;
  virtual void put(const Machine& machine) = 0;
  virtual void put(const Job& job) = 0;
  virtual void put(const Task& task) = 0;
  virtual void put(const Lease& lease) = 0;
  virtual void put(const Redo& redo) = 0;
  /// With an origin, the evidence is not stored again.
  virtual void add(const Result& result) = 0;
  /// Only the newest events are kept: so many lasting ones, and so many others.
  virtual void add(const Event& event) = 0;
  virtual void set_fate(const Result& result) = 0;
  virtual void remove(const Lease& lease) = 0;
  /// Before a job's tasks are removed: notes whose results it and its subjobs rest on, and whom it shares
  /// them with. `deleted_jobs_by` and `jobs_sharing_with` then still know.
  virtual void note_sources(JobId job) = 0;
  /// Removes up to `limit` of a deleted job's tasks, with the results that no other job needs. After the
  /// last, it removes all else but the job's own row, and returns true.
  virtual bool remove_tasks(JobId job, std::size_t limit) = 0;

  [[nodiscard]] virtual std::vector<Volunteer> volunteers() const = 0;
  [[nodiscard]] virtual std::vector<Machine> machines() const = 0;
  [[nodiscard]] virtual std::vector<Lease> leases() const = 0;
  [[nodiscard]] virtual std::vector<Redo> redos() const = 0;

  [[nodiscard]] virtual std::optional<Job> job(JobId id) const = 0;
  /// The one that is running, paused or done, or else the latest that has failed.
  [[nodiscard]] virtual std::optional<JobId> job_with_key(const std::string& key) const = 0;
  [[nodiscard]] virtual std::optional<JobId> job_with_name(const std::string& name) const = 0;
  /// Those that rested on results which the redo means.
  [[nodiscard]] virtual std::vector<JobId> deleted_jobs_by(const Redo& redo) const = 0;
  /// The greatest id below `limit`.
  [[nodiscard]] virtual std::optional<JobId> last_job_below(JobId limit) const = 0;
  [[nodiscard]] virtual std::vector<JobId> unfinished_jobs() const = 0;
  /// Without subjobs. It looks at every job.
  [[nodiscard]] virtual std::vector<JobId> failed_jobs() const = 0;
  /// Newest first, without subjobs and deleted jobs.
  [[nodiscard]] virtual std::vector<JobId> ended_jobs(std::size_t limit) const = 0;
  [[nodiscard]] virtual std::vector<JobId> subjobs(JobId parent) const = 0;
  /// The jobs of this kind whose first lane overlaps the interval or has an end in common with it, and
  /// their ranges.
  [[nodiscard]] virtual std::vector<JobSpan> jobs_touching(const std::string& kind,
                                                           Interval interval) const = 0;

  /// The first task of the lane that begins at or after the key's position.
  [[nodiscard]] virtual std::optional<Task> task_from(TaskKey key) const = 0;
  /// The same for tasks that are not settled, and up to `limit` of them.
  [[nodiscard]] virtual std::vector<Task> open_tasks_from(TaskKey key, std::size_t limit) const = 0;
  /// Up to `limit` tasks from the key that begin below `end` and whose demand is weaker than this.
  [[nodiscard]] virtual std::vector<Task> tasks_demanding_less(TaskKey key, u128 end, Demand demand,
                                                               std::size_t limit) const = 0;
  /// Up to `limit` tasks of these lanes that were settled by just one result, which the redo means.
  [[nodiscard]] virtual std::vector<Task> tasks_resting_on(const Redo& redo, JobId job, LaneSpan lanes,
                                                           std::size_t limit) const = 0;
  /// It reads all the job's results.
  [[nodiscard]] virtual std::vector<Authorship> authorship(JobId job) const = 0;

  /// Of every fate, oldest first, each with its evidence.
  [[nodiscard]] virtual std::vector<Result> results(TaskKey task) const = 0;
  /// Results are numbered from 1 as they are added.
  [[nodiscard]] virtual std::int64_t newest_result() const = 0;
  /// Up to `limit` of the live results that the redo means, after the cursor.
  [[nodiscard]] virtual std::vector<AuthoredResult> results_to_redo(const Redo& redo, ResultCursor after,
                                                                    std::size_t limit) const = 0;
  /// The tasks, of any job, in which this result is live.
  [[nodiscard]] virtual std::vector<TaskKey> tasks_using(const Result& result) const = 0;
  /// The other jobs whose first lane has live results in common with that of this job, and where. That
  /// includes deleted jobs that had, and those that got the results by way of them.
  [[nodiscard]] virtual std::vector<JobSpan> jobs_sharing_with(JobId job) const = 0;

  /// Newest first; of one job and of the herd as a whole, or all. Up to `limit` that last, and as many
  /// others.
  [[nodiscard]] virtual std::vector<Event> events(std::optional<JobId> job, std::size_t limit) const = 0;
};

/// The task that begins exactly there.
inline std::optional<Task> task_at(const Records& records, TaskKey key) {
  auto task = records.task_from(key);
  return task && task->interval.begin == key.begin ? std::move(task) : std::nullopt;
}

/// The machines whose word alone stands for tasks both below this lane and from it on.
std::vector<MachineId> machines_on_both_sides(const std::vector<Authorship>& authorship, LaneIndex lane);

/// The first live result of a settled task; all its live results agree. Throws if the state has none.
Result accepted_result(const Records& records, const Task& task);

}  // namespace primeherd
