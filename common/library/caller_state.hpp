#pragma once
// The settings of a caller's thread under which the library cannot compute.

#include <cfenv>

namespace primeherd::library {

/// Puts the calling thread's settings aside for as long as it lives. Threads that start meanwhile inherit
/// the library's.
///
/// The kernels' exact results are proved for the default floating-point environment: rounding to nearest, no
/// traps, no flushing to zero. And they join threads in destructors, where pthread_cancel would abort the
/// process, so a cancellation waits until the caller's code runs again.
class CallerState {
 public:
  CallerState() { put_aside(); }
  CallerState(const CallerState&) = delete;
  CallerState& operator=(const CallerState&) = delete;
  ~CallerState() { put_back(); }

  /// Runs a function of the caller's under the caller's settings. What it changes in them stays changed.
  template <typename Function>
  auto restored_for(const Function& function) {
    const struct Interlude {
      CallerState& state;
      ~Interlude() { state.put_aside(); }
    } interlude{*this};
    put_back();
    return function();
  }

 private:
  void put_aside();
  void put_back();

  std::fenv_t floating_point_{};
  int cancellation_ = 0;
};

}  // namespace primeherd::library
