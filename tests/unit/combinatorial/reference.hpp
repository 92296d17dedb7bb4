#pragma once
// The terms as the plain sums of docs/counting.md, in 128-bit integers and with none of the kernel's code.

#include <functional>
#include <random>

#include "common/combinatorial/counter.hpp"
#include "tests/support/catch.hpp"

namespace primeherd::test {

using u64 = std::uint64_t;
using combinatorial::Options;
using combinatorial::Parameters;
using combinatorial::Sums;
using combinatorial::Task;
using combinatorial::Term;

/// What the plain sums need to know about primes.
struct Oracle {
  /// The primes in [first, last].
  std::function<std::vector<u64>(u64 first, u64 last)> primes;
  std::function<u64(u64 n)> pi;
  std::function<u64(u64 n, u64 b)> phi;
};

/// From a sieve of Eratosthenes, for numbers up to the limit.
Oracle sieved_oracle(u64 limit);

/// One summand of a term.
struct Leaf {
  enum class Kind { phi0, sigma, a_or_b, c, d };
  Kind kind;
  int weight;
  /// Its point is x divided by this.
  u128 product;
  /// In Σ, C and D: its prime, which is the b-th in the last two.
  u64 p = 0;
  u64 b = 0;
};

/// Σ's closed forms are left out.
void for_each_leaf(const Task& task, const Oracle& oracle, const std::function<void(const Leaf&)>& visit);

i128 plain_sum(const Task& task, const Oracle& oracle);

using Random = std::mt19937_64;

/// From least to most, inclusive; evenly, or evenly in the logarithm.
u64 uniform(Random& random, u64 least, u64 most);
u64 log_uniform(Random& random, u64 least, u64 most);

/// Any valid parameters, often at their bounds.
Parameters random_parameters(Random& random, u128 x);
/// With z = y, the least x* and the largest k.
Parameters parameters_with_y(u128 x, u64 y);
/// Sizes with which a small count takes, at random, each of the paths of a large one.
combinatorial::Sizes small_sizes(Random& random, const Parameters& parameters);
/// Cuts an interval that is not empty into at most this many parts.
std::vector<Interval> random_cut(Random& random, Interval interval, unsigned parts);

/// Also checks that the sums are not refused as impossible.
Sums compute(combinatorial::Counter& counter, const Task& task);
Sums compute(const Task& task, Options options = {});

std::string describe(const Task& task);
std::string decimal(i128 value);

/// Runs the body under each vector target that this CPU has.
void for_each_target(const std::function<void()>& body);

}  // namespace primeherd::test
