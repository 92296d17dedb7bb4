#pragma once
// The task "tuplets": counts, and perhaps lists, the prime tuplets that belong to an interval.

#include "common/sieve/tuplets/tuplet_sieve.hpp"
#include "common/tasks/work.hpp"

namespace primeherd {

class TupletOutput final : public Output {
 public:
  TupletOutput(std::vector<TupletCounts> by_pattern, std::string list)
      : counts(std::move(by_pattern)), packed_list(std::move(list)) {}

  [[nodiscard]] Hash digest() const override;
  void encode(wire::Result& message) const override;
  [[nodiscard]] std::size_t extra_bytes() const override;

  /// Visits the listed tuplets in ascending order. Throws Malformed, but never for an output that `compute`
  /// or `decode` gave.
  void for_each_listed(const std::function<void(Tuplet)>& visit) const;

  /// One for each pattern.
  const std::vector<TupletCounts> counts;
  /// As proto/surveys.proto describes it.
  const std::string packed_list;
};

/// The output must be that of a TupletTask.
inline const TupletOutput& tuplets_of(const Output& output) {
  return dynamic_cast<const TupletOutput&>(output);
}

/// What is wanted of the tuplets, wherever they lie.
struct TupletQuery {
  /// From `parse_patterns`.
  std::vector<TupletPattern> patterns;
  CountBy by = CountBy::kSmallest;
  /// At most one of these two is set.
  std::optional<TableRows> rows;
  bool lists = false;

  /// Whether there are no tuplets beyond the first few primes.
  [[nodiscard]] bool is_trivial() const { return !patterns.front().admissible(); }
  /// Hardy and Littlewood's prediction for one pattern.
  [[nodiscard]] double predicted(std::size_t pattern, Interval interval) const;
  /// The same for all patterns together.
  [[nodiscard]] double predicted(Interval interval) const;
};

class TupletTask final : public TaskKind {
 public:
  static constexpr std::string_view kName = "tuplets";
  /// The same task for septuplets and octuplets. Workers of version 0.1 cannot read those names, and are
  /// never sent a kind that they do not offer.
  static constexpr std::string_view kNewerName = "tuplets2";

  explicit TupletTask(TupletQuery wanted) : query(std::move(wanted)) {}
  /// Throws Malformed unless it can compute the interval.
  static TaskKindPtr from_message(const wire::Work& message, Interval interval);

  [[nodiscard]] std::string_view name() const override;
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

  const TupletQuery query;

 private:
  /// The end of the widest task whose cells fit a message, and which is predicted to list at most so many
  /// tuplets.
  [[nodiscard]] u128 end_listing(u128 begin, double entries) const;
};

}  // namespace primeherd
