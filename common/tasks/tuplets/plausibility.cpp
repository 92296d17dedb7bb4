#include "common/tasks/tuplets/plausibility.hpp"

#include <algorithm>
#include <numeric>

#include "common/sieve/primality.hpp"
#include "common/sieve/tuplets/estimates.hpp"
#include "common/tasks/list_checks.hpp"

namespace primeherd {
namespace {

std::optional<std::string> why_counts_impossible(const TupletQuery& query, const TupletPattern& pattern,
                                                 Interval interval, const TupletCounts& counts) {
  const u128 count = counts.tally.count;
  if (count > most_tuplets(pattern, pattern.smallest_members(interval, query.by)))
    return "there is no room for " + to_string(count) + " tuplets";
  if (count == 0 && counts.tally.checksum != 0) return "it has a checksum but no tuplets";
  if (counts.cells.size() != (query.rows ? query.rows->rows_in(interval) : 0))
    return "it has the wrong number of rows";
  if (query.rows && std::accumulate(counts.cells.begin(), counts.cells.end(), u128{0}) != count)
    return "its rows do not add up to its count";
  return std::nullopt;
}

std::optional<std::string> why_list_impossible(const TupletQuery& query, Interval interval,
                                               const TupletOutput& output) {
  std::size_t entries = 0;
  output.for_each_listed([&entries](Tuplet) { ++entries; });
  std::vector<TupletTally> tallies(query.patterns.size());
  std::optional<u128> impostor;
  ProofSample sample(entries);
  output.for_each_listed([&](Tuplet tuplet) {
    tallies[tuplet.pattern] += {1, tuplet_checksum(tuplet.smallest)};
    const TupletPattern& pattern = query.patterns[tuplet.pattern];
    const bool is_proved = sample.takes_next();
    const auto passes = [&](std::uint32_t offset) {
      return is_proved ? sieve::is_prime(tuplet.smallest + offset)
                       : !has_small_factor(tuplet.smallest + offset);
    };
    if (!pattern.smallest_members(interval, query.by).contains(tuplet.smallest) ||
        !std::ranges::all_of(pattern.offsets(), passes)) {
      impostor = tuplet.smallest;
    }
  });
  if (impostor) return to_string(*impostor) + " begins no tuplet of the interval";
  for (std::size_t pattern = 0; pattern < tallies.size(); ++pattern) {
    if (tallies[pattern] != output.counts[pattern].tally)
      return "its list does not match its count and checksum";
  }
  return std::nullopt;
}

}  // namespace

std::optional<std::string> why_impossible(const TupletQuery& query, Interval interval,
                                          const TupletOutput& output) {
  for (std::size_t i = 0; i < query.patterns.size(); ++i) {
    if (auto why = why_counts_impossible(query, query.patterns[i], interval, output.counts.at(i))) return why;
  }
  if (query.lists) return why_list_impossible(query, interval, output);
  if (!output.packed_list.empty()) return "it has a list that was not asked for";
  return std::nullopt;
}

}  // namespace primeherd
