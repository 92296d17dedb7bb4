#pragma once

#include <map>
#include <set>

#include "coordinator/rules/records.hpp"

namespace primeherd {

/// What a worker says about itself, made plain and brought within limits.
struct Introduction {
  PublicKey machine_key{};
  std::uint64_t session = 0;
  std::string host;
  unsigned threads = 1;
  std::uint64_t memory_bytes = SieveOptions{}.memory_bytes;
  std::string vector_target;
  /// Only the house may say this: it is the worker of that local run.
  std::optional<JobId> only_job;
};

/// A worker process that has been heard from lately. None of this is stored.
struct Presence {
  WorkerId id;
  VolunteerId volunteer{};
  Introduction self;
  /// How the server reaches it; the rules do not look.
  std::string route;
  Seconds last_seen{};
  /// In reference cores, and the time that its latest task took. Both 0 until it finishes one.
  double speed = 0;
  Seconds last_task{};
  double integers_per_second = 0;

  /// The worker inside `serve`, which only checks the work of others.
  [[nodiscard]] bool is_referee() const { return volunteer == kHouse && !self.only_job; }
  /// A claim of many threads earns no large task before a small one is done.
  [[nodiscard]] double likely_speed() const {
    return speed > 0 ? speed : volunteer == kHouse ? self.threads : std::min(self.threads, 8U);
  }
};

/// A volunteer, and what it has at the moment.
struct Member : Volunteer {
  std::size_t machines = 0;
  std::size_t workers = 0;
  std::size_t active_leases = 0;
  Seconds last_seen{-1e9};
};

/// The volunteers, their machines and their workers.
class Roster {
 public:
  explicit Roster(Records& records);

  /// Ids count up from the house's 0.
  Member& add_volunteer(Volunteer volunteer);
  [[nodiscard]] Member* find_volunteer(const std::string& name);
  [[nodiscard]] const Member* find_volunteer(const PublicKey& transport_key) const;
  [[nodiscard]] Member& operator[](VolunteerId id) { return volunteers_.at(id); }
  [[nodiscard]] const Member& operator[](VolunteerId id) const { return volunteers_.at(id); }
  [[nodiscard]] const std::map<VolunteerId, Member>& volunteers() const { return volunteers_; }

  Machine& add_machine(VolunteerId volunteer, const PublicKey& key);
  [[nodiscard]] Machine* find_machine(VolunteerId volunteer, const PublicKey& key);
  [[nodiscard]] Machine& operator[](MachineId id) { return machines_.at(id); }
  [[nodiscard]] const Machine& operator[](MachineId id) const { return machines_.at(id); }
  [[nodiscard]] const std::map<MachineId, Machine>& machines() const { return machines_; }

  [[nodiscard]] bool in_good_standing(MachineId id) const;
  /// "attic", or "attic (pc-3)".
  [[nodiscard]] std::string name_of(MachineId id) const;

  Presence& add_worker(WorkerId id);
  void remove_worker(WorkerId id);
  [[nodiscard]] Presence* find_worker(WorkerId id);
  [[nodiscard]] const std::map<WorkerId, Presence>& workers() const { return workers_; }

  /// Marks a row for the next `store_changes`.
  void touch(VolunteerId id) { changed_volunteers_.insert(id); }
  void touch(MachineId id) { changed_machines_.insert(id); }
  /// Machines change with every result, in ways that are only for display, so they may wait.
  void store_changes(bool with_machines);

 private:
  Member& enrol(const Volunteer& volunteer);
  Machine& enrol(const Machine& machine);

  Records& records_;
  std::map<VolunteerId, Member> volunteers_;
  std::map<PublicKey, VolunteerId> volunteer_by_key_;
  std::map<MachineId, Machine> machines_;
  std::map<std::pair<VolunteerId, PublicKey>, MachineId> machine_by_key_;
  std::map<WorkerId, Presence> workers_;
  std::set<VolunteerId> changed_volunteers_;
  std::set<MachineId> changed_machines_;
};

}  // namespace primeherd
