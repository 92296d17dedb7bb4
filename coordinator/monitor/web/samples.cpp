#include "coordinator/monitor/web/samples.hpp"

#include <algorithm>
#include <cmath>

#include "common/numbers/logarithmic_integral.hpp"
#include "coordinator/jobs/gaps/gap_job.hpp"
#include "coordinator/jobs/sieve/findings.hpp"
#include "coordinator/jobs/tuplets/tuplet_job.hpp"
#include "coordinator/monitor/web/survey_curves.hpp"

namespace primeherd {
namespace {

constexpr unsigned kMostPoints = 500;

void add_point(Interval range, const std::optional<StartValue>& start, u128 position,
               const RunningTotal& total, view::Curves& curves) {
  if (position == 0) return;
  const u128 x = position - 1;
  const Interval counted{range.begin, position};
  const u128 betas =
      total.primes - total.alphas - small_primes_in(counted, 6, 2) - small_primes_in(counted, 6, 3);
  view::CurvePoint& point = *curves.add_points();
  point.set_x(to_string(x));
  point.set_race(static_cast<double>(static_cast<i128>(betas) - static_cast<i128>(total.alphas)));
  if (!start || x < 2) return;
  const auto real = static_cast<long double>(x);
  const long double excess = li(real) - static_cast<long double>(start->pi + total.primes);
  point.set_deviation(static_cast<double>(excess * std::log(real) / std::sqrt(real)));
}

/// The task that holds the position. Records find tasks only by their beginnings, so this bisects.
std::optional<Task> task_around(const SieveFindings& findings, u128 position) {
  std::optional<Task> before;
  for (u128 low = findings.range().begin, high = position + 1; low < high;) {
    const u128 middle = low + (high - low) / 2;
    const auto task = findings.task_from(middle);
    if (!task || task->interval.begin > position) {
      high = middle;
      continue;
    }
    before = task;
    low = task->interval.end;
  }
  return before;
}

}  // namespace

view::Curves curves_of(const CheckpointRecords& records, const Job& job) {
  if (job.kind == TupletJob::kName) return tuplet_curves(records, job);
  if (job.kind == GapJob::kName) return gap_curves(records, job);
  view::Curves curves;
  if (job.kind != kSieveKind) return curves;
  const SieveState state(job.details);
  const SieveFindings findings{records, job, state};
  const Interval settled{state.range().begin, findings.lane().settled_end};
  if (settled.empty()) return curves;
  const auto start = findings.start_value();
  u128 stride = 1;
  while (settled.width() / stride >= kMostPoints) stride *= 2;
  for (u128 position = settled.begin; position < settled.end;) {
    const auto task = findings.task_from(position);
    if (!task || task->interval.begin >= settled.end) break;
    add_point(settled, start, task->interval.begin, RunningTotal(task->before), curves);
    position = settled.begin + ((task->interval.begin - settled.begin) / stride + 1) * stride;
  }
  add_point(settled, start, settled.end, findings.settled(), curves);
  return curves;
}

std::string with_verification(const CheckpointRecords& records, const Job& job, std::string map) {
  if (job.kind != kSieveKind) {
    const auto is_checked = [](const Lane& lane) { return lane.unreplicated == 0; };
    std::replace(map.begin(), map.end(), 's',
                 std::all_of(job.lanes.begin(), job.lanes.end(), is_checked) ? 'v' : 'r');
    return map;
  }
  const SieveState state(job.details);
  const SieveFindings findings{records, job, state};
  const Interval range = state.range();
  const Interval audited = findings.audited_span();
  std::optional<Task> task;
  for (std::size_t index = 0; index < map.size(); ++index) {
    if (map[index] != 's') continue;
    const Interval part{range.begin + range.width() * index / map.size(),
                        range.begin + (range.width() * (index + 1) + map.size() - 1) / map.size()};
    map[index] = 'v';
    if (findings.lane().unreplicated == 0 || (audited.begin <= part.begin && part.end <= audited.end))
      continue;
    if (!task || !task->interval.overlaps(part)) task = findings.task_from(part.begin);
    if (!task || !task->interval.overlaps(part)) task = task_around(findings, part.begin);
    if (!task || !task->is_settled() || task->assurance == Assurance::unreplicated) map[index] = 'r';
  }
  return map;
}

}  // namespace primeherd
