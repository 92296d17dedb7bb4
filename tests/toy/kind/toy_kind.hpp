#pragma once
// A kind of job that the coordinator has never heard of, to show that no part of it needs to know the kinds.
//
// It scrambles each integer of an interval. One lane adds the scrambled values up. The other finds the
// largest, which no subtraction could undo. The answer is the largest less twice the sum, and so negative.
// With a step, it is a table of the sum.

#include "coordinator/scheduler/model.hpp"

namespace primeherd::simulation {

struct ToyQuestion {
  Interval integers;
  /// 0 for no table.
  u128 step = 0;

  [[nodiscard]] std::string details() const;
};

class ToyOutput final : public Output {
 public:
  explicit ToyOutput(u128 number) : value(number) {}

  [[nodiscard]] Hash digest() const override { return hash_of(to_string(value)); }
  void encode(wire::Result& message) const override;

  const u128 value;
};

/// Adds it to both registries. Call it before any other thread starts.
void register_toy_kind();

Order toy_order(Interval integers, u128 task_size = 0, Verify verify = Verify::automatic);
/// By one plain loop, from the job's details.
i128 true_toy_answer(const Job& job);

inline constexpr const char* kToyKind = "toy";

}  // namespace primeherd::simulation
