#pragma once
// Answers that owe nothing to the kernel, and shorthands for asking it.

#include <random>

#include "common/sieve/sieve.hpp"
#include "tests/support/catch.hpp"

namespace primeherd::test {

/// Holds the primes from primesieve for an interval below 2^64, and answers for any part of it.
class Reference {
 public:
  explicit Reference(Interval interval);

  [[nodiscard]] Counts counts(Interval part, const std::optional<Grid>& grid = {}) const;
  [[nodiscard]] std::vector<u128> primes(Interval part) const;

 private:
  std::vector<std::uint64_t> primes_;
};

/// A bit for each of the numbers `first + modulus * row`, set if one of the primes divides it. Primes that
/// divide the modulus are ignored.
std::vector<std::uint8_t> multiples_in_plane(const std::vector<std::uint64_t>& primes, unsigned modulus,
                                             u128 first, unsigned rows);

/// Runs the check once for each vector target that this CPU has, the scalar one included.
void for_each_vector_target(const std::function<void()>& check);

Counts count(Interval interval, const std::optional<Grid>& grid = {}, SieveOptions options = {});
std::vector<u128> list(Interval interval, SieveOptions options = {});
/// A sink that appends to the vector.
PrimeSink append_to(std::vector<u128>& primes);

class Random {
 public:
  explicit Random(std::uint64_t seed) : engine_(seed) {}

  u128 below(u128 bound);
  /// From 1 to `most`, with every order of magnitude as likely as any other.
  u128 any_size(u128 most);
  /// A grid that gives the interval at most a few thousand rows.
  Grid grid_for(Interval interval);

 private:
  std::mt19937_64 engine_;
};

std::string describe(const Counts& counts);

}  // namespace primeherd::test

template <>
struct Catch::StringMaker<primeherd::Counts> {
  static std::string convert(const primeherd::Counts& counts) { return primeherd::test::describe(counts); }
};

template <>
struct Catch::StringMaker<primeherd::Interval> {
  static std::string convert(primeherd::Interval interval) { return primeherd::to_string(interval); }
};
