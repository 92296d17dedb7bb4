#include "coordinator/server/client/local_worker.hpp"

#include "common/system/console.hpp"
#include "common/system/resources.hpp"

namespace primeherd {

LocalWorker::LocalWorker(const StateDirectory& directory, const PublicKey& coordinator, SieveOptions sieve,
                         std::optional<JobId> only_job, Priority priority)
    : home_(directory.local_home()),
      worker_({.destination = {.socket_file = directory.work_socket()},
               .coordinator = coordinator,
               .name = host_name(),
               .sieve = sieve,
               .only_job = only_job},
              home_, *this) {
  home_.open_spool(fingerprint(coordinator));
  thread_ = std::async(std::launch::async, [this, priority, is_referee = !only_job] {
    if (priority == Priority::reduced) reduce_priority();
    try {
      worker_.run();
    } catch (const std::exception& error) {
      // `serve` goes on without its referee, but repeats that only it may do would wait in silence.
      if (is_referee) {
        console::log_trouble(std::string("The coordinator's own worker has failed: ") + error.what() +
                             "; restart `primeherd serve`");
      }
      news_.raise();
      throw;
    }
  });
}

LocalWorker::~LocalWorker() {
  worker_.stop();
  if (thread_.valid()) thread_.wait();
}

void LocalWorker::check() {
  if (thread_.valid() && thread_.wait_for(std::chrono::seconds(0)) == std::future_status::ready)
    thread_.get();
}

}  // namespace primeherd
