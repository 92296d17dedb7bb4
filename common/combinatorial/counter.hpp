#pragma once

#include <memory>

#include "common/combinatorial/sizes.hpp"
#include "common/combinatorial/terms.hpp"
#include "common/sieve/sieve.hpp"

namespace primeherd::combinatorial {

struct Options {
  unsigned threads = 1;
  /// All that the kernel allocates, over all threads, stays below this. Less is slower, never wrong.
  std::uint64_t memory_bytes = std::uint64_t{1} << 30;
  Sizes sizes;
};

/// Computes tasks, and keeps its small primes for as long as their parameters stay the same. One call at a
/// time; separate objects share nothing. Results do not depend on the options or the CPU.
class Counter {
 public:
  explicit Counter(Options options);
  ~Counter();

  /// Nothing if stopped. Throws InputError if the task is invalid, or if the budget is below
  /// `least_memory_bytes` for its term.
  std::optional<Sums> compute(const Task& task, Progress& progress);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// π(x) in one call, with the parameters that `choose_parameters` gives, and throwing what it throws. Nothing
/// if stopped.
std::optional<u128> pi(u128 x, Options options, Progress& progress, Variant variant = Variant::kFirst);

}  // namespace primeherd::combinatorial
