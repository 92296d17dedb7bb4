#include "coordinator/scheduler/model.hpp"

#include <stdexcept>

namespace primeherd {

void check_invariant(bool holds, const char* invariant) {
  if (!holds) throw std::logic_error(std::string("internal error: it should be true that ") + invariant);
}

}  // namespace primeherd
