#pragma once

#include "coordinator/scheduler/records.hpp"

namespace primeherd {

/// The disk would not take a write, or give back a read. That may pass, as when it is full.
class StorageError : public RecordsError {
 public:
  using RecordsError::RecordsError;
};

/// The file is damaged, or is not a database that this version may touch. That will not pass.
class UnusableDatabase : public RecordsError {
 public:
  using RecordsError::RecordsError;
};

}  // namespace primeherd
