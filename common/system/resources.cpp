#include "common/system/resources.hpp"

#include <fcntl.h>
#include <malloc.h>
#include <sched.h>
#include <sys/resource.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <mutex>
#include <thread>

#include "common/system/descriptor.hpp"

namespace primeherd {
namespace {

void lower_own_session() {
  if (getsid(0) != getpid()) return;
  const Descriptor autogroup(open("/proc/self/autogroup", O_WRONLY | O_CLOEXEC));
  if (!autogroup) return;  // this kernel does not group by session
  // The whole machine takes one such write in a tenth of a second, and workers often start together.
  constexpr int kMostTries = 100;
  for (int tries = 1; write(autogroup.get(), "19", 2) < 0 && errno == EAGAIN && tries < kMostTries; ++tries)
    std::this_thread::sleep_for(std::chrono::milliseconds(100));
}

}  // namespace

void lower_priority() {
  static std::once_flag session_lowered;
  std::call_once(session_lowered, lower_own_session);
  // On Linux both apply to the calling thread. Either may be forbidden; the other still helps.
  setpriority(PRIO_PROCESS, 0, 19);
  const sched_param none{};
  sched_setscheduler(0, SCHED_IDLE, &none);
}

void reduce_priority() { setpriority(PRIO_PROCESS, 0, getpriority(PRIO_PROCESS, 0) + 5); }

void spare_address_space() {
#ifdef M_ARENA_MAX
  rlimit limit{};
  if (getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY) mallopt(M_ARENA_MAX, 1);
#endif
}

std::size_t raise_descriptor_limit() {
  rlimit limit{};
  getrlimit(RLIMIT_NOFILE, &limit);
  limit.rlim_cur = limit.rlim_max;
  setrlimit(RLIMIT_NOFILE, &limit);
  getrlimit(RLIMIT_NOFILE, &limit);
  return limit.rlim_cur;
}

std::string host_name() {
  std::array<char, 256> name{};
  return gethostname(name.data(), name.size() - 1) == 0 && name[0] != '\0' ? name.data() : "localhost";
}

}  // namespace primeherd
