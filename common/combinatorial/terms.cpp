#include "common/combinatorial/terms.hpp"

#include "common/combinatorial/arithmetic.hpp"

namespace primeherd::combinatorial {

std::string_view name(Term term) {
  constexpr std::array<std::string_view, kTerms.size()> kNames{"phi0",    "sigma", "ac_low",
                                                               "ac_high", "b",     "d"};
  return kNames.at(static_cast<std::size_t>(term));
}

std::optional<Term> term_named(std::string_view wanted) {
  for (const Term term : kTerms) {
    if (name(term) == wanted) return term;
  }
  return std::nullopt;
}

std::string_view title(Term term) {
  constexpr std::array<std::string_view, kTerms.size()> kTitles{"Φ0",         "Σ", "A+C below y",
                                                                "A+C from y", "B", "D"};
  return kTitles.at(static_cast<std::size_t>(term));
}

Interval extent(const Parameters& parameters, Term term) {
  const auto& [x, y, z, x_star, k] = parameters;
  if (x < kLeastFormulaX) return term == Term::kSigma ? Interval::closed(0, x) : Interval{};
  switch (term) {
    case Term::kPhi0: return Interval::closed(1, z);
    case Term::kSigma:
    case Term::kLowAC: return Interval::closed(0, icbrt(x));
    case Term::kHighAC: return Interval::closed(y, isqrt(x));
    case Term::kB: return Interval::closed(isqrt(x), x / (y + 1));
    case Term::kD: return Interval::closed(0, x / (z + 1));
  }
  return {};
}

std::optional<std::string> why_invalid(const Task& task) {
  if (std::optional<std::string> reason = why_invalid(task.parameters)) return reason;
  if (static_cast<std::size_t>(task.term) >= kTerms.size()) return "the count has no such term";
  if (task.interval.empty()) return "the task's interval is empty";
  const Interval whole = extent(task.parameters, task.term);
  if (task.interval.begin < whole.begin || task.interval.end > whole.end) {
    return "the task's interval is not within " + to_string(whole) + ", the extent of " +
           std::string(title(task.term));
  }
  return std::nullopt;
}

std::vector<Interval> slices(Interval interval) {
  std::vector<Interval> parts;
  if (interval.empty()) return parts;
  for (u128 left = std::min<u128>(kMaxSlices, interval.width()); left > 0; --left) {
    parts.push_back({interval.begin, interval.begin + interval.width() / left});
    interval.begin = parts.back().end;
  }
  return parts;
}

i128 combine(const TermTotals& totals) {
  u128 sum = 0;  // unsigned, so that it wraps
  for (const Term term : kTerms) {
    const auto total = static_cast<u128>(totals[static_cast<std::size_t>(term)]);
    sum += term == Term::kB ? -total : total;
  }
  return static_cast<i128>(sum);
}

}  // namespace primeherd::combinatorial
