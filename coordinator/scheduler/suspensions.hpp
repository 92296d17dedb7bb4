#pragma once

#include "coordinator/scheduler/settlement.hpp"

namespace primeherd {

/// What a wrong result costs its author, and the redoing of a barred volunteer's work. Any call may settle,
/// reopen or park any task.
class Suspensions {
 public:
  /// Takes up the stored redos. The references outlive it.
  Suspensions(Core& core, Lifecycle& lifecycle, Settlement& settlement);

  /// Suspends the authors, and has their unconfirmed work done again.
  void punish(Settlement::Wrong wrong);
  /// The same for a result that failed the checks at receipt, and is stored. One from the coordinator's own
  /// machine is only reported.
  void punish_impossible(const Result& result, const std::string& flaw);

  /// Throws InputError unless the name is that of an invite.
  void ban(const std::string& name, bool redo);
  /// Also lifts suspensions. The volunteer starts its probation again.
  void unban(const std::string& name);

  [[nodiscard]] bool is_redoing() const { return !redos_.empty(); }
  /// Whether a redo has begun since the latest `continue_redo`.
  [[nodiscard]] bool has_new_redo() const;
  /// Voids a slice of the results that the unfinished redos mean, and reopens every job that holds others.
  void continue_redo();
  /// Redos pass over a job that has failed, since its kind may be at fault. This runs them again for one that
  /// has been resumed.
  void redo_missed(JobId job);

 private:
  struct Underway {
    Redo redo;
    /// After a restart it begins again at the start, and passes over what it has voided.
    ResultCursor cursor;
    bool has_reopened_jobs = false;
  };

  [[nodiscard]] std::string charge(const Result& result) const;
  void suspend(const Result& result, const std::string& why);
  void recall_leases();
  void recheck_uses(const Result& local_result, Settlement::Wrong& wrong);
  void start_redo(VolunteerId volunteer, MachineId machine);
  [[nodiscard]] bool is_meant(const Redo& redo, const Result& result) const;
  bool is_passed_over(JobId id);
  bool void_results(const Redo& redo, const LiveJob& job, TaskKey key, Settlement::Wrong& wrong);
  void reopen_jobs_ahead(const Underway& underway);

  Core& core_;
  Lifecycle& lifecycle_;
  Settlement& settlement_;
  std::map<std::pair<VolunteerId, MachineId>, Underway> redos_;
};

}  // namespace primeherd
