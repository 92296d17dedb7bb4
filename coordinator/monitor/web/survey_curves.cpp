#include "coordinator/monitor/web/survey_curves.hpp"

#include <map>

#include "coordinator/jobs/gaps/gap_job.hpp"
#include "coordinator/jobs/tuplets/tuplet_job.hpp"

namespace primeherd {
namespace {

constexpr unsigned kMostCurvePoints = 500;
/// A task's table has to be read from its result, which may be a megabyte.
constexpr unsigned kMostTables = 32;

/// Up to `most` settled tasks at about even distances. As the job goes on, they stay or thin out.
std::vector<Task> sample_tasks(const Records& records, const Job& job, unsigned most) {
  const Interval settled{job.lanes[0].range.begin, job.lanes[0].settled_end};
  u128 stride = 1;
  while (settled.width() / stride >= most) stride *= 2;
  std::vector<Task> tasks;
  for (u128 position = settled.begin; position < settled.end;) {
    const auto task = records.task_from({job.id, 0, position});
    if (!task || task->interval.begin >= settled.end) break;
    tasks.push_back(*task);
    position = settled.begin + ((task->interval.begin - settled.begin) / stride + 1) * stride;
  }
  return tasks;
}

/// Visits ascending positions of the settled part, each with the lane's prefix before it.
void for_each_prefix(const Records& records, const Job& job,
                     const std::function<void(u128, const std::string&)>& visit) {
  const Lane& lane = job.lanes[0];
  for (const Task& task : sample_tasks(records, job, kMostCurvePoints))
    visit(task.interval.begin, task.before);
  if (lane.settled_end > lane.range.begin) visit(lane.settled_end, lane.prefix);
}

view::CurvePoint& add_point(view::Curves& curves, u128 position) {
  view::CurvePoint& point = *curves.add_points();
  point.set_x(to_string(std::max<u128>(position, 1) - 1));
  return point;
}

}  // namespace

view::Curves tuplet_curves(const Records& records, const Job& job) {
  const TupletJob kind(job.details, nullptr);
  view::Curves curves;
  u128 previous = job.lanes[0].range.begin;
  double predicted = 0;
  for_each_prefix(records, job, [&](u128 position, const std::string& prefix) {
    predicted += kind.asked().query.predicted({std::exchange(previous, position), position});
    view::CurvePoint& point = add_point(curves, position);
    point.set_tuplets(to_string(kind.count_in(prefix)));
    point.set_predicted(predicted);
  });
  return curves;
}

view::Curves gap_curves(const Records& records, const Job& job) {
  view::Curves curves;
  for_each_prefix(records, job, [&](u128 position, const std::string& prefix) {
    add_point(curves, position).set_largest_gap(GapJob::largest_in(prefix).size);
  });
  std::map<std::uint32_t, double> counts;
  for (const Task& task : sample_tasks(records, job, kMostTables)) {
    const OutputPtr output = accepted_result(records, task).output;
    for (const GapRow& row : gaps_of(*output).survey.rows)
      counts[row.first.size] += static_cast<double>(row.count);
  }
  for (const auto& [size, count] : counts) {
    view::GapCount& bar = *curves.add_gaps();
    bar.set_size(size);
    bar.set_count(count);
  }
  return curves;
}

}  // namespace primeherd
