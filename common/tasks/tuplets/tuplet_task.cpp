#include "common/tasks/tuplets/tuplet_task.hpp"

#include <algorithm>
#include <cmath>

#include "common/numbers/input_error.hpp"
#include "common/sieve/tuplets/estimates.hpp"
#include "common/tasks/encoding.hpp"
#include "common/tasks/listing_limits.hpp"
#include "common/tasks/packed_numbers.hpp"
#include "common/tasks/tuplets/plausibility.hpp"
#include "proto/surveys.pb.h"
#include "proto/work.pb.h"

namespace primeherd {
namespace {

/// Over all patterns, so that a result fits a message.
constexpr std::size_t kMostCells = 1 << 18;
/// A wider task allows a larger wheel, so the kernel's estimate for years of work is too low for the tasks
/// that it will be cut into. Beyond this much, the cost grows in proportion to the width.
constexpr double kLongestPlannedSeconds = 4096;
/// For the same reason no width is fully efficient. The scheduler aims at a quarter of this.
constexpr double kEfficientSeconds = 120;

OutputPtr list_tuplets(TupletSieve& sieve, const TupletQuery& query, Interval interval, Progress& progress) {
  std::vector<TupletCounts> counts(query.patterns.size());
  std::string packed;
  u128 previous_key = 0;
  const auto add = [&](std::span<const Tuplet> tuplets) {
    for (const Tuplet& tuplet : tuplets) {
      counts[tuplet.pattern].tally += {1, tuplet_checksum(tuplet.smallest)};
      const u128 key = tuplet.smallest * counts.size() + tuplet.pattern;
      pack(key - std::exchange(previous_key, key), packed);
    }
  };
  if (!sieve.list(query.patterns, interval, query.by, add, progress)) return nullptr;
  return std::make_shared<TupletOutput>(std::move(counts), std::move(packed));
}

}  // namespace

Hash TupletOutput::digest() const {
  std::string bytes;
  for (const TupletCounts& pattern : counts) {
    pack(pattern.tally.count, bytes);
    pack(pattern.tally.checksum, bytes);
    pack(pattern.cells.size(), bytes);
    for (const std::uint64_t cell : pattern.cells) pack(cell, bytes);
  }
  return hash_of(bytes + packed_list);
}

void TupletOutput::encode(wire::Result& message) const {
  wire::TupletsOutput output;
  for (const TupletCounts& pattern : counts) {
    wire::TupletsOutput::Pattern& entry = *output.add_patterns();
    entry.set_count(to_string(pattern.tally.count));
    entry.set_checksum(pattern.tally.checksum);
    entry.mutable_cells()->Add(pattern.cells.begin(), pattern.cells.end());
  }
  output.set_list(packed_list);
  message.set_output(output.SerializeAsString());
}

std::size_t TupletOutput::extra_bytes() const {
  constexpr std::size_t kLongestCell = 10;
  std::size_t bytes = packed_list.size();
  for (const TupletCounts& pattern : counts) bytes += kLongestCell * pattern.cells.size();
  return bytes;
}

void TupletOutput::for_each_listed(const std::function<void(Tuplet)>& visit) const {
  const u128 greatest_key = (kMaxNumber + 1) * counts.size();
  u128 key = 0;
  for (Unpacker list(packed_list); !list.at_end();) {
    const u128 step = list.next(greatest_key - key);
    require_form(step > 0, "a tuplet is listed twice");
    key += step;
    visit(counts.size() == 1 ? Tuplet{key}
                             : Tuplet{key / counts.size(), static_cast<std::size_t>(key % counts.size())});
  }
}

double TupletQuery::predicted(std::size_t pattern, Interval interval) const {
  return predicted_tuplets(patterns[pattern], patterns[pattern].smallest_members(interval, by));
}

double TupletQuery::predicted(Interval interval) const {
  double sum = 0;
  for (std::size_t pattern = 0; pattern < patterns.size(); ++pattern) sum += predicted(pattern, interval);
  return sum;
}

TaskKindPtr TupletTask::from_message(const wire::Work& message, Interval interval) try {
  wire::Tuplets given;
  require_form(given.ParseFromString(message.named().parameters()), "the task's parameters do not parse");
  require_form(interval.end <= kMaxNumber + 1, "the interval goes beyond 1e24");
  TupletQuery query{parse_patterns(given.pattern()),
                    given.by_largest() ? CountBy::kLargest : CountBy::kSmallest, std::nullopt, given.lists()};
  if (given.has_rows()) {
    query.rows = {decode_number(given.rows().first()), decode_number(given.rows().step()),
                  given.rows().are_powers()};
    require_form(query.rows->is_valid() && query.rows->first <= interval.begin,
                 "the rows do not cover the interval");
    require_form(!query.lists, "a task cannot both list and fill a table");
  }
  return std::make_shared<TupletTask>(std::move(query));
} catch (const InputError&) {
  throw Malformed("the task has no pattern");
}

std::string_view TupletTask::name() const {
  const bool has_newer_name = query.patterns.size() > 1 && query.patterns.front().size() >= 7;
  return has_newer_name ? kNewerName : kName;
}

std::string TupletTask::parameters() const {
  const std::string rows =
      query.rows ? " " + to_words(query.rows->first, query.rows->step, query.rows->are_powers) : "";
  return name_of(query.patterns) + " " + to_words(query.by, query.lists) + rows;
}

void TupletTask::encode(wire::Work& message) const {
  wire::Tuplets given;
  given.set_pattern(name_of(query.patterns));
  given.set_by_largest(query.by == CountBy::kLargest);
  given.set_lists(query.lists);
  if (query.rows) {
    given.mutable_rows()->set_first(to_string(query.rows->first));
    given.mutable_rows()->set_step(to_string(query.rows->step));
    given.mutable_rows()->set_are_powers(query.rows->are_powers);
  }
  message.mutable_named()->set_name(std::string(name()));
  message.mutable_named()->set_parameters(given.SerializeAsString());
}

OutputPtr TupletTask::decode(const wire::Result& message) const {
  wire::TupletsOutput given;
  require_form(given.ParseFromString(message.output()), "the result's output does not parse");
  require_form(static_cast<std::size_t>(given.patterns_size()) == query.patterns.size(),
               "the result does not have a count for each pattern");
  std::vector<TupletCounts> counts;
  for (const wire::TupletsOutput::Pattern& pattern : given.patterns()) {
    require_form(static_cast<std::size_t>(pattern.cells_size()) <= kMostCells,
                 "the result has too many rows");
    counts.push_back({{decode_number(pattern.count()), pattern.checksum()},
                      {pattern.cells().begin(), pattern.cells().end()}});
  }
  auto output = std::make_shared<TupletOutput>(std::move(counts), given.list());
  output->for_each_listed([](Tuplet) {});  // throws if the list is malformed
  return output;
}

OutputPtr TupletTask::compute(Interval interval, Kernels& kernels, Progress& progress) const {
  auto& sieve = kernels.get<TupletSieve>(kernels.options());
  if (query.lists) return list_tuplets(sieve, query, interval, progress);
  auto counts = sieve.count(query.patterns, interval, query.by, query.rows, progress);
  return counts ? std::make_shared<TupletOutput>(std::move(*counts), "") : nullptr;
}

std::optional<std::string> TupletTask::why_impossible(Interval interval, const Output& output) const {
  return primeherd::why_impossible(query, interval, tuplets_of(output));
}

Seconds TupletTask::cost(Interval interval, std::uint64_t memory_bytes) const {
  const auto seconds_of_each = [&](u128 pieces) {
    const u128 width = interval.width() / pieces;
    const u128 begin = interval.begin + (interval.width() - width) / 2;
    return tuplet_seconds(query.patterns, {begin, begin + width}, memory_bytes);
  };
  // A listing is cut much finer than its time asks for, and every task pays for its start.
  const u128 middle = interval.begin + interval.width() / 2;
  u128 pieces = query.lists ? std::max<u128>(interval.width() / (furthest_cut(middle) - middle), 1) : 1;
  while (seconds_of_each(pieces) > kLongestPlannedSeconds) pieces *= 2;

  double entries = query.lists ? query.predicted(interval) : 0;
  if (query.rows) entries = static_cast<double>(query.rows->rows_in(interval) * query.patterns.size());
  return Seconds{static_cast<double>(pieces) * seconds_of_each(pieces) + entries * kSecondsPerEntry};
}

u128 TupletTask::efficient_width(u128 begin, std::uint64_t memory_bytes) const {
  return efficient_tuplet_width(query.patterns, begin, memory_bytes, kEfficientSeconds);
}

u128 TupletTask::furthest_end(u128 begin) const { return end_listing(begin, kMostListEntries); }

u128 TupletTask::furthest_cut(u128 begin) const { return end_listing(begin, kUsualListEntries); }

u128 TupletTask::end_listing(u128 begin, double entries) const {
  const auto whole = static_cast<double>(2 * kMaxNumber);
  if (query.rows && !query.rows->are_powers)
    return query.rows->x_of(query.rows->row_of(begin) + kMostCells / query.patterns.size() - 1) + 1;
  if (!query.lists || query.is_trivial()) return begin + 2 * kMaxNumber;
  // Tuplets thin out, so their density at the beginning is on the safe side. Below this height it is not.
  constexpr u128 kLeastHeight = 4096;
  const u128 height = std::max(begin, kLeastHeight);
  double density = 0;
  for (const TupletPattern& pattern : query.patterns)
    density += predicted_tuplets(pattern, {height, height + 1});
  return begin + 1 + static_cast<u128>(std::min(entries / density, whole));
}

}  // namespace primeherd
