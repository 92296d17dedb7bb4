#include "tests/unit/sieve/plain_search.hpp"

#include <algorithm>
#include <map>

#include "common/sieve/primality.hpp"

namespace primeherd::test {

PlainSearch::PlainSearch(Interval window) : window_(window) {
  const Interval wider{window.begin - std::min<u128>(window.begin, kMaxTupletSpan),
                       window.end + kMaxTupletSpan};
  if (wider.end < power(10, 16)) {
    primes_ = Reference(wider).primes(wider);
    return;
  }
  for (u128 n = wider.begin | 1; n < wider.end; n += 2) {
    if (n % 3 != 0 && n % 5 != 0 && n % 7 != 0 && sieve::is_prime(n)) primes_.push_back(n);
  }
}

std::vector<u128>::const_iterator PlainSearch::first_from(u128 n) const {
  return std::lower_bound(primes_.begin(), primes_.end(), n);
}

std::vector<Tuplet> PlainSearch::tuplets(std::span<const TupletPattern> patterns, Interval part,
                                         CountBy by) const {
  std::vector<Tuplet> tuplets;
  for (auto prime = primes_.begin(); prime != primes_.end(); ++prime) {
    for (std::size_t i = 0; i < patterns.size(); ++i) {
      if (!part.contains(*prime + (by == CountBy::kLargest ? patterns[i].span() : 0))) continue;
      auto member = prime;
      const auto is_member = [&](std::uint32_t offset) {
        while (member != primes_.end() && *member < *prime + offset) ++member;
        return member != primes_.end() && *member == *prime + offset;
      };
      if (std::ranges::all_of(patterns[i].offsets(), is_member)) tuplets.push_back({*prime, i});
    }
  }
  return tuplets;
}

std::vector<TupletCounts> PlainSearch::counts(std::span<const TupletPattern> patterns, Interval part,
                                              CountBy by, const std::optional<TableRows>& rows) const {
  const auto cells = static_cast<std::size_t>(rows ? rows->rows_in(part) : 0);
  std::vector<TupletCounts> counts(patterns.size(), {.cells = std::vector<std::uint64_t>(cells)});
  for (const Tuplet& tuplet : tuplets(patterns, part, by)) {
    counts[tuplet.pattern].tally += {1, tuplet_checksum(tuplet.smallest)};
    if (!rows) continue;
    const u128 member = tuplet.smallest + (by == CountBy::kLargest ? patterns[tuplet.pattern].span() : 0);
    ++counts[tuplet.pattern].cells.at(
        static_cast<std::size_t>(rows->row_of(member) - rows->row_of(part.begin)));
  }
  return counts;
}

TupletPattern PlainSearch::occurring_pattern(std::size_t members, Random& random) const {
  auto prime = first_from(window_.begin + random.below(window_.width() / 2 + 1));
  const u128 smallest = *prime;
  const u128 stride = random.any_size(200 / members);
  std::vector<std::uint32_t> offsets;
  while (offsets.size() < members && *prime - smallest <= kMaxTupletSpan) {
    offsets.push_back(static_cast<std::uint32_t>(*prime - smallest));
    const auto step = static_cast<std::ptrdiff_t>(1 + random.below(stride));
    if (step >= primes_.end() - prime) break;
    prime += step;
  }
  return TupletPattern(offsets);
}

std::vector<Gap> PlainSearch::gaps(Interval part, std::uint32_t least_size) const {
  std::vector<Gap> gaps;
  for (auto prime = first_from(part.begin); *prime < part.end; ++prime) {
    const auto size = static_cast<std::uint32_t>(prime[1] - prime[0]);
    if (size >= least_size) gaps.push_back({*prime, size});
  }
  return gaps;
}

GapSurvey PlainSearch::survey(Interval part) const {
  std::map<std::uint32_t, GapRow> rows;
  for (const Gap& gap : gaps(part)) ++rows.try_emplace(gap.size, GapRow{gap}).first->second.count;
  GapSurvey survey{*first_from(part.begin), *first_from(part.end)};
  for (const auto& size_and_row : rows) survey.rows.push_back(size_and_row.second);
  return survey;
}

Interval random_part(Interval interval, Random& random) {
  const u128 one = interval.begin + random.below(interval.width() + 1);
  const u128 other = interval.begin + random.below(interval.width() + 1);
  return {std::min(one, other), std::max(one, other)};
}

}  // namespace primeherd::test
