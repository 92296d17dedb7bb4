#pragma once
// What kinds of job share to draw their plots from a bounded number of tasks. The points are exact, and as a
// job goes on they stay where they are or thin out.

#include <functional>

#include "coordinator/scheduler/records.hpp"
#include "proto/page.pb.h"

namespace primeherd {

/// Up to `most` tasks at about even distances along the settled part of the first lane.
std::vector<Task> sample_tasks(const Records& records, const Job& job, unsigned most);

/// Visits some hundred ascending positions of that part, each with the lane's prefix before it.
void for_each_prefix(const Records& records, const Job& job,
                     const std::function<void(u128 position, const std::string& prefix)>& visit);

/// proto/page.proto says what the fields of a plot and of a point mean.
view::Plot& add_plot(view::Plots& plots, const char* name, const char* title, const char* note,
                     std::optional<double> level = 0, view::Plot::Scale scale = view::Plot::PLAIN);
view::PlotPoint& add_point(view::Plot& plot, u128 x, double y, const std::string& reading);

/// For a reading: the integer, marked to have its digits grouped.
inline std::string in_groups(u128 integer) { return "{" + to_string(integer) + "}"; }

}  // namespace primeherd
