#include "coordinator/scheduler/records.hpp"

#include <stdexcept>

namespace primeherd {

Result accepted_result(const Records& records, const Task& task) {
  for (Result& result : records.results(task.key())) {
    if (result.fate == Result::Fate::live && result.digest == task.digest) return std::move(result);
  }
  throw std::runtime_error("the result for " + to_string(task.interval) +
                           " is missing; the state is damaged");
}

}  // namespace primeherd
