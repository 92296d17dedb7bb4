#pragma once

#include "common/sieve/gaps/gap_survey.hpp"
#include "common/sieve/sieve.hpp"

namespace primeherd {

/// Asks a survey to list its large gaps too.
struct GapListing {
  std::uint32_t least_size = 0;
  /// Receives them on the calling thread, ascending by start within and across calls.
  std::function<void(std::span<const Gap>)> sink;
};

/// Surveys the gaps that follow the primes of any interval within [0, 10^24], in flat memory and for any
/// width. It keeps its sieving primes between calls. One call at a time; results do not depend on the options
/// or the CPU.
class GapSieve {
 public:
  explicit GapSieve(SieveOptions options);
  ~GapSieve();

  /// Nothing if stopped.
  std::optional<GapSurvey> survey(Interval interval, const std::optional<GapListing>& listing,
                                  Progress& progress);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// The seconds that one reference core needs to survey the interval from a cold start: as `sieve_seconds` is
/// for counting. `efficient_width` serves for surveys too.
double gap_seconds(Interval interval, std::uint64_t memory_bytes);

/// About how many gaps of at least this size the interval has, if primes were independent. Large gaps are
/// rarer than that, so it errs on the high side: use it to keep listings small.
double expected_gaps(Interval interval, std::uint32_t least_size);

}  // namespace primeherd
