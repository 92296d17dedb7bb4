#include <fmt/format.h>

#include <map>

#include "coordinator/jobs/gaps/gap_job.hpp"
#include "coordinator/jobs/plots.hpp"

namespace primeherd {

view::Plots GapJob::plots(const CheckpointRecords& records, const Job& job) const {
  // A task's table has to be read from its result, which may be a megabyte.
  constexpr unsigned kMostTables = 32;
  std::map<std::uint32_t, u128> counts;
  for (const Task& task : sample_tasks(records, job, kMostTables)) {
    const OutputPtr output = accepted_result(records, task).output;
    for (const GapRow& row : gaps_of(*output).survey.rows) counts[row.first.size] += row.count;
  }
  view::Plots plots;
  view::Plot& histogram =
      add_plot(plots, "histogram", "Gaps by size",
               "In up to 32 tasks along the range, on a logarithmic scale.", 0, view::Plot::LOGARITHMIC);
  histogram.set_bars(true);
  for (const auto& [size, count] : counts) {
    add_point(histogram, size, static_cast<double>(count),
              fmt::format("{} {} of {}", in_groups(count), count == 1 ? "gap" : "gaps", size));
  }

  view::Plot& largest = add_plot(plots, "largest-gap", "The largest gap so far", "From the range’s start.");
  for_each_prefix(records, job, [&largest](u128 position, const std::string& prefix) {
    const u128 x = std::max<u128>(position, 1) - 1;
    const std::uint32_t size = largest_in(prefix).size;
    add_point(largest, x, size, fmt::format("{} up to {}", size, in_groups(x)));
  });
  return plots;
}

}  // namespace primeherd
