#include "coordinator/scheduler/sizing.hpp"

#include <algorithm>
#include <cmath>

#include "common/system/text.hpp"

namespace primeherd {
namespace {

/// A task's time may be this many times its target, or as many times less.
constexpr double kTolerance = 1.25;
/// A machine whose speed is not yet measured may be this many times slower than it is taken to be.
constexpr double kGuessMargin = 8;

/// A start-up of less than this is no reason to prefer other work.
constexpr Seconds kTrivialStartUp{2};
/// A usual task of a count takes about half this many times its start-up.
constexpr double kMostStartUps = 40;

/// Estimates are off by different factors for different tasks, so a speed holds only for the lane that gave
/// it.
bool is_speed_a_guess(const Presence& worker, const TaskKindPtr& kind) {
  return worker.speed == 0 || worker.measured_on == nullptr ||
         (worker.measured_on != kind && *worker.measured_on != *kind);
}

Seconds start_up_of(const Work& work, const Presence& worker) {
  return work.kind->start_up(work.interval, worker.self.memory_bytes) / worker.likely_speed();
}

class Sizer {
 public:
  Sizer(const Core& core, const LiveJob& job, const Work& room, const Asker& asker)
      : core_(core),
        job_(job),
        kind_(room.kind),
        asker_(asker),
        begin_(room.interval.begin),
        most_(std::min(room.interval.end, kind_->furthest_cut(begin_)) - begin_),
        efficient_(core.policy.efficient_width(*kind_, begin_, worker_.self.memory_bytes)),
        longest_(longest()) {}

  /// 0 if nothing fits.
  [[nodiscard]] u128 width() const {
    u128 width = job_.task_size != 0 ? std::min(job_.task_size, most_) : adapted_width();
    if (is_a_gamble(core_, work(width), asker_)) {
      if (job_.task_size != 0) width = std::min(width, adapted_width());
      // Unless even the start-up is a gamble, which must then be taken.
      const u128 safe = widest_within(*time_left_ / kGuessMargin / kTolerance, 0, width);
      if (safe > 0) width = safe;
    }
    const bool overruns = time_left_ && time_of(width) > (job_.task_size != 0 ? *time_left_ : longest_);
    if (overruns) width = widest_within(longest_ / kTolerance, 0, width);
    while (width > 0 && kind_->least_memory({begin_, begin_ + width}) > worker_.self.memory_bytes) width /= 2;
    return width;
  }

 private:
  [[nodiscard]] Work work(u128 width) const { return {{begin_, begin_ + width}, kind_}; }
  [[nodiscard]] Seconds time_of(u128 width) const { return core_.estimate(work(width), worker_); }
  [[nodiscard]] u128 part_of_efficient(unsigned part) const {
    return std::clamp<u128>(efficient_ / part, 1, most_);
  }

  [[nodiscard]] Seconds longest() const {
    const Work usual = work(part_of_efficient(kUsualPart));
    Seconds longest = core_.policy.longest_task;
    if (start_up_of(usual, worker_) > kTrivialStartUp)
      longest = std::max(longest, 1.5 * core_.estimate(usual, worker_));
    // The estimate may be off, and a task that overruns the worker's time limit is lost.
    return time_left_ ? std::min(longest, *time_left_ / 2) : longest;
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
    const Seconds usual = std::max(core_.policy.usual_task, time_of(part_of_efficient(kUsualPart)));
    const u128 least = part_of_efficient(kLeastPart);
    const u128 width = widest_within(std::min(target_time(usual), longest_ / kTolerance), least, most_);
    // A sliver left over would pay the whole start-up again.
    if (most_ - width < width / 2 && time_of(most_) <= longest_) return most_;
    if (width > least || time_of(width) <= longest_) return width;
    return widest_within(longest_ / kTolerance, 1, width);
  }

  const Core& core_;
  const LiveJob& job_;
  const TaskKindPtr& kind_;
  const Asker& asker_;
  const Presence& worker_ = asker_.worker;
  const std::optional<Seconds> time_left_ = asker_.time_left;
  const u128 begin_;
  const u128 most_;
  const u128 efficient_;
  const Seconds longest_;
};

}  // namespace

bool fits(const Core& core, const Work& work, const Asker& asker) {
  return work.kind->least_memory(work.interval) <= asker.worker.self.memory_bytes &&
         (!asker.time_left || core.estimate(work, asker.worker) <= *asker.time_left);
}

double waste_of(const Core& core, const Work& work, const Presence& worker) {
  const Seconds time = core.estimate(work, worker);
  const Seconds start_up = start_up_of(work, worker);
  // A worker that leaves loses half a task, on average.
  return (start_up > kTrivialStartUp ? start_up / time : 0) + time / (2 * core.policy.usual_stay);
}

std::optional<std::string> why_unsuited(const Core& core, const LiveJob& job, const OpenTask& task,
                                        const Presence& worker) {
  const Work work = job.work(task.lane, task.slice.value_or(task.interval));
  const Seconds start_up = start_up_of(work, worker);
  if (job.task_size != 0 || start_up <= core.policy.long_start_up ||
      waste_of(core, work, worker) <= core.policy.most_waste)
    return std::nullopt;
  return "takes about " + format_duration(core.estimate(work, worker)) + ", and " +
         format_duration(start_up) + " of that is start-up";
}

bool is_short_enough(const Core& core, const Work& work, const Presence& worker) {
  const Seconds time = core.estimate(work, worker);
  return time <= core.policy.longest_task || time <= kMostStartUps * start_up_of(work, worker);
}

bool is_a_gamble(const Core& core, const Work& work, const Asker& asker) {
  return asker.time_left && is_speed_a_guess(asker.worker, work.kind) &&
         kGuessMargin * core.estimate(work, asker.worker) > *asker.time_left;
}

std::optional<u128> task_end(const Core& core, const LiveJob& job, const Work& room, const Asker& asker) {
  if (asker.time_left && *asker.time_left < core.policy.last_task) return std::nullopt;
  const u128 width = Sizer(core, job, room, asker).width();
  return width > 0 ? std::optional(room.interval.begin + width) : std::nullopt;
}

}  // namespace primeherd
