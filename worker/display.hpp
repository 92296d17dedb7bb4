#pragma once

#include "worker/worker.hpp"

namespace primeherd {

/// Tells the owner of a machine what its worker does: a log line for each task and each change of fortune,
/// and on a terminal a line with the progress and the contribution so far.
class Display : public WorkerObserver {
 public:
  /// `on_admission` is called the first time that the coordinator lets the worker in.
  explicit Display(std::function<void()> on_admission) : on_admission_(std::move(on_admission)) {}

  void connected() override;
  void trouble(const std::string& cause) override;
  void progress(const Assignment* task, double fraction) override;
  void finished(const Assignment& task, std::optional<u128> primes, Seconds elapsed) override;
  void dropped(const Assignment& task) override;
  void acknowledged(bool used, const std::string& reason) override;

  [[nodiscard]] std::string contribution() const;

 private:
  std::function<void()> on_admission_;
  std::string trouble_;
  std::uint64_t tasks_ = 0;
  u128 integers_ = 0;
  u128 primes_ = 0;
};

}  // namespace primeherd
