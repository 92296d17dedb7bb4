#pragma once

#include <functional>

#include "coordinator/anchor/primecount_process.hpp"
#include "coordinator/rules/herd.hpp"

namespace primeherd {

/// Computes the probes that the rules want, one at a time for each job, beside the server's loop.
class Auditor {
 public:
  explicit Auditor(unsigned threads) : threads_(threads) {}

  /// Hands finished probes to the rules, and pauses a job whose probes keep failing.
  void collect(Herd& herd);
  /// Starts what is wanted for the chosen jobs, and kills the rest.
  void dispatch(const Herd& herd, const std::function<bool(const Job&)>& is_chosen);
  /// One becomes readable when there is something to collect.
  [[nodiscard]] std::vector<int> descriptors() const;

 private:
  struct Setback {
    int count = 0;
    Seconds time{};
    std::string cause;
  };

  void note_setback(JobId job, Seconds now, const std::exception& error);

  unsigned threads_;
  std::map<JobId, PrimecountProcess> processes_;
  std::map<JobId, Setback> setbacks_;
};

}  // namespace primeherd
