#pragma once

#include "coordinator/checkpoints/records.hpp"

namespace primeherd {

/// The method that is named in the `source` of a checkpoint from our own combinatorial count.
inline constexpr const char* kCombinatorialSource = "combinatorially";

/// Ascending, from π(0).
const std::vector<Checkpoint>& built_in_checkpoints();
/// π is built in at every power of the base, which is 2 or 10, up to this one.
u128 last_built_in_power(u128 base);

/// The built-in checkpoints and the stored ones, as one list.
class Checkpoints {
 public:
  /// With no records, the built-in ones alone.
  explicit Checkpoints(const CheckpointRecords* records) : records_(records) {}
  static Checkpoints built_in() { return Checkpoints(nullptr); }

  /// Of any standing, ascending from x.
  [[nodiscard]] std::vector<Checkpoint> from(u128 x, std::size_t limit) const;
  [[nodiscard]] std::optional<Checkpoint> find(u128 x) const;

  // These pass over the disputed.
  [[nodiscard]] std::optional<Checkpoint> usable_at(u128 x) const;
  [[nodiscard]] Checkpoint at_or_below(u128 x) const;
  [[nodiscard]] std::optional<Checkpoint> at_or_above(u128 x) const;
  /// The checkpoint, the one that it was derived from, and so on.
  [[nodiscard]] std::vector<Checkpoint> ancestry(const Checkpoint& checkpoint) const;

 private:
  const CheckpointRecords* records_;
};

/// "claimed".
std::string to_string(Checkpoint::Standing standing);
/// "imported from primes.txt".
std::string provenance(const Checkpoint& checkpoint);
/// "π(1e12) = 37607912018 (built in, OEIS A006880)".
std::string to_string(const Checkpoint& checkpoint);

}  // namespace primeherd
