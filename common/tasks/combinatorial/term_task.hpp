#pragma once

#include <mutex>

#include "common/tasks/combinatorial/term_costs.hpp"
#include "common/tasks/work.hpp"

namespace primeherd {

class TermOutput final : public Output {
 public:
  explicit TermOutput(combinatorial::Sums values) : sums(std::move(values)) {}

  [[nodiscard]] Hash digest() const override;
  void encode(wire::Result& message) const override;

  const combinatorial::Sums sums;
};

/// The output must be that of a TermTask.
inline const combinatorial::Sums& sums_of(const Output& output) {
  return dynamic_cast<const TermOutput&>(output).sums;
}

/// The part of one term of a combinatorial count in which the term's variable lies in an interval.
class TermTask final : public TaskKind {
 public:
  static constexpr std::string_view kName = "term";

  /// The parameters must be valid.
  TermTask(const combinatorial::Parameters& given, combinatorial::Term which) : count(given), term(which) {}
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
  [[nodiscard]] Seconds start_up(Interval interval, std::uint64_t memory_bytes) const override;
  [[nodiscard]] double weight(Interval interval) const override;
  [[nodiscard]] std::uint64_t least_memory(Interval interval) const override;
  [[nodiscard]] u128 efficient_width(u128 begin, std::uint64_t memory_bytes) const override;
  [[nodiscard]] std::optional<Interval> disputed_slice(Interval interval, const Output& one,
                                                       const Output& other) const override;
  [[nodiscard]] bool agrees_on_slice(Interval interval, const Output& whole, Interval slice,
                                     const Output& of_slice) const override;

  const combinatorial::Parameters count;
  const combinatorial::Term term;

 private:
  /// Made when it is first needed: most objects only carry a message's parameters.
  [[nodiscard]] const TermCosts& costs() const;

  /// Workers and readers of ledgers seldom need it, so it is made at its first use.
  mutable std::once_flag costs_made_;
  mutable std::optional<TermCosts> costs_;
};

}  // namespace primeherd
