#pragma once

#include "common/transport/channel.hpp"
#include "worker/home.hpp"

namespace primeherd {

struct WorkerOptions {
  Destination destination;
  /// The key that results name.
  PublicKey coordinator{};
  std::string name;
  SieveOptions sieve;
  bool idle_priority = false;
  std::optional<Seconds> time_limit;
  std::optional<Seconds> idle_exit;
  /// For the worker of a local run.
  std::optional<JobId> only_job;
};

/// Called on the worker's thread.
class WorkerObserver {
 public:
  virtual ~WorkerObserver() = default;

  /// On the first good reply, and on the first after each `trouble`.
  virtual void connected() {}
  virtual void trouble(const std::string& /*cause*/) {}
  /// Several times a second; `task` is null between tasks.
  virtual void progress(const Assignment* /*task*/, double /*fraction*/) {}
  virtual void finished(const Assignment& /*task*/, std::optional<u128> /*primes*/, Seconds /*elapsed*/) {}
  virtual void dropped(const Assignment& /*task*/) {}
  virtual void acknowledged(bool /*used*/, const std::string& /*reason*/) {}
  /// Comes before `acknowledged`, for a result that cannot be right.
  virtual void rejected(const std::string& /*reason*/) {}
  /// The task's kernel has thrown, and `run` is about to throw the same.
  virtual void threw(const Assignment& /*task*/) {}
};

/// Leases, computes and reports tasks until it is stopped or reaches a limit.
class Worker {
 public:
  /// The last two are both `idle_exit`: with the coordinator's word that there is no job, and without.
  enum class Ending { stopped, time_limit, idle, out_of_touch };

  /// The home's spool is open. Both references outlive the worker.
  Worker(WorkerOptions options, const Home& home, WorkerObserver& observer);
  /// Waits for the kernel to stop, which at idle priority on a busy machine can take long.
  ~Worker();

  /// Retries for ever, with one exception: it throws if it is turned away (wrong coordinator, invite
  /// revoked, other version) before it was ever let in, since then its set-up is at fault. It also throws
  /// what the kernel throws, having handed the task back.
  Ending run();
  /// From any thread. `run` hands its lease back and returns within 2 s.
  void stop();

 private:
  class Session;
  std::unique_ptr<Session> session_;
};

}  // namespace primeherd
