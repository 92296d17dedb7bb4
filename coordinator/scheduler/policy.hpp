#pragma once

#include <functional>

#include "common/tasks/task_sizes.hpp"
#include "common/tasks/work.hpp"

namespace primeherd {

/// The numbers that the scheduler goes by. Only tests change them.
struct Policy {
  // Task sizes, in the time of the worker that asks.
  /// A new worker's speed is a guess, so its tasks start short and grow.
  Seconds first_task{2};
  Seconds usual_task{kUsualTaskSeconds};
  /// The least that the end of a job is divided into, so that all workers finish together.
  Seconds last_task{1};
  /// A lost task should not cost more. Only one that would otherwise be largely start-up is longer.
  Seconds longest_task{1200};
  /// A task suits a worker if at most this share of its time is likely to be wasted: on start-up, or by the
  /// worker's leaving before the end, which a worker is taken to do once in `usual_stay`.
  double most_waste = 0.25;
  Seconds usual_stay{12 * 3600};
  /// A task with less start-up than this is split for any worker, and is never remarked on.
  Seconds long_start_up{30};
  /// An untrusted volunteer's tasks cost at most this much on a reference core, or `growth` times its largest
  /// confirmed result if that is more. So answering at once with invented results gains it nothing.
  Seconds unconfirmed_task{16};
  double growth = 4;

  /// A lease ends after this long without progress.
  Seconds lease_time{60};
  /// A straggler is repeated by an idle worker that would be this many times quicker, with this to spare.
  double straggler_ratio = 4;
  Seconds straggler_margin{3};
  /// Before the end of a job, a task is taken from a live holder only when it is this overdue.
  double overdue_ratio = 10;
  Seconds overdue_margin{600};

  /// An untrusted volunteer holds at most this many leases, and this many more for each result it gave.
  std::size_t first_leases = 16;
  std::size_t leases_per_result = 4;
  std::size_t workers_per_invite = 20'000;
  std::size_t machines_per_invite = 100'000;
  /// Beyond one task for each worker, a job keeps at most this many open tasks in memory. It then cuts no
  /// more until repeats catch up, and any that are reopened wait on the disk.
  std::size_t backlog = 4096;

  /// All of a volunteer's results are repeated until this many were confirmed. Then the share falls as
  /// (probation / results)^1.5, down to `least_repeats`.
  std::uint64_t probation = 5;
  double least_repeats = 0.02;
  /// The part of those repeats that only a trusted machine may do. The very first always is.
  double trusted_repeats = 0.25;
  /// How long the referee leaves a repeat to other volunteers, if there are any.
  Seconds referee_patience{10};
  /// The same for a task that trusted machines are there to take, when a fault is being looked for.
  Seconds search_patience{1200};
  /// The machines of one run wait for those of the other, unless they are together this many times quicker.
  double most_idle_for_second_run = 8;

  /// The most tasks that one step of upkeep touches in one job: some ten milliseconds of work.
  std::size_t slice = 256;

  // The estimates are those of the task's kind, unless a simulation has its own.
  std::function<Seconds(const Work&, std::uint64_t memory_bytes)> cost = &Work::cost;
  std::function<u128(const TaskKind&, u128 begin, std::uint64_t memory_bytes)> efficient_width =
      &TaskKind::efficient_width;
};

}  // namespace primeherd
