#include "coordinator/scheduler/model.hpp"

#include <algorithm>
#include <stdexcept>

namespace primeherd {

bool is_weaker(Demand one, Demand other) {
  return std::ranges::find(kDemandsWeakestFirst, one) < std::ranges::find(kDemandsWeakestFirst, other);
}

void check_invariant(bool holds, const char* invariant) {
  if (!holds) throw std::logic_error(std::string("internal error: it should be true that ") + invariant);
}

}  // namespace primeherd
