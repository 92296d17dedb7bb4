#pragma once

#include <map>
#include <mutex>

#include "common/combinatorial/cost.hpp"

namespace primeherd {

/// What the tasks of one term cost in a herd. A coordinator asks many times for each task, and some answers
/// take the cost model milliseconds, so those are kept. Thread-safe.
class TermCosts {
 public:
  TermCosts(const combinatorial::Parameters& parameters, combinatorial::Term term);

  [[nodiscard]] double work_seconds(Interval interval) const { return model_.seconds(term_, interval); }

  /// Of one task; or, for an interval that would be cut into several, of all of those.
  [[nodiscard]] double overhead_seconds(Interval interval, std::uint64_t memory_bytes) const;

  /// The part of that which a longer task on a large machine would save. Where the leaves of D thin out, no
  /// ordinary machine is spared either many passes or factoring each m for a single leaf.
  [[nodiscard]] double avoidable_seconds(Interval interval, std::uint64_t memory_bytes) const;

  /// The width from `begin` that repays a task's overhead. It may reach beyond the term's extent.
  [[nodiscard]] u128 usual_width(u128 begin, std::uint64_t memory_bytes) const;

 private:
  /// The term is looked at in this many parts of equal work.
  static constexpr std::size_t kParts = 24;

  struct ForBudget {
    /// For each part, once it is known: the work of a usual task in its middle, and its overhead as a share
    /// of that.
    struct Part {
      double work = 0;
      double share = 0;
    };
    std::array<Part, kParts> parts;
    /// The last answer of `usual_width`. A lane's frontier may stand still while many workers ask.
    Interval usual;
    /// The overheads of the latest tasks that were asked about, by their two ends.
    std::map<std::pair<u128, u128>, double> overheads;
  };

  [[nodiscard]] std::uint64_t rounded(std::uint64_t memory_bytes) const;
  [[nodiscard]] double of_one_task(Interval interval, std::uint64_t budget) const;
  [[nodiscard]] ForBudget::Part part(std::size_t index, std::uint64_t budget) const;

  combinatorial::CostModel model_;
  combinatorial::Term term_;
  Interval extent_;
  std::uint64_t least_bytes_;
  std::uint64_t ample_bytes_;
  mutable std::mutex mutex_;
  mutable std::map<std::uint64_t, ForBudget> kept_;
  /// By eighths of the binary logarithm of a point: the overhead there on a large machine, as a share of the
  /// work.
  mutable std::map<int, double> unavoidable_;
};

}  // namespace primeherd
