#include "coordinator/monitor/web/verified_map.hpp"

#include <algorithm>

#include "coordinator/jobs/registry/job_kinds.hpp"

namespace primeherd {
namespace {

/// The task that holds the position. Records find tasks only by their beginnings, so this bisects.
std::optional<Task> task_around(const Records& records, const Job& job, u128 position) {
  std::optional<Task> before;
  for (u128 low = job.lanes[0].range.begin, high = position + 1; low < high;) {
    const u128 middle = low + (high - low) / 2;
    const auto task = records.task_from({job.id, 0, middle});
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

std::string with_verification(const CheckpointRecords& records, const Job& job, std::string map) {
  const JobReport report = report_of(records, job);
  if (report.integers.empty()) {  // the parts of its map are not equal parts of one range
    const auto is_checked = [](const Lane& lane) { return lane.unreplicated == 0; };
    std::replace(map.begin(), map.end(), 's',
                 std::all_of(job.lanes.begin(), job.lanes.end(), is_checked) ? 'v' : 'r');
    return map;
  }
  const Interval range = job.lanes[0].range;
  const Interval audited = report.audited;
  std::optional<Task> task;
  for (std::size_t index = 0; index < map.size(); ++index) {
    if (map[index] != 's') continue;
    const Interval part{range.begin + range.width() * index / map.size(),
                        range.begin + (range.width() * (index + 1) + map.size() - 1) / map.size()};
    map[index] = 'v';
    if (job.lanes[0].unreplicated == 0 || (audited.begin <= part.begin && part.end <= audited.end)) continue;
    if (!task || !task->interval.overlaps(part)) task = records.task_from({job.id, 0, part.begin});
    if (!task || !task->interval.overlaps(part)) task = task_around(records, job, part.begin);
    if (!task || !task->is_settled() || task->assurance == Assurance::unreplicated) map[index] = 'r';
  }
  return map;
}

}  // namespace primeherd
