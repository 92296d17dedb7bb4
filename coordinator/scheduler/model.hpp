#pragma once
// The rows that the scheduler stores. The numbers of all enumerations here are stored too.
//
// A job has one or more lanes. A lane is a range of positions, which tasks tile from left to right. What a
// position means, and what the text of `details`, `summary` and `prefix` says, is up to the kind of job.

#include <vector>

#include "common/tasks/work.hpp"

namespace primeherd {

enum class VolunteerId : std::uint32_t {};
enum class MachineId : std::uint32_t {};

/// The volunteer that stands for the coordinator's own machine. Its workers are the local workers: the one
/// inside `serve`, and those inside commands that compute.
inline constexpr VolunteerId kLocal{0};

/// Seconds since 1970. Only ever shown, and never decides anything: the date may jump.
using WallTime = std::int64_t;

struct Moment {
  Seconds steady{};
  WallTime wall = 0;
};

/// One invite.
struct Volunteer {
  enum class Standing { good = 0, suspended = 1, banned = 2 };

  VolunteerId id{};
  std::string name;
  PublicKey transport_key{};
  bool trusted = false;
  Standing standing = Standing::good;
  /// Its record since it was invited or last unbanned: results taken, results that another volunteer
  /// confirmed, and the cost of the largest of those.
  std::uint64_t accepted = 0;
  std::uint64_t confirmed = 0;
  Seconds largest_confirmed{};
};

/// It has no row of its own until it has a record.
inline Volunteer local_volunteer() { return {.id = kLocal, .name = "coordinator", .trusted = true}; }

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

enum class Verify { automatic = 0, full = 1, none = 2 };

/// A job as it is handed in.
struct Order {
  /// An order with the key of a job that is neither cancelled nor deleted continues that job.
  std::string key;
  /// The name of its kind, and the question in that kind's own form. The kind adds its state to `details`.
  std::string kind;
  std::string details;
  Verify verify = Verify::automatic;
  /// The width of a task; 0 adapts to each worker.
  u128 task_size = 0;
  /// Computed by the command that asked, and not by volunteers.
  bool local = false;
  /// The job that waits for this one, which is then called a subjob. It runs only while that job does.
  std::optional<JobId> parent;
  /// What people may call it in place of its id; no two jobs have the same. Empty for none.
  std::string name;
  /// Its share of the herd is in proportion to this. In an order, 0 leaves it as it is, or 1 for a new job.
  std::uint32_t priority = 0;
};

/// Subjobs are numbered from here, so that the jobs that people ask for count up without gaps.
inline constexpr JobId kFirstSubjob{1'000'000'001};

/// What a task's result rests on.
enum class Assurance { open = 0, unreplicated = 1, trusted = 2, replicated = 3 };

/// Invariant: range.begin <= settled_end <= frontier <= range.end.
struct Lane {
  Interval range;
  /// Tasks tile the range up to here; the rest is not yet cut.
  u128 frontier = 0;
  /// Every task below this is settled, and `prefix` is the fold of exactly those. It starts empty.
  u128 settled_end = 0;
  std::string prefix;
  /// The widths of all settled tasks, wherever they lie, by their assurance.
  u128 replicated = 0;
  u128 trusted = 0;
  u128 unreplicated = 0;

  u128& width_resting_on(Assurance assurance) {
    if (assurance == Assurance::replicated) return replicated;
    return assurance == Assurance::trusted ? trusted : unreplicated;
  }
  [[nodiscard]] u128 counted() const { return replicated + trusted + unreplicated; }
  [[nodiscard]] bool is_settled() const { return settled_end == range.end; }
  bool operator==(const Lane&) const = default;
};

struct Job : Order {
  enum class State { running = 0, paused = 1, done = 2, cancelled = 3, failed = 4, deleted = 5 };

  JobId id{};
  State state = State::running;
  /// Why it failed or was reopened, or why it was paused if no user did that.
  std::string trouble;
  std::uint64_t tasks_done = 0;
  std::uint64_t retries = 0;
  /// The width of the tasks whose results were taken over from other jobs.
  u128 reused = 0;
  /// Rises when a task that had been settled is settled with another result.
  std::uint32_t revision = 0;
  std::vector<Lane> lanes;
  // These are only for display. A date is 0 if it has not come, or is unknown.
  WallTime created = 0;
  WallTime ended = 0;
  /// When a worker was last at work on it, or it was last set running, and for how long workers have been.
  WallTime last_moved = 0;
  Seconds run_time{};

  [[nodiscard]] bool is_over() const { return state != State::running && state != State::paused; }
  /// Whether it has ended without an answer, so that none of its tasks is handed out. One that has failed can
  /// be resumed.
  [[nodiscard]] bool is_abandoned() const { return is_over() && state != State::done; }
};

/// What it takes to settle a task. It only ever rises, except that `other_machine` is dropped when the fault
/// that it was to find has been found. The numbers are not in order: compare with `is_weaker`.
enum class Demand {
  one_result = 0,
  /// Two that agree, from different volunteers.
  second = 1,
  /// The same, and one of them trusted.
  trusted_second = 2,
  /// Two that agree, one of them from a local worker.
  referee = 3,
  /// Like `second`, but two machines under one trusted invite will do.
  other_machine = 4,
};

inline constexpr std::array kDemandsWeakestFirst{Demand::one_result, Demand::other_machine, Demand::second,
                                                 Demand::trusted_second, Demand::referee};

bool is_weaker(Demand one, Demand other);
inline Demand stronger(Demand one, Demand other) { return is_weaker(one, other) ? other : one; }

using LaneIndex = std::uint32_t;

/// The lanes from `begin` up to, but without, `end`.
struct LaneSpan {
  LaneIndex begin = 0;
  LaneIndex end = 0;

  [[nodiscard]] bool contains(LaneIndex lane) const { return begin <= lane && lane < end; }
};

struct TaskKey {
  JobId job{};
  LaneIndex lane = 0;
  u128 begin = 0;

  auto operator<=>(const TaskKey&) const = default;
};

struct Task {
  JobId job{};
  LaneIndex lane = 0;
  Interval interval;
  Demand demand = Demand::one_result;
  Assurance assurance = Assurance::open;
  /// Of the output that it was last settled with: the digest, and what the job needs of it for its fold.
  std::optional<Hash> digest;
  std::string summary;
  /// The lane's prefix before this task, to rewind to. Valid below the lane's `settled_end`.
  std::string before;

  [[nodiscard]] TaskKey key() const { return {job, lane, interval.begin}; }
  [[nodiscard]] bool is_settled() const { return assurance != Assurance::open; }
};

/// One worker process.
struct WorkerId {
  MachineId machine{};
  std::uint64_t session = 0;

  auto operator<=>(const WorkerId&) const = default;
};

/// The right to report on a task. It outlives its holder's silence, until the task is settled or split.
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
    /// It covers only one slice of the task, and was computed to settle a dispute.
    slice = 3,
    /// Its job is deleted, and it is kept as the evidence for jobs that have reused it.
    kept = 4,
  };

  TaskKey task;
  LeaseId lease{};
  VolunteerId volunteer{};
  MachineId machine{};
  bool trusted = false;
  Fate fate = Fate::live;
  /// For a result that was reused: the job that it was computed for, which alone stores the evidence.
  std::optional<JobId> origin;
  SignedClaim evidence;
  /// These two follow from the evidence.
  OutputPtr output;
  Hash digest{};
};

/// An order to void the results of a volunteer, or of one machine, and compute them again. It is carried out
/// a slice at a time, and survives a restart.
struct Redo {
  VolunteerId volunteer{};
  /// 0 for all its machines.
  MachineId machine{};
  /// The serial number of the newest result at the time. Later ones are not meant.
  std::int64_t newest_result = 0;
  /// How many tasks it has sent back to work so far.
  std::uint64_t tasks = 0;
  bool is_finished = false;
};

struct Event {
  WallTime time = 0;
  std::optional<JobId> job;
  std::string text;
  /// It says who gave a wrong result or was shut out. Ordinary events never push such a one out.
  bool is_lasting = false;
};

/// A broken invariant is a bug, and going on could give a wrong count. Unlike `assert`, this is always on.
void check_invariant(bool holds, const char* invariant);

}  // namespace primeherd
