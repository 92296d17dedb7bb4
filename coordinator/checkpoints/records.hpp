#pragma once
// The known values of π(x), as they are stored. The numbers of all enumerations here are stored too.

#include "coordinator/scheduler/records.hpp"

namespace primeherd {

struct Checkpoint {
  enum class Origin { built_in = 0, added = 1, imported = 2, computed = 3, derived = 4 };
  enum class Standing { confirmed = 0, claimed = 1, disputed = 2 };

  u128 x = 0;
  u128 pi = 0;
  Origin origin = Origin::added;
  Standing standing = Standing::claimed;
  /// The citation, the file, or the method with the tags of value_checks.hpp.
  std::string source;
  /// The job that gave it, and the checkpoint that the job started from.
  std::optional<JobId> job;
  std::optional<u128> base;
  /// It owes nothing to a claim, a sieve or an untrusted volunteer: it is built in, or a combinatorial count
  /// by the coordinator's machine or a trusted one gave this very value.
  bool solid = false;

  [[nodiscard]] bool is_usable() const { return standing != Standing::disputed; }
  /// It came from outside, whether or not it has been confirmed since.
  [[nodiscard]] bool is_claim() const { return origin == Origin::added || origin == Origin::imported; }
  /// No volunteer could have shaped it, so it can audit their work.
  [[nodiscard]] bool is_independent() const { return solid || is_claim(); }
};

/// A solid value of π that was computed to audit one job. A position p lies between the integers p-1 and p,
/// so that tasks meet at positions, and "π at position p" is π(p-1).
struct AuditPoint {
  JobId job{};
  u128 position = 0;
  u128 pi = 0;
};

/// The scheduler's records, and the values of π.
class CheckpointRecords : public Records {
 public:
  using Records::put;
  virtual void put(const Checkpoint& checkpoint) = 0;
  virtual void put(const AuditPoint& point) = 0;
  virtual void remove_checkpoint(u128 x) = 0;
  virtual void remove_point(JobId job, u128 position) = 0;

  /// Stored checkpoints only, of any standing, ascending from x.
  [[nodiscard]] virtual std::vector<Checkpoint> checkpoints_from(u128 x, std::size_t limit) const = 0;
  /// The nearest that is not disputed.
  [[nodiscard]] virtual std::optional<Checkpoint> checkpoint_at_or_below(u128 x) const = 0;
  [[nodiscard]] virtual std::vector<Checkpoint> checkpoints_based_on(u128 x) const = 0;
  [[nodiscard]] virtual std::vector<Checkpoint> checkpoints_of(JobId job) const = 0;
  /// Whether a result of a trusted machine, or of the coordinator's own, is live in every task that has any.
  [[nodiscard]] virtual bool is_all_trusted(JobId job) const = 0;
  /// The job's first at or after the position.
  [[nodiscard]] virtual std::optional<AuditPoint> point_from(JobId job, u128 position) const = 0;
};

}  // namespace primeherd
