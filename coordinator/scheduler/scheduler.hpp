#pragma once
// Everything that can happen to a herd. The caller sets the time, applies a batch of these, calls `conclude`,
// commits the records, and only then sends any reply. Nothing here touches a socket, a clock or a thread:
// time and chance come in as arguments, and rows go out through the Records.
//
// An InputError is thrown before anything has changed. After any other exception the scheduler is spoilt, and
// must be built anew from what is committed. A JobFault names a job that must be stopped before that.

#include "coordinator/scheduler/dispatcher.hpp"
#include "coordinator/scheduler/fault_search.hpp"
#include "coordinator/scheduler/intake.hpp"

namespace primeherd {

class Scheduler final : public JobControl {
 public:
  /// Loads what is stored. That takes time for unfinished jobs and leased tasks, but none for the rest.
  /// Volunteers must not be able to predict `random`.
  Scheduler(Records& records, Policy policy, JobKindFactory kinds, std::function<std::uint64_t()> random,
            Moment now);

  /// To look at.
  [[nodiscard]] const Core& state() const { return core_; }

  // From the clock.

  /// Before each batch. A long gap since the last means that the coordinator was stopped, and the workers are
  /// not blamed for their silence in it.
  void set_time(Moment now);
  /// A few times a second.
  void tick();
  /// While the disk is nearly full, jobs with large results get no more tasks, and the others go on.
  void set_disk_low(bool is_low);

  // From workers.

  /// Comes before each of the others. The worker stays valid until it leaves, or the next `tick`.
  std::variant<const Presence*, Refusal> admit(VolunteerId volunteer, const Introduction& introduction);
  /// A worker that already holds a lease has missed the reply, and gets the same again.
  std::optional<Assignment> ask(const Presence& worker, std::optional<Seconds> time_left = std::nullopt) {
    return dispatcher_.ask({worker, time_left});
  }
  /// Whether a worker that got no task should expect one: some job has work that it could do, but not yet.
  [[nodiscard]] bool has_work_left_for(const Presence& worker) const {
    return dispatcher_.has_work_left_for(worker);
  }
  /// False if the worker should drop the task.
  bool heartbeat(const Presence& worker, LeaseId lease, double fraction) {
    return intake_.heartbeat(worker, lease, fraction);
  }
  /// The caller has checked the signature against the worker's key, and that the claim names this
  /// coordinator. The worker may be suspended by it.
  Receipt report(const Presence& worker, const Claim& claim, const SignedClaim& evidence) {
    return intake_.report(worker, claim, evidence);
  }
  void leave(WorkerId worker);

  // From the owner.

  JobId submit(const Order& order) override { return lifecycle_.submit(order); }
  void pause(JobId id) { lifecycle_.pause(id); }
  JobId submit(const Order& order, std::optional<JobId> continued) {
    return lifecycle_.submit(order, continued);
  }
  const Job* job_to_continue(const Order& order, std::optional<JobId> continued) {
    return lifecycle_.job_to_continue(order, continued);
  }
  void change(JobId id, const std::string& name, std::uint32_t priority) {
    lifecycle_.change(id, name, priority);
  }
  /// Call it again until it returns true.
  bool remove(JobId id) { return lifecycle_.remove(id); }
  /// A local run whose command is gone becomes the herd's, since nothing would move otherwise.
  void resume(JobId id);
  void cancel(JobId id) override { lifecycle_.cancel(id); }
  void invite(const std::string& name, const PublicKey& transport_key, bool trusted) {
    core_.roster.invite(name, transport_key, trusted);
  }
  /// With `redo`, a Redo row says how far the voiding of its results has come.
  void ban(const std::string& name, bool redo) { suspensions_.ban(name, redo); }
  void unban(const std::string& name) { suspensions_.unban(name); }

  // The end of a batch.

  /// Advances and finishes the jobs that changed, and stores them. It does a bounded amount of work, and
  /// returns true if it should be called again soon.
  bool conclude();
  /// Before the coordinator stops: stores what was only for display, and could wait.
  void store_machines() { core_.roster.store_changes(true); }
  /// After the commit: the workers to tell to call now, and the events to log.
  std::vector<WorkerId> take_nudges() { return core_.roster.take_nudges(); }
  std::vector<Event> take_news() { return core_.journal.take_news(); }

  /// Throws std::logic_error unless every part's invariants hold. It takes time for all that is in memory,
  /// and is for tests, between batches.
  void check_invariants() const;

  // For the kinds of job.

  [[nodiscard]] const Records& records() const override { return core_.records; }
  const LiveJob& job(JobId id) override { return core_.jobs.at(id); }
  const JobKind& look_at_kind(JobId id) override { return *core_.jobs.at(id).meaning; }
  JobKind& kind(JobId id) override { return *core_.jobs.change(id).meaning; }
  [[nodiscard]] Seconds cost(const Work& work) const override { return core_.cost(work); }
  double draw() override { return core_.draw(); }
  [[nodiscard]] std::optional<std::uint64_t> local_memory(const Job& job) const override;
  [[nodiscard]] bool is_redoing() const override { return suspensions_.is_redoing(); }
  void announce(std::optional<JobId> job, std::string text) override {
    core_.journal.note(job, std::move(text));
  }
  void fail(JobId id, const std::string& cause) override { lifecycle_.fail(id, cause); }
  void reopen(JobId id, const std::string& event) override { lifecycle_.reopen(id, event); }
  std::size_t recheck(JobId id, LaneIndex lane, Interval span, Demand demand) override {
    return fault_search_.recheck(id, lane, span, demand);
  }
  bool search_for_fault(JobId id, const std::string& why) override {
    return fault_search_.begin(core_.jobs.at(id), why);
  }
  void adopt(JobId id, const Task& source) override;

 private:
  bool advance(LiveJob& job);
  void note_time_worked();
  void wake_running_jobs();
  void continue_redo();

  Core core_;
  Lifecycle lifecycle_{core_, *this};
  Settlement settlement_{core_, lifecycle_};
  Suspensions suspensions_{core_, lifecycle_, settlement_};
  Intake intake_{core_, settlement_, suspensions_};
  FaultSearch fault_search_{core_, settlement_, suspensions_};
  Stragglers stragglers_{core_, settlement_};
  Dispatcher dispatcher_{core_, *this, settlement_, stragglers_};
  Seconds machines_stored_;
  Seconds ticked_;
};

}  // namespace primeherd
