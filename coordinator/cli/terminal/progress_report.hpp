#pragma once

#include "common/system/console.hpp"
#include "common/system/descriptor.hpp"
#include "proto/status.pb.h"

namespace primeherd {

/// Shows how a job is going: a bar on a terminal, and a line now and then anywhere else.
class ProgressReport {
 public:
  /// `is_local` says that this process computes the job.
  explicit ProgressReport(bool is_local) : is_local_(is_local) {}
  ProgressReport(const ProgressReport&) = delete;
  ProgressReport& operator=(const ProgressReport&) = delete;
  ~ProgressReport() { console::show_progress(""); }

  /// Throws if the job is local and can never go on in this process.
  void show(const view::Job& job);

 private:
  static constexpr Seconds kNever{1e18};

  void tell_of_stall(const view::Job& job, const std::string& stall);

  bool is_local_;
  std::string stall_;
  Seconds stall_due_ = kNever;
  Seconds log_due_ = steady_now() + Seconds{5};
};

}  // namespace primeherd
