#include <fmt/format.h>

#include <cmath>

#include "coordinator/jobs/plots.hpp"
#include "coordinator/jobs/tuplets/tuplet_job.hpp"

namespace primeherd {

view::Plots TupletJob::plots(const CheckpointRecords& records, const Job& job) const {
  view::Plots plots;
  view::Plot& found =
      add_plot(plots, "tuplets", "Tuplets found",
               "From the range’s start. The dashed line is Hardy and Littlewood’s prediction.", 0,
               view::Plot::MAGNITUDE);
  view::Plot& excess = add_plot(plots, "excess", "The count against the prediction",
                                "(found − predicted) / √predicted mostly stays within ±2.");
  u128 previous = asked_.range.begin;
  double predicted = 0;
  for_each_prefix(records, job, [&](u128 position, const std::string& prefix) {
    predicted += asked_.query.predicted({std::exchange(previous, position), position});
    const u128 x = std::max<u128>(position, 1) - 1;
    const u128 count = count_in(prefix);
    const auto y = static_cast<double>(count);
    add_point(found, x, y, in_groups(count) + " at {~" + to_string(x) + "}").set_guide(predicted);
    add_point(excess, x, predicted > 0 ? (y - predicted) / std::sqrt(predicted) : 0,
              fmt::format("{} found, {{{:.0f}}} predicted", in_groups(count), predicted));
  });
  return plots;
}

}  // namespace primeherd
