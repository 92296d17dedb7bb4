#pragma once

#include <map>

#include "coordinator/store/store.hpp"

namespace primeherd {

/// Finds unfinished jobs by their question. It reads each job once, so that a command with many questions
/// does not go through all jobs for each.
class JobIndex {
 public:
  /// Those with the same command and numbers, whatever the options, oldest first and without subjobs.
  std::vector<Job> unfinished_asking(const Store& store, const std::string& question);

 private:
  void add(const Job& job);

  std::multimap<std::string, JobId> by_question_;
  /// The first id that it has not seen; nothing before the first call.
  std::optional<std::uint32_t> next_id_;
};

}  // namespace primeherd
