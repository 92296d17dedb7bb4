#include "common/library/caller_state.hpp"

#include <pthread.h>

namespace primeherd::library {

// The compiler does not know that arithmetic depends on the environment. It cannot move any of the kernels'
// across these calls all the same, as that lies behind calls of its own.

void CallerState::put_aside() {
  pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &cancellation_);
  std::fegetenv(&floating_point_);
  std::fesetenv(FE_DFL_ENV);
}

void CallerState::put_back() {
  std::fesetenv(&floating_point_);
  pthread_setcancelstate(cancellation_, nullptr);
}

}  // namespace primeherd::library
