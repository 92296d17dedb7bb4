#pragma once

#include <map>
#include <set>
#include <variant>

#include "coordinator/scheduler/policy.hpp"
#include "coordinator/scheduler/records.hpp"

namespace primeherd {

/// What a worker says about itself, made plain and brought within limits.
struct Introduction {
  PublicKey machine_key{};
  std::uint64_t session = 0;
  std::string host;
  unsigned threads = 1;
  std::uint64_t memory_bytes = kReferenceMemory;
  std::string vector_target;
  /// Only a local worker may say this: it computes that local run, and nothing else.
  std::optional<JobId> only_job;
  /// The names of the kinds of task that it can do.
  std::vector<std::string> kinds;
  /// How the server reaches it; the scheduler does not look.
  std::string route;
};

/// A worker process that has been heard from lately. None of this is stored.
struct Presence {
  WorkerId id;
  VolunteerId volunteer{};
  Introduction self;
  Seconds last_seen{};
  /// In reference cores, and the time that its latest task took. Both 0 until it finishes one.
  double speed = 0;
  Seconds last_task{};
  /// The kind of the task that gave the speed.
  TaskKindPtr measured_on;
  /// Only for display, and 0 after a task that counted no integers one by one.
  double integers_per_second = 0;
  /// When it last asked for a task, or first called.
  Seconds last_asked{};

  /// The referee is the local worker that belongs to no local run. It checks the work of others.
  [[nodiscard]] bool is_referee() const { return volunteer == kLocal && !self.only_job; }
  [[nodiscard]] bool can_do(const TaskKind& kind) const;
  /// A claim of many threads earns no large task before a small one is done.
  [[nodiscard]] double likely_speed() const;
};

/// A volunteer, and what it has at the moment.
struct Member : Volunteer {
  std::size_t machines = 0;
  std::size_t workers = 0;
  Seconds last_seen{-1e9};
};

/// Why a worker is not let in.
struct Refusal {
  enum class Cause { revoked, over_limit };
  Cause cause;
  std::string text;
};

/// The volunteers, their machines and their workers.
///
/// Invariants: a Member's `machines` and `workers` count its entries here, and every idle worker is present.
class Roster {
 public:
  /// The references outlive it.
  Roster(Records& records, const Policy& policy, const Moment& now);

  [[nodiscard]] const Member& operator[](VolunteerId id) const { return volunteers_.at(id); }
  [[nodiscard]] const Machine& operator[](MachineId id) const { return machines_.at(id); }
  [[nodiscard]] const std::map<VolunteerId, Member>& volunteers() const { return volunteers_; }
  [[nodiscard]] const std::map<MachineId, Machine>& machines() const { return machines_; }
  [[nodiscard]] const std::map<WorkerId, Presence>& workers() const { return workers_; }
  [[nodiscard]] const Member* find_volunteer(const std::string& name) const;
  [[nodiscard]] const Member* find_volunteer(const PublicKey& transport_key) const;
  [[nodiscard]] const Presence* find_worker(WorkerId id) const;
  [[nodiscard]] const std::set<WorkerId>& local_workers() const { return local_workers_; }
  /// The volunteers in good standing that have called lately, the coordinator's own machine aside.
  [[nodiscard]] const std::set<VolunteerId>& connected() const { return connected_; }
  [[nodiscard]] bool in_good_standing(MachineId id) const;
  /// "attic", or "attic (pc-3)".
  [[nodiscard]] std::string name_of(MachineId id) const;

  /// How often workers should call: less often as they grow in number.
  [[nodiscard]] Seconds request_interval() const;
  /// Whether someone last heard then has missed several calls.
  [[nodiscard]] bool is_silent(Seconds last_heard) const;

  /// Inviting a name again changes nothing. Throws InputError if the name cannot have this invite.
  void invite(const std::string& name, const PublicKey& transport_key, bool trusted);
  /// Throws InputError unless the name is that of an invite.
  [[nodiscard]] const Member& invited(const std::string& name) const;
  /// Notes that the worker has called, and adds it and its machine if they are new.
  std::variant<const Presence*, Refusal> admit(VolunteerId volunteer, const Introduction& introduction);
  void remove_worker(WorkerId id);
  /// Brings `connected` up to date, and returns the workers that have been away for longer than a lease.
  std::vector<WorkerId> review();
  /// The coordinator itself was away for this long, so nobody's silence meanwhile counts.
  void excuse(Seconds absence);

  /// False if it was banned already.
  bool ban(VolunteerId id);
  /// Suspends the machine if its invite is trusted, and otherwise the whole invite.
  void suspend(MachineId id);
  /// Lifts a ban and all suspensions, and starts the probation again. False if there was none.
  bool unban(VolunteerId id);

  void note_accepted(MachineId id, Seconds cost);
  void note_confirmed(VolunteerId id, Seconds cost);
  /// The worker has taken `elapsed` for a task of this cost, in which it counted that many integers.
  void measure(WorkerId id, TaskKindPtr kind, u128 integers, Seconds cost, Seconds elapsed);

  /// A worker is idle if its latest request found no task.
  void set_idle(WorkerId id, bool is_idle);
  [[nodiscard]] std::size_t idle_volunteer_workers() const { return idle_.size(); }
  /// To nudge a worker is to tell it to call now.
  void nudge(WorkerId id) { nudges_.push_back(id); }
  /// Nudges that many idle workers of volunteers, and all idle local ones.
  void nudge_idle(std::size_t count);
  std::vector<WorkerId> take_nudges() { return std::exchange(nudges_, {}); }

  /// Machines change with every result, in ways that are only for display, so they may wait.
  void store_changes(bool with_machines);
  void check_invariants() const;

 private:
  Member& enrol(const Volunteer& volunteer);
  Machine& enrol(const Machine& machine);
  Member& changed(VolunteerId id);
  std::variant<Presence*, Refusal> add_worker(Member& volunteer, Machine* machine,
                                              const Introduction& introduction);

  Records& records_;
  const Policy& policy_;
  const Moment& now_;
  std::map<VolunteerId, Member> volunteers_;
  std::map<PublicKey, VolunteerId> volunteer_by_key_;
  std::map<MachineId, Machine> machines_;
  std::map<std::pair<VolunteerId, PublicKey>, MachineId> machine_by_key_;
  std::map<WorkerId, Presence> workers_;
  std::set<WorkerId> local_workers_;
  std::set<VolunteerId> connected_;
  std::set<WorkerId> idle_;
  std::set<WorkerId> idle_local_;
  std::vector<WorkerId> nudges_;
  std::set<VolunteerId> changed_volunteers_;
  std::set<MachineId> changed_machines_;
};

}  // namespace primeherd
