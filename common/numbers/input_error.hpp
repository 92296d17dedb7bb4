#pragma once

#include <stdexcept>

namespace primeherd {

/// The user gave something that cannot be used. The message is one line that names the cause; the
/// programs exit with status 2 on it, and with 1 on any other exception.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace primeherd
