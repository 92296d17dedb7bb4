#include "common/system/descriptor.hpp"

#include <poll.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <system_error>

namespace primeherd {

Seconds steady_now() { return std::chrono::steady_clock::now().time_since_epoch(); }

void throw_errno(const std::string& what) { throw std::system_error(errno, std::generic_category(), what); }

Descriptor::~Descriptor() {
  if (number_ >= 0) close(number_);
}

bool write_all(int descriptor, std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = write(descriptor, bytes.data(), bytes.size());
    if (written >= 0) {
      bytes.remove_prefix(static_cast<std::size_t>(written));
    } else if (errno == EAGAIN) {  // whoever shares a pipe with us may have made it non-blocking
      pollfd item{descriptor, POLLOUT, 0};
      poll(&item, 1, -1);
    } else if (errno != EINTR) {
      return false;
    }
  }
  return true;
}

void read_to_end(int descriptor, const std::string& name, const std::function<void(std::string_view)>& sink) {
  std::string buffer(1 << 16, '\0');
  while (const ssize_t count = read(descriptor, buffer.data(), buffer.size())) {
    if (count < 0) throw_errno("cannot read " + name);
    sink({buffer.data(), static_cast<std::size_t>(count)});
  }
}

Flag::Flag() : event_(eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK)) {
  if (!event_) throw_errno("cannot create an event descriptor");
}

void Flag::raise() const { eventfd_write(event_.get(), 1); }

void Flag::lower() const {
  eventfd_t count = 0;
  eventfd_read(event_.get(), &count);
}

bool Flag::wait(Seconds timeout) const {
  pollfd item{event_.get(), POLLIN, 0};
  return poll(&item, 1, poll_milliseconds(timeout)) > 0;
}

int poll_milliseconds(Seconds timeout) {
  return static_cast<int>(std::clamp(std::ceil(timeout.count() * 1000), 0.0, 1e9));
}

}  // namespace primeherd
