#pragma once
// The right counts, from libprimesieve, and ways to get them wrong.

#include "common/tasks/sieve/sieve_task.hpp"

namespace primeherd::simulation {

/// The truth is known below this.
inline constexpr u128 kTableEnd = 4'200'000;

u128 true_pi(u128 x);
u128 true_nth(u128 rank);
Counts true_counts(const Work& work);
/// For any kind of task. The terms of a count have no table, and come from the kernel.
OutputPtr true_output(const Work& work);

inline bool is_sieved(const Work& work) { return dynamic_cast<const SieveTask*>(work.kind.get()) != nullptr; }

/// What li(x) suggests, at any height: counts that cost nothing and pass every check at receipt.
Counts invented_counts(const Work& work);

// Each of these keeps Λ, the classes and the rows consistent with each other.

/// Adds primes to one of the 32 classes, or takes them away.
void add_primes(Counts& counts, const Work& work, std::size_t class_index, int primes);
void add_twins(Counts& counts, int twins);

/// For the output of any task that does not sieve. A term's slices still add up to its total.
OutputPtr with_error(const Output& output, unsigned error);

/// For the output of any task: one that the checks at receipt refuse.
OutputPtr made_impossible(const Output& output);

}  // namespace primeherd::simulation
