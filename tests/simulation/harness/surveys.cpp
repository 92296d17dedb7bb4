#include "tests/simulation/harness/surveys.hpp"

#include <algorithm>
#include <map>

#include "common/tasks/packed_numbers.hpp"
#include "tests/simulation/harness/truth.hpp"

namespace primeherd::simulation {
namespace {

bool is_prime(u128 n) { return n >= 2 && true_pi(n) > true_pi(n - 1); }
u128 prime_from(u128 n) { return true_nth(true_pi(std::max<u128>(n, 1) - 1) + 1); }

OutputPtr true_tuplets(const TupletQuery& query, Interval interval) {
  const auto cells = static_cast<std::size_t>(query.rows ? query.rows->rows_in(interval) : 0);
  std::vector<TupletCounts> counts(query.patterns.size(), {.cells = std::vector<std::uint64_t>(cells)});
  std::string list;
  u128 previous_key = 0;
  for (u128 member = prime_from(interval.begin); member < interval.end; member = prime_from(member + 1)) {
    for (std::size_t i = 0; i < counts.size(); ++i) {
      const TupletPattern& pattern = query.patterns[i];
      const u128 shift = query.by == CountBy::kLargest ? pattern.span() : 0;
      const auto is_member = [&](std::uint32_t offset) { return is_prime(member - shift + offset); };
      if (member < shift || !std::ranges::all_of(pattern.offsets(), is_member)) continue;
      counts[i].tally += {1, tuplet_checksum(member - shift)};
      if (query.rows)
        ++counts[i].cells[static_cast<std::size_t>(query.rows->row_of(member) -
                                                   query.rows->row_of(interval.begin))];
      const u128 key = (member - shift) * counts.size() + i;
      if (query.lists) pack(key - std::exchange(previous_key, key), list);
    }
  }
  return std::make_shared<TupletOutput>(std::move(counts), std::move(list));
}

OutputPtr true_gaps(std::optional<std::uint32_t> least_listed, Interval interval) {
  GapSurvey survey{prime_from(interval.begin), prime_from(interval.end)};
  std::map<std::uint32_t, GapRow> rows;
  std::string list;
  u128 previous_start = 0;
  for (u128 start = survey.first_prime; start < interval.end;) {
    const Gap gap{start, static_cast<std::uint32_t>(prime_from(start + 1) - start)};
    ++rows.try_emplace(gap.size, GapRow{gap}).first->second.count;
    if (least_listed && gap.size >= *least_listed) {
      pack(start - std::exchange(previous_start, start), list);
      pack(gap.size, list);
    }
    start += gap.size;
  }
  for (const auto& size_and_row : rows) survey.rows.push_back(size_and_row.second);
  return std::make_shared<GapOutput>(std::move(survey), std::move(list));
}

}  // namespace

Order tuplet_order(const TupletQuery& query, Interval range, u128 task_size, Verify verify) {
  TupletQuestion question;
  question.query = query;
  question.range = range;
  return {"", TupletJob::kName, question.details(), verify, task_size};
}

Order gap_order(Interval range, std::optional<std::uint32_t> least_size, u128 task_size, Verify verify) {
  GapQuestion question;
  question.range = range;
  question.least_size = least_size;
  return {"", GapJob::kName, GapJob::details_for(question), verify, task_size};
}

OutputPtr true_survey_output(const Work& work) {
  if (const auto* task = dynamic_cast<const TupletTask*>(work.kind.get()))
    return true_tuplets(task->query, work.interval);
  const auto* task = dynamic_cast<const GapTask*>(work.kind.get());
  return task != nullptr ? true_gaps(task->least_listed, work.interval) : nullptr;
}

OutputPtr survey_with_error(const Output& output, unsigned error) {
  if (const auto* tuplets = dynamic_cast<const TupletOutput*>(&output)) {
    std::vector<TupletCounts> counts = tuplets->counts;
    counts[0].tally += {error, error};
    if (!counts[0].cells.empty()) counts[0].cells[0] += error;
    return std::make_shared<TupletOutput>(std::move(counts), tuplets->packed_list);
  }
  const auto* gaps = dynamic_cast<const GapOutput*>(&output);
  if (gaps == nullptr) return nullptr;
  // Cutting gaps of 4 in two keeps the total length.
  GapSurvey survey = gaps->survey;
  for (GapRow& row : survey.rows) {
    if (row.first.size == 2) row.count += 2 * u128{error};
    if (row.first.size == 4) row.count -= std::min<u128>(error, row.count);
  }
  return std::make_shared<GapOutput>(std::move(survey), gaps->packed_list);
}

std::optional<u128> true_survey_answer(const Order& order) {
  if (order.kind != TupletJob::kName) return std::nullopt;
  const OutputPtr whole = true_survey_output(TupletQuestion(order.details).work());
  u128 count = 0;
  for (const TupletCounts& pattern : tuplets_of(*whole).counts) count += pattern.tally.count;
  return count;
}

}  // namespace primeherd::simulation
