#pragma once

#include <chrono>
#include <functional>
#include <string>
#include <string_view>
#include <utility>

namespace primeherd {

using Seconds = std::chrono::duration<double>;

/// A clock that changes of the date do not move.
Seconds steady_now();

/// Throws std::system_error for `errno`; its message reads "`what`: the cause".
[[noreturn]] void throw_errno(const std::string& what);

/// Owns a file descriptor.
class Descriptor {
 public:
  explicit Descriptor(int number = -1) : number_(number) {}
  Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
  Descriptor& operator=(Descriptor&& other) noexcept {
    std::swap(number_, other.number_);
    return *this;
  }
  ~Descriptor();

  [[nodiscard]] int get() const { return number_; }
  explicit operator bool() const { return number_ >= 0; }

 private:
  int number_;
};

/// False, with `errno` set, if not all could be written.
[[nodiscard]] bool write_all(int descriptor, std::string_view bytes);

/// Hands over all that is left to read, piece by piece. A failure is thrown, with the name.
void read_to_end(int descriptor, const std::string& name, const std::function<void(std::string_view)>& sink);

/// A flag that any thread may raise and that can be polled along with sockets.
class Flag {
 public:
  Flag();

  void raise() const;
  void lower() const;
  /// True as soon as it is raised; false after the timeout.
  [[nodiscard]] bool wait(Seconds timeout) const;
  [[nodiscard]] bool raised() const { return wait(Seconds{0}); }
  [[nodiscard]] int descriptor() const { return event_.get(); }

 private:
  Descriptor event_;
};

/// A timeout as `poll` takes it: rounded up, so that a wait never spins.
int poll_milliseconds(Seconds timeout);

}  // namespace primeherd
