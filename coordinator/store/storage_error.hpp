#pragma once

#include <stdexcept>

namespace primeherd {

/// The disk would not take a write, or give back a read. That may pass, as when it is full.
class StorageError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The file is damaged, or is not a database that this version may touch. That will not pass.
class UnusableDatabase : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace primeherd
