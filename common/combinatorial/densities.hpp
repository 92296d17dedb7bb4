#pragma once
// How dense the primes and the rough numbers are. These only forecast; no result depends on them.

#include "common/combinatorial/arithmetic.hpp"

namespace primeherd::combinatorial {

inline double prime_density(double n) { return 1 / std::log(std::max(n, 3.0)); }
inline double primes_up_to(double n) { return n / std::max(1.0, std::log(std::max(n, 1.0)) - 1.08); }

/// The share of the numbers near m that are products of two primes above p, while there is no room for three.
inline double product_density(double m, double p) {
  return m <= p * p ? 0 : std::log(std::log(m) / std::log(p) - 1) / std::log(m);
}

/// The share of the numbers near m with no prime factor up to p. Buchstab's function is near 0.56 from 3 on.
inline double rough_density(double m, double p) {
  return m > p * p * p ? std::min(0.165, 0.56 / std::log(p)) : prime_density(m) + product_density(m, p);
}

/// The integral of a function over an interval of positive numbers, by the midpoint rule in their logarithm.
template <typename Function>
double integrate(double least, double most, int steps, const Function& function) {
  if (most <= least) return 0;
  const double root = std::pow(most / least, 0.5 / steps);
  double sum = 0;
  double middle = least * root;
  for (int i = 0; i < steps; ++i, middle *= root * root) sum += function(middle) * middle;
  return sum * 2 * std::log(root);
}

}  // namespace primeherd::combinatorial
