#include "coordinator/status/job_map.hpp"

#include <algorithm>
#include <cmath>

namespace primeherd {
namespace {

constexpr std::size_t kParts = 300;
/// Of the open tasks that are only on the disk. All beyond these is shown as waiting.
constexpr std::size_t kMostRead = 1024;
constexpr std::string_view kByPrecedence = "lwrs";

/// Paints stretches of one lane, which lies between two places of the map.
struct Painter {
  std::string& map;
  const Work& lane;
  double left = 0;
  double width = 0;

  [[nodiscard]] double place_of(u128 position) const {
    const double whole = std::max(lane.kind->weight(lane.interval), 1e-300);
    return left + width * lane.kind->weight({lane.interval.begin, position}) / whole;
  }

  void operator()(Interval stretch, char letter) const {
    if (stretch.empty()) return;
    const std::size_t first = std::min(static_cast<std::size_t>(place_of(stretch.begin)), kParts - 1);
    const auto end =
        std::clamp(static_cast<std::size_t>(std::ceil(place_of(stretch.end))), first + 1, kParts);
    for (std::size_t part = first; part < end; ++part) {
      if (kByPrecedence.find(letter) < kByPrecedence.find(map[part])) map[part] = letter;
    }
  }
};

void paint_lane(const Core& core, const LiveJob& job, LaneIndex index, const Painter& paint) {
  const Lane& lane = job.lanes[index];
  paint({lane.frontier, lane.range.end}, 'w');
  for (const auto& [key, task] : core.queue.tasks(job.id)) {
    if (key.lane == index)
      paint(task.interval, core.leases.has_active(key) ? 'l' : task.results.empty() ? 'w' : 'r');
  }
  if (!job.is_abandoned() && !core.queue.first_parked(job.id)) return;
  const std::vector<Task> stored = core.records.open_tasks_from({job.id, index, lane.settled_end}, kMostRead);
  for (const Task& task : stored) {
    if (core.queue.find(task.key()) == nullptr) paint(task.interval, 'w');
  }
  if (stored.size() == kMostRead) paint({stored.back().interval.end, lane.frontier}, 'w');
}

}  // namespace

std::string map_of(const Core& core, const LiveJob& job, const std::vector<LaneProgress>& lanes) {
  std::string map(kParts, 's');
  double left = 0;
  for (LaneIndex index = 0; index < lanes.size(); ++index) {
    const double width = kParts * lanes[index].share;
    paint_lane(core, job, index, {map, job.meaning->lanes()[index].work, left, width});
    left += width;
  }
  return map;
}

}  // namespace primeherd
