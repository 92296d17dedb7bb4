#pragma once
// Timing samples of a count's tasks, and scaling them to a whole term.

#include "common/combinatorial/workspace.hpp"

namespace primeherd::bench {

using combinatorial::Term;

/// The time that this process has spent on a core.
double core_seconds();

struct TermForecast {
  double tasks = 0;
  /// By the cost model, on the reference core.
  double modelled = 0;
  /// From the samples, on this core: in all, its standard error, and the part that longer tasks would save.
  double seconds = 0;
  double error = 0;
  double overhead = 0;
};

class Sampler {
 public:
  /// A sample takes about `sample_seconds` of the reference core.
  Sampler(const combinatorial::Parameters& parameters, std::uint64_t memory_bytes, double sample_seconds);

  /// The samples are spread evenly over the term's time.
  TermForecast forecast(Term term, unsigned samples);

  /// Computes every task of the term, and returns their sum.
  i128 compute(Term term);

 private:
  /// The seconds of each Phase.
  using Times = std::array<double, 3>;

  [[nodiscard]] Interval task_from(Term term, u128 begin) const;
  [[nodiscard]] Interval task_around(Term term, u128 at) const;
  [[nodiscard]] double modelled(Term term, Interval task) const;
  [[nodiscard]] Interval sample_within(Term term, Interval task, u128 at) const;
  Times time(Term term, const std::vector<Interval>& slices, combinatorial::Probe probe = {});
  double start_ratio(Term term);
  double time_low_leaves(Interval task, double phase);

  combinatorial::Parameters parameters_;
  std::uint64_t memory_bytes_;
  double sample_seconds_;
  combinatorial::Workspace workspace_;
  const combinatorial::CostModel& model_ = workspace_.costs();
  i128 last_sum_ = 0;
};

}  // namespace primeherd::bench
