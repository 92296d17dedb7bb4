#pragma once

#include <future>
#include <mutex>

#include "coordinator/server/state_directory.hpp"
#include "worker/worker.hpp"

namespace primeherd {

/// A worker on a thread of this process. With a job it computes that local run; without, it is the
/// referee, which repeats and audits the work of volunteers, and settles their disputes.
///
/// Every job needs the referee, so a task that throws does not end it. It tries again, and then has that job
/// fail.
class LocalWorker : private WorkerObserver {
 public:
  enum class Priority { normal, reduced };

  LocalWorker(const StateDirectory& directory, const PublicKey& coordinator, SieveOptions sieve,
              std::optional<JobId> only_job, Priority priority = Priority::normal);
  /// Hands its lease back.
  ~LocalWorker() override;

  /// Raised after each result that it delivers, and when it fails.
  [[nodiscard]] const Flag& news() const { return news_; }
  /// Throws what made it fail, if it has.
  void check();

 private:
  void acknowledged(bool /*used*/, const std::string& /*reason*/) override { news_.raise(); }
  void rejected(const std::string& reason) override;
  void threw(const Assignment& task) override { thrower_ = task.job; }

  void run();
  /// A new worker, since one that has thrown has left. False if it is time to stop.
  bool restart();

  const StateDirectory directory_;
  const WorkerOptions options_;
  Flag news_;
  Flag stop_;
  Home home_;
  /// The job whose task has just thrown.
  std::optional<JobId> thrower_;
  /// Held to stop the worker or to replace it.
  std::mutex mutex_;
  std::optional<Worker> worker_;
  std::future<void> thread_;
};

}  // namespace primeherd
