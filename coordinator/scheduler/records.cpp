#include "coordinator/scheduler/records.hpp"

#include <algorithm>
#include <set>

namespace primeherd {

std::vector<MachineId> machines_on_both_sides(const std::vector<Authorship>& authorship, LaneIndex lane) {
  std::set<MachineId> below;
  std::set<MachineId> above;
  for (const Authorship& entry : authorship) {
    if (entry.alone > 0) (entry.lane < lane ? below : above).insert(entry.machine);
  }
  std::vector<MachineId> both;
  std::ranges::set_intersection(below, above, std::back_inserter(both));
  return both;
}

Result accepted_result(const Records& records, const Task& task) {
  for (Result& result : records.results(task.key())) {
    if (result.fate == Result::Fate::live && result.digest == task.digest) return std::move(result);
  }
  throw std::runtime_error("the result for " + to_string(task.interval) +
                           " is missing; the state is damaged");
}

}  // namespace primeherd
