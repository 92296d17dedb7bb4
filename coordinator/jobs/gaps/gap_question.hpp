#pragma once

#include "common/tasks/encoding.hpp"
#include "common/tasks/gaps/gap_task.hpp"
#include "coordinator/jobs/lines.hpp"

namespace primeherd {

/// What `gaps` was asked.
struct GapQuestion {
  GapQuestion() = default;
  /// From the first words of a job's details. Throws Malformed.
  explicit GapQuestion(WordReader& words);
  void write(WordWriter& words) const;

  /// Throws InputError unless the question can be answered.
  void validate() const;
  /// The integers whose primes start the gaps that are asked for. Never empty.
  [[nodiscard]] Interval starts() const;
  /// How many of the range's primes have no gap: the prime 2 ends none.
  [[nodiscard]] unsigned primes_without_gap() const { return by_largest && range.contains(2) ? 1 : 0; }
  /// Records are read off the tasks' tables, so only --min needs the tasks to list gaps.
  [[nodiscard]] Work work() const {
    return {starts(), std::make_shared<GapTask>(only_records ? std::nullopt : least_size)};
  }
  /// Otherwise it has a line for each of some gaps.
  [[nodiscard]] bool is_table() const { return !least_size && !only_records; }

  Interval range;
  /// A gap counts if its last prime is in the range, and otherwise if its first is. The job stores it.
  bool by_largest = false;
  /// --min and --records.
  std::optional<std::uint32_t> least_size;
  bool only_records = false;
  TableFormat format = TableFormat::tsv;
};

/// As one would type it, without the format: "gaps 0 1e9 --min 200".
std::string to_string(const GapQuestion& question);

}  // namespace primeherd
