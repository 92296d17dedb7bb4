#include "common/sieve/gaps/gap_survey.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "common/sieve/primality.hpp"

namespace primeherd {

double Gap::merit() const { return size / std::log(static_cast<double>(start)); }

bool Gap::is_real() const {
  return sieve::is_prime(start) && sieve::least_prime_from(start + 1) == start + size;
}

u128 GapSurvey::primes() const {
  u128 primes = 0;
  for (const GapRow& row : rows) primes += row.count;
  return primes;
}

std::vector<Gap> GapSurvey::records() const {
  // A record is the first gap of its size, and comes before the first of every larger size.
  std::vector<Gap> records;
  for (auto row = rows.rbegin(); row != rows.rend(); ++row) {
    if (records.empty() || row->first.start < records.back().start) records.push_back(row->first);
  }
  std::reverse(records.begin(), records.end());
  return records;
}

void GapSurvey::append(const GapSurvey& later) {
  if (!meets(later)) {
    throw std::invalid_argument("gaps that end at " + to_string(next_prime) +
                                " do not meet gaps that begin at " + to_string(later.first_prime));
  }
  std::vector<GapRow> merged;
  auto own = rows.begin();
  for (const GapRow& row : later.rows) {
    while (own != rows.end() && own->first.size <= row.first.size) merged.push_back(*own++);
    if (!merged.empty() && merged.back().first.size == row.first.size) {
      merged.back().count += row.count;
    } else {
      merged.push_back(row);
    }
  }
  merged.insert(merged.end(), own, rows.end());
  rows = std::move(merged);
  next_prime = later.next_prime;
}

GapSurvey empty_survey(u128 place) {
  const u128 prime = sieve::least_prime_from(place);
  return {prime, prime};
}

std::optional<std::string> why_impossible(const GapSurvey& survey, Interval interval) {
  if (survey.first_prime != sieve::least_prime_from(interval.begin)) {
    return to_string(survey.first_prime) + " is not the first prime from " + to_string(interval.begin);
  }
  if (survey.next_prime != sieve::least_prime_from(interval.end)) {
    return to_string(survey.next_prime) + " is not the first prime from " + to_string(interval.end);
  }

  const u128 distance = survey.next_prime - survey.first_prime;
  u128 length = 0;
  std::uint32_t previous_size = 0;
  for (const GapRow& row : survey.rows) {
    const Gap gap = row.first;
    const std::string gaps = "gaps of " + to_string(gap.size);
    if (gap.size <= previous_size) return "the " + gaps + " are out of order";
    previous_size = gap.size;
    if (!interval.contains(gap.start) || !sieve::is_prime(gap.start) ||
        !sieve::is_prime(gap.start + gap.size)) {
      return "the " + gaps + " cannot begin at " + to_string(gap.start);
    }
    // The bounds also keep the sum from overflowing.
    const u128 most = gap.size % 2 == 0 ? (distance - length) / gap.size : 1;
    if (row.count == 0 || row.count > most) return "there cannot be " + to_string(row.count) + " " + gaps;
    length += row.count * gap.size;
  }
  if (length != distance) return "the gaps add up to " + to_string(length) + ", not " + to_string(distance);

  // The first gap of each size is printed in the table, and every record is one of them.
  for (const GapRow& row : survey.rows) {
    if (!row.first.is_real())
      return "there is no gap of " + to_string(row.first.size) + " after " + to_string(row.first.start);
  }
  return std::nullopt;
}

}  // namespace primeherd
