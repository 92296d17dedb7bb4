#pragma once
// How a task's budget is shared between its threads and the large tables.

#include "common/combinatorial/arithmetic.hpp"
#include "common/combinatorial/terms.hpp"

namespace primeherd::combinatorial {

/// Which of the large tables are meant.
struct TableSet {
  bool primes = false;
  bool rough = false;
};

TableSet tables_of(Term term);

/// The memory of whole tables.
u64 table_bytes(const Parameters& parameters, TableSet tables);

/// The widest block of m whose tables fit this many bytes, which are at least kLeastBlockBytes.
u64 block_width(const Parameters& parameters, TableSet tables, u64 bytes);

/// The most memory that a task of a term holds beside the large tables.
struct WorkingMemory {
  /// Throughout the task.
  u64 fixed = 0;
  u64 per_thread = 0;
  /// What its start needs at the least, before the threads hold anything: a smaller count, or D's recursion.
  u64 start = 0;

  [[nodiscard]] u64 with(unsigned threads) const { return fixed + std::max(start, per_thread * threads); }
};

WorkingMemory working_memory(const Parameters& parameters, Term term);

/// A budget with which `Workspace::pi` works for any number up to n. A count needs smaller counts in its
/// turn, so these are round figures that rise with n; a test holds them above `least_memory_bytes`.
u64 pi_bytes(u64 n);

/// The least budget for every term.
u64 least_memory_bytes(const Parameters& parameters);

/// Throws InputError, which says how much is needed for π(x), if the budget is less.
void require_memory(u64 needed_bytes, u64 budget_bytes, u128 x);

}  // namespace primeherd::combinatorial
