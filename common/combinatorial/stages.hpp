#pragma once
// How a window of D is cut into stages. The kernel follows this plan, and the cost model prices it.
//
// In a wide stage each m serves many primes, so factoring costs little for each leaf. But the m may then not
// fit the memory, and each further block of them takes another pass of the sieve. A narrow stage needs few m,
// and uses each once. Far above √x the leaves are so few that narrow stages cost nothing.

#include "common/combinatorial/arithmetic.hpp"
#include "common/combinatorial/parameters.hpp"

namespace primeherd::combinatorial {

struct Stage {
  u64 end = 0;
  /// Of factoring its m, and of the passes after the first.
  double table_seconds = 0;
  double pass_seconds = 0;
};

/// The quickest first stage of a window, for blocks of this size.
Stage plan_stage(const Parameters& parameters, Range window, u64 block_bytes);

/// The time for each number of D's sieve, where it strikes the primes up to this one.
double strike_seconds(double last_prime);

}  // namespace primeherd::combinatorial
