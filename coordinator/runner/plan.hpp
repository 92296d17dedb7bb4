#pragma once

#include "coordinator/jobs/replay.hpp"
#include "coordinator/runner/long_output.hpp"

namespace primeherd {

/// What is quicker than this is computed at once, and leaves no job.
inline constexpr Seconds kLongestOutsideQueue{1};

/// How one question is to be answered. `run` and `submit` carry it out.
struct Plan {
  enum class Queue {
    /// It is a job if it is long, or if the options ask for tasks.
    if_long,
    /// There is nothing to compute that a job could cut or check.
    never,
    always,
  };

  /// The kind and the details of its job, and the size of its tasks.
  Order order;
  /// By the cost model, on this machine.
  Seconds time{0};
  Queue queue = Queue::if_long;
  /// Of its lines, if it has any. The format overrides that of an earlier job which it goes on with.
  std::optional<TableFormat> format;
  OutputSize size;
  /// The question says itself how long it will take on this machine, in words of its own.
  bool is_announced = false;
  /// Its job adds lanes as it goes, so those that it starts with do not tell its cost.
  bool may_grow = false;
  /// Makes what puts the answer together if it skips the queue, where that is not a JobReplay of the order.
  std::function<std::unique_ptr<Replay>()> replay;
  /// For this machine: if it is set, it answers the question by running other plans, and nothing else
  /// applies.
  std::function<Outcome()> steps;
};

/// For an order with a kind and details: adds --task-size, and the time of its lanes.
Plan plan_for(const Context& context, Order order);

}  // namespace primeherd
