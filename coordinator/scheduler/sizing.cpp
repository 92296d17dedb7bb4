#include "coordinator/scheduler/sizing.hpp"

#include <algorithm>
#include <cmath>

namespace primeherd {
namespace {

/// A kernel's speed falls off slowly below its efficient width: by a few percent at a quarter of it, and by
/// some ten at a sixteenth. The first will do for any task, the second for a first or a last one.
constexpr unsigned kUsualPart = 4;
constexpr unsigned kLeastPart = 16;
/// A task's time may be this many times its target, or as many times less.
constexpr double kTolerance = 1.25;
/// A machine whose speed is not yet measured may be this many times slower than it is taken to be.
constexpr double kGuessMargin = 8;

class Sizer {
 public:
  Sizer(const Core& core, const LiveJob& job, const Work& room, const Asker& asker)
      : core_(core),
        job_(job),
        kind_(room.kind),
        worker_(asker.worker),
        time_left_(asker.time_left),
        begin_(room.interval.begin),
        most_(std::min(room.interval.end, kind_->furthest_cut(begin_)) - begin_) {}

  /// 0 if nothing fits.
  [[nodiscard]] u128 width() const {
    u128 width = job_.task_size != 0 ? std::min(job_.task_size, most_) : adapted_width();
    if (job_.task_size != 0 && is_a_gamble(core_, {{begin_, begin_ + width}, kind_}, {worker_, time_left_}))
      width = std::min(width, adapted_width());
    const bool overruns = time_left_ && time_of(width) > (job_.task_size != 0 ? *time_left_ : longest());
    if (overruns) width = widest_within(longest() / kTolerance, 0, width);
    while (width > 0 && kind_->least_memory({begin_, begin_ + width}) > worker_.self.memory_bytes) width /= 2;
    return width;
  }

 private:
  [[nodiscard]] Seconds time_of(u128 width) const {
    return core_.estimate({{begin_, begin_ + width}, kind_}, worker_);
  }

  /// The estimate may be off, and a task that overruns the worker's time limit is lost.
  [[nodiscard]] Seconds longest() const {
    return time_left_ ? std::min(core_.policy.longest_task, *time_left_ / 2) : core_.policy.longest_task;
  }

  /// A width from `least` to `most` whose time is near the target. It is `least` if even that takes longer.
  [[nodiscard]] u128 widest_within(Seconds target, u128 least, u128 most) const {
    constexpr int kProportionalSteps = 4;
    u128 short_enough = least;
    u128 too_long = most + 1;
    u128 width = std::max<u128>(least, 1);
    for (int step = 0;; ++step) {
      const Seconds time = time_of(width);
      (time > kTolerance * target ? too_long : short_enough) = width;
      const bool is_near = width == short_enough && time * kTolerance >= target;
      if (is_near || too_long <= short_enough + 1) return short_enough;
      // Time is mostly in proportion to width. Where it is not, halve the gap on a logarithmic scale.
      const double guess =
          step < kProportionalSteps
              ? static_cast<double>(width) * std::min(target / time, 1e9)
              : std::sqrt(static_cast<double>(short_enough + 1) * static_cast<double>(too_long));
      if (step > 128) return short_enough;
      width = std::clamp(static_cast<u128>(std::min(guess, 1e36)), short_enough + 1, too_long - 1);
    }
  }

  [[nodiscard]] Seconds target_time(Seconds usual) const {
    const Policy& policy = core_.policy;
    Seconds target = std::clamp(policy.growth * worker_.last_task, policy.first_task, usual);
    const Member& volunteer = core_.roster[worker_.volunteer];
    if (!volunteer.trusted && job_.verify != Verify::none)
      target = std::min(target, cost_ceiling(policy, volunteer) / worker_.likely_speed());

    const std::size_t others =
        core_.leases.active_count(job_.id) + (job_.local ? 0 : core_.roster.idle_volunteer_workers());
    if (others == 0) return target;
    // Towards the end, a part of what is left. It is less than a fair one, since widths are only roughly
    // fitted and the others would wait for a task that came out too long.
    Seconds rest{0};
    for (LaneIndex lane = 0; lane < job_.lanes.size(); ++lane)
      rest += core_.estimate(job_.uncut(lane), worker_);
    if (rest < target) rest = std::max(rest, time_of(most_));  // what is being cut may be a reopened task
    return std::min(target, std::max(policy.last_task, rest / (1.5 * static_cast<double>(others + 1))));
  }

  [[nodiscard]] u128 adapted_width() const {
    const u128 efficient = core_.policy.efficient_width(*kind_, begin_, worker_.self.memory_bytes);
    const Seconds usual =
        std::max(core_.policy.usual_task, time_of(std::clamp<u128>(efficient / kUsualPart, 1, most_)));
    const u128 least = std::clamp<u128>(efficient / kLeastPart, 1, most_);
    const u128 width = widest_within(std::min(target_time(usual), longest() / kTolerance), least, most_);
    // A sliver left over would pay the whole start-up again.
    if (most_ - width < width / 2 && time_of(most_) <= longest()) return most_;
    if (width > least || time_of(width) <= longest()) return width;
    return widest_within(longest() / kTolerance, 1, width);
  }

  const Core& core_;
  const LiveJob& job_;
  const TaskKindPtr& kind_;
  const Presence& worker_;
  const std::optional<Seconds> time_left_;
  const u128 begin_;
  const u128 most_;
};

}  // namespace

bool fits(const Core& core, const Work& work, const Asker& asker) {
  return work.kind->least_memory(work.interval) <= asker.worker.self.memory_bytes &&
         (!asker.time_left || core.estimate(work, asker.worker) <= *asker.time_left);
}

bool is_a_gamble(const Core& core, const Work& work, const Asker& asker) {
  return asker.time_left && asker.worker.speed == 0 &&
         kGuessMargin * core.estimate(work, asker.worker) > *asker.time_left;
}

std::optional<u128> task_end(const Core& core, const LiveJob& job, const Work& room, const Asker& asker) {
  if (asker.time_left && *asker.time_left < core.policy.last_task) return std::nullopt;
  const u128 width = Sizer(core, job, room, asker).width();
  return width > 0 ? std::optional(room.interval.begin + width) : std::nullopt;
}

}  // namespace primeherd
