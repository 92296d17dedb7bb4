#pragma once

#include <sys/types.h>

#include <optional>

#include "common/numbers/integer.hpp"
#include "common/system/descriptor.hpp"

namespace primeherd {

/// π(x) by libprimecount, in a child process, because its calls cannot be cancelled. The child is this
/// program again, and ends with the thread that started it.
class PrimecountProcess {
 public:
  PrimecountProcess(u128 x, unsigned threads);
  PrimecountProcess(const PrimecountProcess&) = delete;
  PrimecountProcess& operator=(const PrimecountProcess&) = delete;
  /// Kills it, if it still runs.
  ~PrimecountProcess();

  [[nodiscard]] u128 x() const { return x_; }
  /// Readable when it has ended.
  [[nodiscard]] int descriptor() const { return output_.get(); }
  /// Nothing if it is still running after the timeout. Throws if it ended without an answer.
  std::optional<u128> result(Seconds timeout);

  /// `main` calls this first. If this process is such a child it does the work and exits.
  static void serve_if_child(int argc, const char* const* argv);

 private:
  u128 x_;
  Descriptor output_;
  pid_t child_ = 0;
};

}  // namespace primeherd
