#pragma once

#include "common/system/temporary.hpp"
#include "coordinator/cli/answer/table_writer.hpp"

namespace primeherd {

/// Keeps a table's rows until they may be printed.
class HeldTable {
 public:
  HeldTable(const Question& question, std::optional<u128> pi_at_first);
  HeldTable(const HeldTable&) = delete;
  HeldTable& operator=(const HeldTable&) = delete;

  void add(const Work& work, const Counts& counts) { writer_.add(work.interval, counts); }
  void print();

 private:
  HeldText rows_;
  TableWriter writer_;
};

}  // namespace primeherd
