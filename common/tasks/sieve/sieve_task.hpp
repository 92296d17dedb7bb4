#pragma once
// The tasks that count the primes of an interval one by one: "sieve", and "paper" for the paper's own steps.

#include "common/tasks/work.hpp"

namespace primeherd {

/// The numbers are stored.
enum class Engine { sieve = 0, paper = 1 };

/// So that every count of a task fits 64 bits.
inline constexpr u128 kMaxTaskWidth = (u128{1} << 62) - 1;
/// So that a result fits a message.
inline constexpr std::size_t kMaxTaskCells = 1 << 18;

class SieveOutput final : public Output {
 public:
  explicit SieveOutput(Counts values) : counts(std::move(values)) {}

  [[nodiscard]] Hash digest() const override;
  void encode(wire::Result& message) const override;
  [[nodiscard]] std::size_t extra_bytes() const override;
  [[nodiscard]] std::optional<u128> primes(Interval interval) const override;

  const Counts counts;
};

/// The output must be that of a SieveTask.
inline const Counts& counts_of(const Output& output) {
  return dynamic_cast<const SieveOutput&>(output).counts;
}

class SieveTask final : public TaskKind {
 public:
  static constexpr std::string_view kSieveName = "sieve";
  static constexpr std::string_view kPaperName = "paper";

  /// With `rows`, it also counts by the rows of a table.
  explicit SieveTask(std::optional<Grid> rows = std::nullopt, Engine steps = Engine::sieve)
      : grid(rows), engine(steps) {}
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

  const std::optional<Grid> grid;
  const Engine engine;
};

inline Work sieve_work(Interval interval, std::optional<Grid> grid = std::nullopt,
                       Engine engine = Engine::sieve) {
  return {interval, std::make_shared<SieveTask>(grid, engine)};
}

/// The table rows that a SieveTask counts by, if any.
inline const std::optional<Grid>& grid_of(const Work& work) {
  return dynamic_cast<const SieveTask&>(*work.kind).grid;
}

}  // namespace primeherd
