#include "coordinator/rules/sizing.hpp"

#include <algorithm>

namespace primeherd {
namespace {

/// From one task to the next. It also limits what a worker gains by answering suspiciously fast.
constexpr double kGrowth = 4;
/// The kernel's speed falls off slowly below its efficient width: by a few percent at a quarter of it, and by
/// some ten at a sixteenth. The first will do for any task, the second for a first or a last one.
constexpr unsigned kUsualPart = 4;
constexpr unsigned kLeastPart = 16;
/// With more checkpoints than this in one task, cutting at each would cost more than it proves.
constexpr std::size_t kMostCuts = 128;

u128 scaled(u128 width, double factor, u128 most) {
  const double wanted = static_cast<double>(width) * factor;
  return wanted >= static_cast<double>(most) ? most : std::max<u128>(static_cast<u128>(wanted), 1);
}

Seconds target_time(const Herd& herd, const LiveJob& job, const Presence& worker, Seconds usual) {
  const Policy& policy = herd.policy;
  const Seconds grown = std::clamp(kGrowth * worker.last_task, policy.first_task, usual);
  const std::size_t others = job.local ? job.active_leases : job.active_leases + herd.idle.size();
  if (others == 0) return grown;
  // Towards the end, a part of what is left. It is less than a fair one, since widths are only roughly fitted
  // and the others would wait for a task that came out too long.
  const Seconds rest = estimate(herd, job, {job.frontier, job.range().end}, worker);
  return std::min(grown, std::max(policy.last_task, rest / (1.5 * static_cast<double>(others + 1))));
}

u128 adapted_width(const Herd& herd, const LiveJob& job, const Presence& worker,
                   std::optional<Seconds> time_left, u128 most) {
  const auto time_of = [&](u128 width) {
    return estimate(herd, job, {job.frontier, job.frontier + width}, worker);
  };
  // The estimate may be off, and a task that overruns the worker's time limit is lost.
  const Seconds longest = std::min(herd.policy.longest_task, time_left.value_or(Seconds{1e18}) / 2);
  const u128 efficient =
      job.work.engine == Engine::sieve ? herd.policy.least_width(job.frontier, worker.self.memory_bytes) : 1;
  const Seconds usual = std::max(herd.policy.usual_task, time_of(std::min(efficient / kUsualPart, most)));
  const Seconds target = std::min(target_time(herd, job, worker, usual), longest);

  const u128 least = std::max<u128>(efficient / kLeastPart, 1);
  u128 width = std::min(least, most);
  for (int attempt = 0; attempt < 20; ++attempt) {
    const Seconds time = time_of(width);
    if (time > std::max(longest, 1.25 * target) && width > 1) {
      width = scaled(width, std::min(0.7, longest / time), most);
    } else if (time > 1.25 * target && width > least) {
      width = std::max(least, scaled(width, target / time, most));
    } else if (time < 0.8 * target && width < most) {
      width = scaled(width, std::min(target / time, 1e6), most);
    } else {
      break;
    }
  }
  // A sliver left over would pay the whole start-up again.
  return most - width < width / 2 && time_of(most) <= longest ? most : width;
}

/// Tasks end at checkpoints, so that the audit against them is free.
u128 end_at_checkpoint(const Herd& herd, Interval interval) {
  const Checkpoints known = herd.checkpoints();
  const Checkpoint last = known.at_or_below(interval.end - 1);
  if (last.x < interval.begin) return interval.end;
  const std::vector<Checkpoint> inside = known.from(interval.begin, kMostCuts);
  if (inside.back().x < last.x) return last.x + 1;
  for (const Checkpoint& checkpoint : inside) {
    // The built-in ones crowd towards 0. The first that is worth a cut audits all the work below it.
    const bool is_tiny =
        checkpoint.origin == Checkpoint::Origin::built_in && checkpoint.x < interval.width() / 4;
    if (checkpoint.x <= last.x && checkpoint.is_usable() && !is_tiny) return checkpoint.x + 1;
  }
  return interval.end;
}

}  // namespace

Seconds estimate(const Herd& herd, const Job& job, Interval interval, const Presence& worker) {
  return herd.cost(job, interval, worker.self.memory_bytes) / worker.likely_speed();
}

Interval next_interval(const Herd& herd, const LiveJob& job, const Presence& worker,
                       std::optional<Seconds> time_left, u128 limit) {
  const u128 most = std::min(limit, furthest_end(job.frontier, job.work.grid)) - job.frontier;
  const u128 width =
      job.task_size != 0 ? std::min(job.task_size, most) : adapted_width(herd, job, worker, time_left, most);
  const Interval interval{job.frontier, job.frontier + width};
  return job.verify == Verify::none ? interval : Interval{interval.begin, end_at_checkpoint(herd, interval)};
}

}  // namespace primeherd
