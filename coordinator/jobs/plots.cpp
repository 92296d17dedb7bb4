#include "coordinator/jobs/plots.hpp"

namespace primeherd {

std::vector<Task> sample_tasks(const Records& records, const Job& job, unsigned most) {
  const Interval settled{job.lanes[0].range.begin, job.lanes[0].settled_end};
  // A power of two, so that a longer settled part keeps every second sample of a shorter one.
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

void for_each_prefix(const Records& records, const Job& job,
                     const std::function<void(u128, const std::string&)>& visit) {
  constexpr unsigned kMostPoints = 500;
  const Lane& lane = job.lanes[0];
  for (const Task& task : sample_tasks(records, job, kMostPoints)) visit(task.interval.begin, task.before);
  if (lane.settled_end > lane.range.begin) visit(lane.settled_end, lane.prefix);
}

view::Plot& add_plot(view::Plots& plots, const char* name, const char* title, const char* note,
                     std::optional<double> level, view::Plot::Scale scale) {
  view::Plot& plot = *plots.add_plots();
  plot.set_name(name);
  plot.set_title(title);
  plot.set_note(note);
  plot.set_scale(scale);
  if (level) plot.set_level(*level);
  return plot;
}

view::PlotPoint& add_point(view::Plot& plot, u128 x, double y, const std::string& reading) {
  view::PlotPoint& point = *plot.add_points();
  point.set_x(to_string(x));
  point.set_y(y);
  point.set_reading(reading);
  return point;
}

}  // namespace primeherd
