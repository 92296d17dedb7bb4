#pragma once
// Which results settle a task, as pure functions.

#include <span>

#include "coordinator/scheduler/model.hpp"
#include "coordinator/scheduler/policy.hpp"

namespace primeherd {

/// Whose result an open task waits for.
enum class Need { first, second, trusted, referee };
inline constexpr std::array kNeedsByUrgency{Need::referee, Need::trusted, Need::second, Need::first};

/// A task that is not settled.
struct OpenTask : Task {
  /// The live ones. Between batches they are without their evidence and output.
  std::vector<Result> results;
  /// While its results disagree, and its kind can tell where: the part that a local worker should compute.
  std::optional<Interval> slice;
  /// On a reference core.
  Seconds cost{};
  /// How much of its first computation has been reported.
  double fraction = 0;
  Seconds waiting_since{};
  /// The coordinator's machine has given an impossible result for it.
  bool has_slipped_here = false;
};

/// A task stops its job when the coordinator's machine has got it wrong this often, and as often again after
/// each `resume`. That is no flipped bit, and trying for ever would hide it.
inline constexpr std::ptrdiff_t kMostLocalTries = 4;

struct Verdict {
  /// `open` if more results are needed.
  Assurance assurance = Assurance::open;
  /// If settled: a right result. Any with another digest is wrong.
  const Result* winner = nullptr;
  /// The results disagree, so only a local worker can settle it.
  bool disputed = false;
  /// Local workers have tried several times and agree with nobody, themselves included.
  bool hopeless = false;
};

Verdict judge(Demand demand, std::span<const Result> results);

Need need_of(const OpenTask& task);

/// Whether a result from this machine of the volunteer would bring the task closer to being settled. Without
/// a machine, whether one from any of them would.
bool is_eligible(const OpenTask& task, const Volunteer& volunteer, std::optional<MachineId> machine);

/// A trusted machine checks its next result, be that a task's first or a repeat.
bool is_newcomer(const Volunteer& volunteer);

/// The chance that a volunteer's next result is repeated.
double repeat_share(const Policy& policy, const Volunteer& volunteer);

/// Decided when a task's first result or a newcomer's is in, from a uniform draw in [0, 1).
Demand demand_for(const Policy& policy, Verify verify, const Volunteer& author, double draw);

/// The greatest cost of a task that an untrusted volunteer is given.
Seconds cost_ceiling(const Policy& policy, const Volunteer& volunteer);

}  // namespace primeherd
