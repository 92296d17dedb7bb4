#pragma once
// The rows that the rules store. The numbers of all enumerations here are stored too.
//
// A position p lies between the integers p-1 and p. Tasks meet at positions, and "π at position p" is π(p-1).

#include "coordinator/rules/question.hpp"

namespace primeherd {

enum class VolunteerId : std::uint32_t {};
enum class MachineId : std::uint32_t {};

/// The coordinator's own machine: the worker inside `serve`, and those inside local runs.
inline constexpr VolunteerId kHouse{0};

/// Seconds since 1970. Only ever shown, never compared: the date may jump.
using WallTime = std::int64_t;

/// One invite.
struct Volunteer {
  enum class Standing { good = 0, suspended = 1, banned = 2 };

  VolunteerId id{};
  std::string name;
  PublicKey transport_key{};
  bool trusted = false;
  Standing standing = Standing::good;
  /// Its record since it was invited or last unbanned: results taken, and results that a repeat bore out.
  std::uint64_t accepted = 0;
  std::uint64_t confirmed = 0;
};

/// The house has no row of its own until it has a record.
inline Volunteer house_volunteer() { return {.id = kHouse, .name = "coordinator", .trusted = true}; }

/// One signing key under one invite.
struct Machine {
  MachineId id{};
  VolunteerId volunteer{};
  PublicKey key{};
  /// Only under a trusted invite; any other is suspended whole.
  bool suspended = false;
  // For display, and stored only now and then.
  std::string host;
  unsigned threads = 0;
  std::string vector_target;
  WallTime last_seen = 0;
  std::uint64_t tasks = 0;
  Seconds work{};
};

/// Sums over the tasks from a job's beginning up to some position.
struct RunningTotal {
  u128 primes = 0;
  /// The primes 6c+1.
  u128 alphas = 0;
  /// The integers that rest on one untrusted result.
  u128 unreplicated = 0;
};

/// The known values of π that a job's counts have been compared with, from left to right.
struct AuditTrail {
  /// Nothing below this position is left to compare.
  u128 next = 0;
  /// From the first known value to the last. All agree with the counts.
  bool started = false;
  Interval span;
  /// π, and the job's own count, at `span.end`.
  u128 pi = 0;
  u128 primes = 0;
  /// One of the values is beyond doubt: built in, or from libprimecount.
  bool solid = false;
  std::uint32_t checkpoints = 0;
  std::uint32_t points = 0;
};

/// What has been asked of libprimecount for a job.
struct AuditPlan {
  enum class Stage { unopened = 0, rounds = 1, closed = 2, too_dear = 3 };

  Stage stage = Stage::unopened;
  Seconds spent{};
  /// Where the latest round ended.
  u128 round_end = 0;
};

enum class Verify { automatic = 0, full = 1, none = 2 };

/// A question as it is handed in.
struct Order {
  /// An order with the key of a job that is neither cancelled nor failed continues that job.
  std::string key;
  Question question;
  /// The checkpoint at one end of the range, if there is one.
  std::optional<u128> base;
  Verify verify = Verify::automatic;
  /// 0 adapts to each worker.
  u128 task_size = 0;
  /// Computed by the command that asked, and not by volunteers.
  bool local = false;
};

struct Job : Order {
  enum class State { running = 0, paused = 1, done = 2, cancelled = 3, failed = 4 };

  JobId id{};
  State state = State::running;
  /// Why it failed or was reopened, or why it was paused if no user did that.
  std::string trouble;
  /// Follows from the question and the base.
  Work work;

  /// Tasks tile the range up to here; the rest is not yet cut.
  u128 frontier = 0;
  /// Every task below this is settled.
  u128 settled_end = 0;
  RunningTotal settled;

  /// Over all settled tasks, wherever they lie.
  Tally total;
  u128 replicated = 0;
  u128 trusted = 0;
  u128 unreplicated = 0;
  std::uint64_t tasks_done = 0;

  /// The integers whose results were taken over from other jobs.
  u128 reused = 0;
  std::uint64_t retries = 0;
  /// Rises when the counts of a task that had been settled change.
  std::uint32_t revision = 0;
  AuditTrail trail;
  AuditPlan plan;

  [[nodiscard]] Interval range() const { return work.interval; }
  /// The integers in all settled tasks.
  [[nodiscard]] u128 counted() const { return replicated + trusted + unreplicated; }
  [[nodiscard]] bool is_over() const { return state != State::running && state != State::paused; }
};

/// What it takes to settle a task. It only ever rises.
enum class Demand {
  one_result = 0,
  /// Two that agree, from different volunteers.
  second = 1,
  /// The same, and one of them trusted.
  trusted_second = 2,
  /// Two that agree, one of them from the house.
  referee = 3,
};

/// What a task's counts rest on.
enum class Assurance { open = 0, unreplicated = 1, trusted = 2, replicated = 3 };

struct TaskKey {
  JobId job{};
  u128 begin = 0;
};

struct Task {
  JobId job{};
  Interval interval;
  Demand demand = Demand::one_result;
  Assurance assurance = Assurance::open;
  /// Of the counts that it was last settled with.
  std::optional<Hash> digest;
  u128 primes = 0;
  u128 alphas = 0;
  /// Valid below the job's `settled_end`.
  RunningTotal before;

  [[nodiscard]] TaskKey key() const { return {job, interval.begin}; }
  [[nodiscard]] bool is_settled() const { return assurance != Assurance::open; }
};

/// One worker process.
struct WorkerId {
  MachineId machine{};
  std::uint64_t session = 0;

  auto operator<=>(const WorkerId&) const = default;
};

/// The right to report on a task. It outlives its holder's silence, until the task is settled.
struct Lease {
  LeaseId id{};
  TaskKey task;
  WorkerId worker;
};

struct Result {
  enum class Fate {
    live = 0,
    /// Not known to be wrong, but its author has lost our trust.
    voided = 1,
    wrong = 2,
  };

  TaskKey task;
  LeaseId lease{};
  VolunteerId volunteer{};
  MachineId machine{};
  bool trusted = false;
  Fate fate = Fate::live;
  /// A result that was reused names the job that it was computed for.
  SignedClaim evidence;
  /// These two follow from the evidence.
  Tally tally;
  Hash digest{};
};

/// π at a position between two of a job's tasks, from libprimecount.
struct Probe {
  JobId job{};
  u128 position = 0;
  /// Nothing while it is being computed.
  std::optional<u128> pi;
};

struct Checkpoint {
  enum class Origin { built_in = 0, added = 1, imported = 2, computed = 3, derived = 4 };
  enum class Standing { confirmed = 0, claimed = 1, disputed = 2 };

  u128 x = 0;
  u128 pi = 0;
  Origin origin = Origin::added;
  Standing standing = Standing::claimed;
  /// The citation or the file.
  std::string source;
  /// What it was derived by, and from.
  std::optional<JobId> job;
  std::optional<u128> base;

  [[nodiscard]] bool is_usable() const { return standing != Standing::disputed; }
  /// Beyond doubt: it owes nothing to a claim or to a worker.
  [[nodiscard]] bool is_solid() const { return origin == Origin::built_in || origin == Origin::computed; }
};

struct Event {
  WallTime time = 0;
  std::optional<JobId> job;
  std::string text;
};

}  // namespace primeherd
