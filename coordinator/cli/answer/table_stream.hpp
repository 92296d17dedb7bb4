#pragma once

#include "coordinator/cli/answer/table_writer.hpp"
#include "coordinator/jobs/sieve/findings.hpp"
#include "coordinator/store/store.hpp"

namespace primeherd {

/// Prints a table job's rows from the store, in order, as they become final: trusted, replicated or audited,
/// or as checked as they will ever be.
class TableStream {
 public:
  TableStream(const Store& store, JobId job, TableFormat format, TextSink sink);

  /// Prints what it can. True once the job is done and all is printed. Throws if rows that were printed have
  /// since been found wrong.
  bool catch_up();

 private:
  struct Piece {
    Interval interval;
    OutputPtr output;
  };

  [[nodiscard]] Piece piece_of(const Task& task) const;
  void start(const SieveFindings& findings);
  /// False if it is too early to tell.
  bool stands_by_printed_rows(const SieveFindings& findings);

  const Store& store_;
  JobId id_;
  TableFormat format_;
  TextSink sink_;
  Question question_;
  std::optional<TableWriter> writer_;
  Hasher printed_;
  /// What the printed rows were made from.
  std::optional<u128> pi_at_first_;
  std::uint32_t revision_ = 0;
};

}  // namespace primeherd
