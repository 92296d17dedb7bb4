#pragma once
// The seam between getting tasks computed and believed, which is the scheduler's work, and what they mean,
// which is the work of a kind of job.

#include <functional>

#include "coordinator/scheduler/job_hooks.hpp"
#include "coordinator/scheduler/records.hpp"

namespace primeherd {

/// What the tasks of one lane compute.
struct LanePlan {
  /// For people and for JSON. They are empty for the only lane of a job.
  std::string title;
  std::string name;
  /// Over the lane's whole range, which may be empty.
  Work work;
};

/// Who may compute a job's tasks, and how they are checked, beyond what its order says.
struct Staffing {
  bool admits_untrusted = true;
  bool admits_trusted = true;
  /// Nothing cheap can check this job's results, so every one from an untrusted volunteer is repeated.
  bool repeats_untrusted = false;
  /// The referee also computes first results if it could do the whole job alone within this time.
  Seconds referee_time{0};
  /// The job compares its total with an independent one, in which any wrong result would show. So when a
  /// trusted machine is suspended, its other results here can stand.
  bool has_checked_total = false;
  /// The lanes from this one on compute that independent total. Other machines get them, if there are any.
  std::optional<LaneIndex> second_run;
};

/// One job's question and state, as its kind sees them. The scheduler makes one from a job's `details` when
/// it loads the job, and stores `details()` whenever the job has changed. If a member throws, that job fails
/// and the others go on: see JobFault.
class JobKind : public TaskHooks, public LifeHooks {
 public:
  enum class Step {
    /// Nothing can be done before a task is settled or a subjob ends.
    waiting,
    /// `advance` should be called again soon.
    busy,
    /// Every lane is settled, and has passed every check.
    finished,
  };

  /// As one would type it.
  [[nodiscard]] virtual std::string question() const = 0;
  /// Equal for two jobs of this kind exactly if one can go on in the place of the other.
  [[nodiscard]] virtual std::string identity() const { return question(); }
  [[nodiscard]] virtual std::string details() const = 0;
  /// Workers get tasks of earlier lanes first. `advance` may add lanes, but never changes or removes one.
  [[nodiscard]] virtual const std::vector<LanePlan>& lanes() const = 0;
  [[nodiscard]] virtual Staffing staffing() const { return {}; }

  /// What `fold` needs of an output. It is stored with the task, so it should be short.
  [[nodiscard]] virtual std::string summarize(LaneIndex lane, Interval interval,
                                              const Output& output) const = 0;
  /// A lane's prefix after the settled task, given that before it. The scheduler keeps each prefix, and goes
  /// back to it when a task is reopened, so a fold need not be reversible.
  [[nodiscard]] virtual std::string fold(const std::string& prefix, const Task& task) const = 0;

  /// Does a bounded amount of the job's own work: checks, subjobs, reuse. It is called while the job is
  /// running, after anything about it or its subjobs has changed.
  virtual Step advance(JobControl& control, const Job& job) = 0;
};

/// Throws Malformed if the kind is unknown or the details do not suit it.
using JobKindFactory = std::function<std::unique_ptr<JobKind>(const Order& order)>;

/// What a kind of job may ask of the scheduler. References stay valid until the end of the batch.
class JobControl {
 public:
  virtual ~JobControl() = default;

  [[nodiscard]] virtual const Records& records() const = 0;
  /// Newer than its stored row. Throws InputError if there is no such job.
  virtual const Job& job(JobId id) = 0;
  virtual const JobKind& look_at_kind(JobId id) = 0;
  /// The job's kind, to be changed: the job is stored and advanced afterwards.
  virtual JobKind& kind(JobId id) = 0;
  /// On a reference core.
  [[nodiscard]] virtual Seconds cost(const Work& work) const = 0;
  /// Uniform in [0, 1), and unknown to volunteers.
  virtual double draw() = 0;
  /// The largest memory budget among the local workers that serve the job; nothing if none is there.
  [[nodiscard]] virtual std::optional<std::uint64_t> local_memory(const Job& job) const = 0;
  /// Whether the results of a suspended volunteer are still being voided. Settled tasks may then be wrong.
  [[nodiscard]] virtual bool is_redoing() const = 0;

  virtual void announce(std::optional<JobId> job, std::string text) = 0;
  virtual JobId submit(const Order& order) = 0;
  virtual void cancel(JobId id) = 0;
  /// For when no answer can be trusted. The job keeps its results. It does nothing to a job that is over.
  virtual void fail(JobId id, const std::string& cause) = 0;
  /// If the job is done, it goes back to work and its answer is withdrawn.
  virtual void reopen(JobId id, const std::string& event) = 0;

  /// Raises the demand of tasks in the span, which reopens them, and returns how many. It takes a limited
  /// number, so call it again when those are settled, until it returns 0.
  virtual std::size_t recheck(JobId id, LaneIndex lane, Interval span, Demand demand) = 0;
  /// For a job whose lanes are settled, but whose total is wrong or in doubt. Has its tasks computed again, a
  /// few at a time, until one is settled with another result; call it again if that was not the only fault.
  /// False once a local worker has confirmed every task.
  virtual bool search_for_fault(JobId id, const std::string& why) = 0;
  /// Takes over another job's settled task that begins at the frontier of the same lane, with its results.
  virtual void adopt(JobId id, const Task& source) = 0;
};

}  // namespace primeherd
