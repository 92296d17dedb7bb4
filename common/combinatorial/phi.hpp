#pragma once

#include "common/combinatorial/small_primes.hpp"
#include "common/combinatorial/team.hpp"

namespace primeherd::combinatorial {

/// φ(n, b − 1) at index b, for k < b <= last, where last <= π(x*). It uses Legendre's recursion, so that a
/// task of D can start anywhere, and so that it checks the sieve of the task before.
std::vector<u64> phi_for_each_prime(u64 n, u32 last, const SmallPrimes& primes, u32 k, Team team);

/// What that holds meanwhile, beside its result and a PrimeSegments for each thread.
u64 phi_footprint(u64 n);

/// About its time, where the last prime is this large.
double phi_seconds(double n, double last_prime);

}  // namespace primeherd::combinatorial
