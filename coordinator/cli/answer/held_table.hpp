#pragma once

#include "common/system/descriptor.hpp"
#include "coordinator/cli/answer/table_writer.hpp"

namespace primeherd {

/// Keeps a table's rows in a nameless file until they may be printed.
class HeldTable {
 public:
  HeldTable(const Question& question, std::optional<u128> pi_at_first);
  HeldTable(const HeldTable&) = delete;
  HeldTable& operator=(const HeldTable&) = delete;

  void add(const Work& work, const Counts& counts) { writer_.add(work.interval, counts.cells); }
  void print();

 private:
  void check(bool has_worked) const;

  std::string name_;
  Descriptor file_;
  TableWriter writer_;
};

}  // namespace primeherd
