#pragma once

#include "common/combinatorial/parameters.hpp"
#include "common/tasks/work.hpp"

namespace primeherd {

class PiOutput final : public Output {
 public:
  explicit PiOutput(u128 value) : pi(value) {}

  [[nodiscard]] Hash digest() const override;
  void encode(wire::Result& message) const override;

  const u128 pi;
};

/// A whole combinatorial count as one task, for an x so small that cutting it by terms would cost more in
/// messages and commits than the count itself. The worker chooses the parameters.
class PiTask final : public TaskKind {
 public:
  static constexpr std::string_view kName = "pi";
  /// The one interval that such a task has.
  static constexpr Interval kInterval{0, 1};

  explicit PiTask(u128 height, combinatorial::Variant which = combinatorial::Variant::kFirst)
      : x(height), variant(which) {}
  /// Throws Malformed unless it can compute the interval.
  static TaskKindPtr from_message(const wire::Work& message, Interval interval);

  [[nodiscard]] std::string_view name() const override { return kName; }
  [[nodiscard]] std::string parameters() const override;
  [[nodiscard]] std::string describe(Interval interval) const override;
  void encode(wire::Work& message) const override;
  [[nodiscard]] OutputPtr decode(const wire::Result& message) const override;
  [[nodiscard]] OutputPtr compute(Interval interval, Kernels& kernels, Progress& progress) const override;
  [[nodiscard]] std::optional<std::string> why_impossible(Interval interval,
                                                          const Output& output) const override;
  [[nodiscard]] Seconds cost(Interval interval, std::uint64_t memory_bytes) const override;
  [[nodiscard]] std::uint64_t least_memory(Interval interval) const override;

  const u128 x;
  const combinatorial::Variant variant;
};

/// The time of a whole count on one reference core with this much memory; nothing if that is too little.
std::optional<Seconds> count_cost(u128 x, std::uint64_t memory_bytes);

}  // namespace primeherd
