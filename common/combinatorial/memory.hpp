#pragma once
// How a task's budget is shared between its threads and the table of its m.

#include "common/combinatorial/arithmetic.hpp"
#include "common/combinatorial/terms.hpp"

namespace primeherd::combinatorial {

/// The widest block of primes that fits this many bytes, which are at least kLeastBlockBytes.
u64 prime_block_span(u64 bytes);

/// The most memory that a task of a term holds beside the table of its m.
struct WorkingMemory {
  /// Throughout the task.
  u64 fixed = 0;
  u64 per_thread = 0;
  /// What its start needs at the least, before the threads hold anything: a smaller count, or D's recursion.
  u64 start = 0;

  WorkingMemory operator+(const WorkingMemory& more) const {
    return {fixed + more.fixed, per_thread + more.per_thread, start + more.start};
  }

  [[nodiscard]] u64 with(unsigned threads) const { return fixed + std::max(start, per_thread * threads); }
};

WorkingMemory working_memory(const Parameters& parameters, Term term);

/// How a task uses a budget.
struct MemoryShare {
  unsigned threads = 1;
  /// What those threads leave for a block of the table.
  u64 block_bytes = 0;
  /// What there is while no thread and no block holds anything.
  u64 spare_bytes = 0;
};

/// `more` is what the task holds beyond a plain one. A budget below the least counts as that.
MemoryShare share_memory(const Parameters& parameters, Term term, u64 memory_bytes, unsigned threads,
                         const WorkingMemory& more = {});

/// The least budget for a task of the term that holds so much more than a plain one.
u64 least_memory_bytes(const Parameters& parameters, Term term, const WorkingMemory& more);

/// A budget with which `Workspace::pi` works for any number up to n. A count needs smaller counts in its
/// turn, so these are round figures that rise with n; a test holds them above `least_memory_bytes`.
u64 pi_bytes(u64 n);

/// The least budget for every term.
u64 least_memory_bytes(const Parameters& parameters);

/// Throws InputError, which says how much is needed for π(x), if the budget is less.
void require_memory(u64 needed_bytes, u64 budget_bytes, u128 x);

}  // namespace primeherd::combinatorial
