#pragma once

#include "common/combinatorial/parameters.hpp"
#include "common/tasks/encoding.hpp"
#include "coordinator/scheduler/job_kind.hpp"

namespace primeherd {

/// One combinatorial count of π(x) within a job: a lane for each term, or one lane with one task if it is
/// short.
class Run {
 public:
  Run() = default;
  /// With the quickest parameters for this memory. Throws InputError, with the memory that is needed, if none
  /// fit. A count that is quicker than `longest_uncut` is not cut by terms.
  Run(u128 x, std::uint64_t memory_bytes, Seconds longest_uncut,
      combinatorial::Variant variant = combinatorial::Variant::kFirst);
  /// Throws Malformed.
  explicit Run(WordReader& words);
  void write(WordWriter& words) const;

  [[nodiscard]] u128 x() const { return parameters_.x; }
  [[nodiscard]] bool is_cut() const { return is_cut_; }
  [[nodiscard]] std::vector<LanePlan> lanes() const;
  /// π(x) from the sums of its lanes, in their order.
  [[nodiscard]] i128 total(std::span<const i128> sums) const;

 private:
  /// Only x counts unless it is cut.
  combinatorial::Parameters parameters_;
  combinatorial::Variant variant_ = combinatorial::Variant::kFirst;
  bool is_cut_ = false;
};

}  // namespace primeherd
