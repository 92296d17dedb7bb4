#pragma once
// The right counts, from libprimesieve, and ways to get them wrong.

#include "common/tasks/work.hpp"

namespace primeherd::simulation {

/// The truth is known below this.
inline constexpr u128 kTableEnd = 4'200'000;

u128 true_pi(u128 x);
Counts true_counts(const Work& work);

/// What li(x) suggests, at any height: counts that cost nothing and pass every check at receipt.
Counts invented_counts(const Work& work);

// Each of these keeps Λ, the classes and the rows consistent with each other.

/// Adds primes to one of the 32 classes, or takes them away.
void add_primes(Counts& counts, const Work& work, std::size_t class_index, int primes);
void add_twins(Counts& counts, int twins);

}  // namespace primeherd::simulation
