#include "tests/simulation/harness/truth.hpp"

#include <algorithm>
#include <cmath>
#include <primesieve.hpp>
#include <stdexcept>

#include "common/numbers/logarithmic_integral.hpp"
#include "common/tasks/combinatorial/pi_task.hpp"
#include "common/tasks/combinatorial/term_task.hpp"
#include "tests/simulation/harness/surveys.hpp"
#include "tests/toy/kind/toy_kind.hpp"

namespace primeherd::simulation {
namespace {

using Primes = std::vector<std::uint32_t>;

Primes::const_iterator first_prime_from(u128 n) {
  static const Primes primes = [] {
    Primes list;
    primesieve::generate_primes(static_cast<std::uint64_t>(kTableEnd) + 1000, &list);
    return list;
  }();
  if (n > kTableEnd) throw std::out_of_range("the table of primes ends below " + to_string(n));
  return std::lower_bound(primes.begin(), primes.end(), n);
}

const std::vector<unsigned> kResidues = coprime_residues(kClassModulus);

/// For each residue modulo 120 that is coprime to it, its place among the classes of a divisor of 120.
std::array<std::size_t, kClassModulus> places_modulo(unsigned modulus) {
  const std::vector<unsigned> classes = coprime_residues(modulus);
  std::array<std::size_t, kClassModulus> places{};
  for (const unsigned residue : kResidues)
    places[residue] = std::find(classes.begin(), classes.end(), residue % modulus) - classes.begin();
  return places;
}

/// Sums that pass the checks at receipt and chain with their neighbours', for a count that nobody can wait
/// for.
OutputPtr invented_sums(const TermTask& task, Interval interval) {
  using combinatorial::Term;
  const auto about_pi = [](u128 n) { return li(static_cast<long double>(n)); };
  combinatorial::Sums sums;
  for (const Interval slice : combinatorial::slices(interval)) {
    i128& sum = sums.slices.emplace_back(0);
    if (task.term != Term::kB) continue;
    // The integral of π(x/p) over the density of the p.
    for (u128 begin = slice.begin, end = 0; begin < slice.end; begin = end) {
      end = std::min(slice.end, begin + begin / 16);
      const u128 middle = begin + (end - begin) / 2;
      const u128 p = task.count.x / middle;
      const u128 numbers = task.count.x / begin - std::max<u128>(task.count.x / end, task.count.y);
      sum += static_cast<i128>(static_cast<long double>(numbers) / std::log(static_cast<long double>(p)) *
                               about_pi(middle));
    }
    sums.total += sum;
  }
  if (task.term == Term::kB || task.term == Term::kHighAC) {
    sums.state_at_begin = static_cast<std::uint64_t>(about_pi(interval.begin));
    sums.state_at_end = static_cast<std::uint64_t>(about_pi(interval.end));
  }
  return std::make_shared<TermOutput>(std::move(sums));
}

}  // namespace

u128 true_pi(u128 x) { return static_cast<u128>(first_prime_from(x + 1) - first_prime_from(0)); }

u128 true_nth(u128 rank) { return first_prime_from(0)[static_cast<std::ptrdiff_t>(rank) - 1]; }

Counts true_counts(const Work& work) {
  static const auto class_of = places_modulo(kClassModulus);
  const auto column_of = grid_of(work) ? places_modulo(grid_of(work)->modulus) : class_of;
  const std::size_t columns = grid_of(work) ? grid_of(work)->columns() : 0;
  Counts counts;
  if (grid_of(work))
    counts.cells.resize(static_cast<std::size_t>(grid_of(work)->rows_in(work.interval)) * columns);
  const auto end = first_prime_from(work.interval.end);
  for (auto prime = first_prime_from(work.interval.begin); prime != end; ++prime) {
    const bool is_twin = prime[1] == *prime + 2;
    if (is_twin) ++counts.tally.twins;
    if (*prime > 5) ++counts.tally.classes[class_of[*prime % kClassModulus]];
    if (!grid_of(work)) continue;
    const auto row =
        static_cast<std::size_t>(grid_of(work)->row_of(*prime) - grid_of(work)->row_of(work.interval.begin));
    if (is_twin) ++counts.cells[row * columns + columns - 1];
    if (*prime > 5) ++counts.cells[row * columns + column_of[*prime % kClassModulus]];
  }
  counts.tally.lambda = implied_lambda(work.interval, counts.tally).value();
  return counts;
}

OutputPtr true_output(const Work& work) {
  if (is_sieved(work)) return std::make_shared<SieveOutput>(true_counts(work));
  if (OutputPtr survey = true_survey_output(work)) return survey;
  const auto* whole = dynamic_cast<const PiTask*>(work.kind.get());
  if (whole != nullptr && whole->x < kTableEnd) return std::make_shared<PiOutput>(true_pi(whole->x));
  const auto* term = dynamic_cast<const TermTask*>(work.kind.get());
  if (term != nullptr && term->count.x > kMaxNumber) return invented_sums(*term, work.interval);
  thread_local Kernels kernels({});
  Progress progress;
  return work.kind->compute(work.interval, kernels, progress);
}

OutputPtr with_error(const Output& output, unsigned error) {
  if (const auto* whole = dynamic_cast<const PiOutput*>(&output))
    return std::make_shared<PiOutput>(whole->pi + error);
  if (const auto* toy = dynamic_cast<const ToyOutput*>(&output))
    return std::make_shared<ToyOutput>(toy->value + error);
  if (OutputPtr survey = survey_with_error(output, error)) return survey;
  combinatorial::Sums sums = sums_of(output);
  sums.total += error;
  sums.slices.at(error % sums.slices.size()) += error;
  return std::make_shared<TermOutput>(std::move(sums));
}

OutputPtr made_impossible(const Output& output) {
  constexpr u128 kTooMany = power(10, 20);
  if (const auto* sieved = dynamic_cast<const SieveOutput*>(&output)) {
    Counts counts = sieved->counts;
    ++counts.tally.lambda;
    return std::make_shared<SieveOutput>(std::move(counts));
  }
  if (const auto* tuplets = dynamic_cast<const TupletOutput*>(&output)) {
    std::vector<TupletCounts> counts = tuplets->counts;
    counts[0].tally.count = kTooMany;
    return std::make_shared<TupletOutput>(std::move(counts), tuplets->packed_list);
  }
  if (const auto* gaps = dynamic_cast<const GapOutput*>(&output)) {
    GapSurvey survey = gaps->survey;
    ++survey.next_prime;
    return std::make_shared<GapOutput>(std::move(survey), gaps->packed_list);
  }
  if (dynamic_cast<const PiOutput*>(&output) != nullptr) return std::make_shared<PiOutput>(kTooMany);
  if (dynamic_cast<const ToyOutput*>(&output) != nullptr) return std::make_shared<ToyOutput>(kTooMany);
  combinatorial::Sums sums = sums_of(output);
  ++sums.total;
  return std::make_shared<TermOutput>(std::move(sums));
}

Counts invented_counts(const Work& work) {
  const auto li_at = [](u128 position) { return li(std::max(static_cast<long double>(position), 2.0L)); };
  const auto primes = static_cast<u128>(li_at(work.interval.end) - li_at(work.interval.begin));
  Counts counts;
  for (std::size_t i = 0; i < kClassCount; ++i) counts.tally.classes[i] = (primes + i) / kClassCount;
  counts.tally.twins = primes / 12;
  counts.tally.lambda = implied_lambda(work.interval, counts.tally).value_or(0);
  return counts;
}

void add_primes(Counts& counts, const Work& work, std::size_t class_index, int primes) {
  counts.tally.classes[class_index] += primes;
  counts.tally.lambda -= primes;
  if (grid_of(work)) counts.cells[places_modulo(grid_of(work)->modulus)[kResidues[class_index]]] += primes;
}

void add_twins(Counts& counts, int twins) {
  counts.tally.twins += twins;
  if (!counts.cells.empty()) counts.cells.back() += twins;
}

}  // namespace primeherd::simulation
