#pragma once

#include "common/tasks/sieve/sieve_task.hpp"
#include "coordinator/jobs/lines.hpp"

namespace primeherd {

// The numbers of all enumerations here are stored.

/// A question that sieving can answer, in the user's own terms.
struct SieveQuestion {
  enum class Kind { pi = 0, count = 1, lambda = 2, table = 3 };

  Kind kind = Kind::count;
  /// A and B, or C1 and C2. For `pi`, 0 and H.
  u128 first = 0;
  u128 last = 0;
  u128 step = 0;
  /// The table's --mod, or 0.
  unsigned modulus = 0;
  TableFormat format = TableFormat::tsv;
  Engine engine = Engine::sieve;
  /// The table has its rows at the powers of `step`, which is 2 or 10, and at B.
  bool at_powers = false;

  bool operator==(const SieveQuestion&) const = default;
};

inline constexpr u128 kMaxTableRows = power(10, 12);

/// How far its numbers may go. `pi` and a b-file reach beyond the sieve, since they may need no sieving.
u128 limit_of(const SieveQuestion& question);

/// Throws InputError unless the question can be answered.
void validate(const SieveQuestion& question);
/// The same for an answer by a sieve job, which counts nothing combinatorially. Beyond the sieve's range,
/// such a job can only repeat values that are known.
void validate_for_sieve(const SieveQuestion& question, std::optional<u128> base);

/// What must be sieved. `base` is the checkpoint that `pi` starts from, below or above H. A b-file needs
/// no sieving, since π is built in at its powers.
Work work_of(const SieveQuestion& question, std::optional<u128> base);

/// How far a task from `begin` may reach. Only a table at powers has a limit: its rows are sums of whole
/// tasks.
u128 furthest_end(const SieveQuestion& question, u128 begin);

/// The table, as it is to be printed in another format. Throws InputError if it cannot be.
SieveQuestion in_format(SieveQuestion table, TableFormat format);

/// As one would type it: "table 0 1e9 --step 1e6".
std::string to_string(const SieveQuestion& question);

}  // namespace primeherd
