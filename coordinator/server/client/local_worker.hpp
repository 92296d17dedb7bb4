#pragma once

#include <future>

#include "coordinator/server/state_directory.hpp"
#include "worker/worker.hpp"

namespace primeherd {

/// A worker on a thread of this process. With a job it computes that local run; without, it is the
/// referee, which repeats and audits the work of volunteers, and settles their disputes.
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

  Flag news_;
  Home home_;
  Worker worker_;
  std::future<void> thread_;
};

}  // namespace primeherd
