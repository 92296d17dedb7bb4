#include "coordinator/server/client/local_worker.hpp"

#include <map>

#include "common/system/console.hpp"
#include "common/system/resources.hpp"
#include "coordinator/server/client/control_client.hpp"

namespace primeherd {

LocalWorker::LocalWorker(const StateDirectory& directory, const PublicKey& coordinator, SieveOptions sieve,
                         std::optional<JobId> only_job, Priority priority)
    : directory_(directory),
      options_{.destination = {.socket_file = directory.work_socket()},
               .coordinator = coordinator,
               .name = host_name(),
               .sieve = sieve,
               .only_job = only_job},
      home_(directory.local_home()) {
  home_.open_spool(fingerprint(coordinator));
  restart();
  thread_ = std::async(std::launch::async, [this, priority] {
    if (priority == Priority::reduced) reduce_priority();
    try {
      run();
    } catch (const std::exception& error) {
      // `serve` goes on without its referee, but repeats that only it may do would wait in silence.
      if (!options_.only_job && !stop_.raised()) {
        console::log_trouble(std::string("The coordinator's own worker has failed: ") + error.what() +
                             "; restart `primeherd serve`");
      }
      news_.raise();
      throw;
    }
  });
}

LocalWorker::~LocalWorker() {
  {
    const std::lock_guard lock(mutex_);
    stop_.raise();
    if (worker_) worker_->stop();
  }
  if (thread_.valid()) thread_.wait();
}

bool LocalWorker::restart() {
  const std::lock_guard lock(mutex_);
  if (stop_.raised()) return false;
  WorkerObserver& observer = *this;
  worker_.emplace(options_, home_, observer);
  return true;
}

void LocalWorker::run() {
  constexpr unsigned kTries = 3;
  for (std::map<JobId, unsigned> throws;;) {
    try {
      worker_->run();
      return;
    } catch (const std::exception& error) {
      const std::optional<JobId> job = std::exchange(thrower_, std::nullopt);
      if (!job || options_.only_job) throw;
      if (++throws[*job] % kTries == 0) {
        control::Request request;
        request.mutable_fail()->set_job(static_cast<std::uint32_t>(*job));
        request.mutable_fail()->set_cause(std::string("the coordinator cannot compute its tasks: ") +
                                          error.what());
        ControlClient(directory_).call(request, stop_);
      }
    }
    if (!restart()) return;
  }
}

void LocalWorker::rejected(const std::string& reason) {
  // `serve` has the same in its log.
  if (options_.only_job)
    console::warn("A result was refused, since " + reason +
                  ". Its task is computed again; test this machine's memory.");
}

void LocalWorker::check() {
  if (thread_.valid() && thread_.wait_for(std::chrono::seconds(0)) == std::future_status::ready)
    thread_.get();
}

}  // namespace primeherd
