#pragma once
// The task "gaps": surveys the gaps that follow the primes of an interval, and perhaps lists the large ones.

#include "common/sieve/gaps/gap_sieve.hpp"
#include "common/tasks/work.hpp"

namespace primeherd {

class GapOutput final : public Output {
 public:
  GapOutput(GapSurvey found, std::string list) : survey(std::move(found)), packed_list(std::move(list)) {}

  [[nodiscard]] Hash digest() const override;
  void encode(wire::Result& message) const override;
  [[nodiscard]] std::size_t extra_bytes() const override;
  [[nodiscard]] std::optional<u128> primes(Interval /*interval*/) const override { return survey.primes(); }

  /// Visits the listed gaps in ascending order. Throws Malformed, but never for an output that `compute` or
  /// `decode` gave.
  void for_each_listed(const std::function<void(Gap)>& visit) const;

  const GapSurvey survey;
  /// As proto/surveys.proto describes it.
  const std::string packed_list;

 private:
  [[nodiscard]] std::string packed_rows() const;
};

/// The output must be that of a GapTask.
inline const GapOutput& gaps_of(const Output& output) { return dynamic_cast<const GapOutput&>(output); }

class GapTask final : public TaskKind {
 public:
  static constexpr std::string_view kName = "gaps";

  /// It also lists the gaps of at least `least_size`, if that is given.
  explicit GapTask(std::optional<std::uint32_t> least_size = std::nullopt) : least_listed(least_size) {}
  /// Throws Malformed unless it can compute the interval.
  static TaskKindPtr from_message(const wire::Work& message, Interval interval);

  [[nodiscard]] std::string_view name() const override { return kName; }
  [[nodiscard]] std::string parameters() const override;
  void encode(wire::Work& message) const override;
  [[nodiscard]] OutputPtr decode(const wire::Result& message) const override;
  [[nodiscard]] OutputPtr compute(Interval interval, Kernels& kernels, Progress& progress) const override;
  [[nodiscard]] std::optional<std::string> why_impossible(Interval interval,
                                                          const Output& output) const override;
  [[nodiscard]] Seconds cost(Interval interval, std::uint64_t memory_bytes) const override;
  [[nodiscard]] u128 efficient_width(u128 begin, std::uint64_t memory_bytes) const override;
  [[nodiscard]] u128 furthest_end(u128 begin) const override;
  [[nodiscard]] u128 furthest_cut(u128 begin) const override;

  const std::optional<std::uint32_t> least_listed;

 private:
  /// The end of a task that is predicted to list at most so many gaps, and more than half as many if it can.
  [[nodiscard]] u128 end_listing(u128 begin, double entries) const;
  [[nodiscard]] std::optional<std::string> why_list_impossible(Interval interval,
                                                               const GapOutput& output) const;
};

}  // namespace primeherd
