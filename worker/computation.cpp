#include "worker/computation.hpp"

#include <pthread.h>

#include "common/protocol/codec.hpp"
#include "common/system/resources.hpp"

namespace primeherd {

Computation::Computation(const Assignment& assignment, const Means& means) : assignment_(assignment) {
  std::packaged_task<std::optional<Finished>()> task([this, means] { return run(means); });
  outcome_ = task.get_future();
  thread_ = std::thread([task = std::move(task), &ended = means.ended]() mutable {
    task();
    ended.raise();
  });
}

Computation::~Computation() {
  abandon();
  thread_.join();
}

bool Computation::has_ended() const {
  return outcome_.wait_for(std::chrono::seconds(0)) == std::future_status::ready;
}

std::optional<Computation::Finished> Computation::run(const Means& means) {
  if (means.idle_priority) lower_priority();
  pthread_setname_np(pthread_self(), "primeherd-sieve");  // for `top -H`; the kernel's threads inherit it
  const Work& work = assignment_.work;
  const OutputPtr output = work.kind->compute(work.interval, means.kernels, progress_);
  if (!output) return std::nullopt;
  const Claim claim{means.coordinator, assignment_, output};
  Finished finished{{assignment_.lease, sign_claim(claim, means.home.key())}, output->primes(work.interval)};
  try {
    means.home.spool(finished.result);
  } catch (const std::system_error& error) {
    finished.spool_error = error.what();
  }
  return finished;
}

}  // namespace primeherd
