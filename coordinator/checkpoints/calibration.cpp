#include "coordinator/checkpoints/calibration.hpp"

#include <algorithm>

#include "common/tasks/combinatorial/pi_task.hpp"
#include "common/tasks/combinatorial/term_task.hpp"
#include "coordinator/checkpoints/planner.hpp"

namespace primeherd {
namespace {

constexpr Seconds kSampleTime{0.3};

Work sample_of(const Work& work, const Planner& planner) {
  // A term's tables can take minutes to build, so a small count stands in for it.
  if (work.kind->name() == TermTask::kName) {
    u128 x = power(10, 14);
    while (planner.count_time(2 * x) < kSampleTime) x *= 2;
    return {PiTask::kInterval, std::make_shared<PiTask>(x)};
  }
  const u128 middle = work.interval.begin + work.interval.width() / 2;
  const u128 end = std::min(work.interval.end, work.kind->furthest_end(middle));
  const auto of_width = [&](u128 width) { return Work{{middle, middle + width}, work.kind}; };
  u128 width = 1;
  while (middle + 2 * width <= end && planner.time_of(of_width(2 * width)) < 1.4 * kSampleTime) width *= 2;
  return of_width(width);
}

}  // namespace

double measure_slowness(const Work& work, SieveOptions machine) {
  const Planner planner(machine);
  const Work sample = sample_of(work, planner);
  const Seconds expected = planner.time_of(sample);
  // A tiny sample shows nothing but start-up, and a huge one would keep the user waiting.
  if (expected < kSampleTime / 10 || expected > 10 * kSampleTime) return 1;
  Kernels kernels(machine);
  Progress progress;
  const Seconds start = steady_now();
  static_cast<void>(sample.kind->compute(sample.interval, kernels, progress));
  return (steady_now() - start) / expected;
}

}  // namespace primeherd
