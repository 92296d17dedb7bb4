#include "common/tasks/gaps/gap_task.hpp"

#include <algorithm>
#include <map>

#include "common/sieve/cost.hpp"
#include "common/tasks/encoding.hpp"
#include "common/tasks/list_checks.hpp"
#include "common/tasks/listing_limits.hpp"
#include "common/tasks/packed_numbers.hpp"
#include "proto/surveys.pb.h"
#include "proto/work.pb.h"

namespace primeherd {
namespace {

/// The largest known gap below 10^24 is under 2,000. These limits keep a forged result cheap to check.
constexpr u128 kLargestGap = 1 << 16;
constexpr std::size_t kMostRows = 4096;
/// The prime after the range may lie beyond 10^24.
constexpr u128 kGreatestPrime = kMaxNumber + kLargestGap;

}  // namespace

std::string GapOutput::packed_rows() const {
  std::string bytes;
  for (const GapRow& row : survey.rows) {
    pack(row.first.size, bytes);
    pack(row.count, bytes);
    pack(row.first.start - survey.first_prime, bytes);
  }
  return bytes;
}

Hash GapOutput::digest() const {
  return hash_of(to_words(survey.first_prime, survey.next_prime, survey.rows.size()) + " " + packed_rows() +
                 packed_list);
}

void GapOutput::encode(wire::Result& message) const {
  wire::GapsOutput output;
  output.set_first_prime(to_string(survey.first_prime));
  output.set_next_prime(to_string(survey.next_prime));
  output.set_rows(packed_rows());
  output.set_list(packed_list);
  message.set_output(output.SerializeAsString());
}

std::size_t GapOutput::extra_bytes() const { return packed_rows().size() + packed_list.size(); }

void GapOutput::for_each_listed(const std::function<void(Gap)>& visit) const {
  u128 start = 0;
  for (Unpacker list(packed_list); !list.at_end();) {
    start += list.next(kMaxNumber - start);
    visit({start, static_cast<std::uint32_t>(list.next(kLargestGap))});
  }
}

TaskKindPtr GapTask::from_message(const wire::Work& message, Interval interval) {
  wire::Gaps given;
  require_form(given.ParseFromString(message.named().parameters()), "the task's parameters do not parse");
  require_form(interval.end <= kMaxNumber + 1, "the interval goes beyond 1e24");
  return std::make_shared<GapTask>(given.has_least_listed() ? std::optional(given.least_listed())
                                                            : std::nullopt);
}

std::string GapTask::parameters() const { return to_words(least_listed); }

void GapTask::encode(wire::Work& message) const {
  wire::Gaps given;
  if (least_listed) given.set_least_listed(*least_listed);
  message.mutable_named()->set_name(std::string(kName));
  message.mutable_named()->set_parameters(given.SerializeAsString());
}

OutputPtr GapTask::decode(const wire::Result& message) const {
  wire::GapsOutput given;
  require_form(given.ParseFromString(message.output()), "the result's output does not parse");
  GapSurvey survey{decode_number(given.first_prime(), kGreatestPrime),
                   decode_number(given.next_prime(), kGreatestPrime)};
  for (Unpacker rows(given.rows()); !rows.at_end();) {
    require_form(survey.rows.size() < kMostRows, "the result has too many rows");
    GapRow& row = survey.rows.emplace_back();
    row.first.size = static_cast<std::uint32_t>(rows.next(kLargestGap));
    row.count = rows.next(kMaxNumber);
    row.first.start = survey.first_prime + rows.next(kMaxNumber);
  }
  auto output = std::make_shared<GapOutput>(std::move(survey), given.list());
  output->for_each_listed([](Gap) {});  // throws if the list is malformed
  return output;
}

OutputPtr GapTask::compute(Interval interval, Kernels& kernels, Progress& progress) const {
  std::string packed;
  u128 previous_start = 0;
  const auto add = [&](std::span<const Gap> gaps) {
    for (const Gap& gap : gaps) {
      pack(gap.start - std::exchange(previous_start, gap.start), packed);
      pack(gap.size, packed);
    }
  };
  const auto listing = least_listed ? std::optional(GapListing{*least_listed, add}) : std::nullopt;
  auto survey = kernels.get<GapSieve>(kernels.options()).survey(interval, listing, progress);
  return survey ? std::make_shared<GapOutput>(std::move(*survey), std::move(packed)) : nullptr;
}

std::optional<std::string> GapTask::why_impossible(Interval interval, const Output& output) const {
  const GapOutput& gaps = gaps_of(output);
  if (auto why = primeherd::why_impossible(gaps.survey, interval)) return why;
  return why_list_impossible(interval, gaps);
}

std::optional<std::string> GapTask::why_list_impossible(Interval interval, const GapOutput& output) const {
  std::size_t entries = 0;
  output.for_each_listed([&entries](Gap) { ++entries; });
  std::map<std::uint32_t, GapRow> listed;
  std::optional<Gap> impostor;
  ProofSample sample(entries);
  Interval rest = interval;
  output.for_each_listed([&](Gap gap) {
    ++listed.try_emplace(gap.size, GapRow{gap}).first->second.count;
    const bool passes = sample.takes_next()
                            ? gap.is_real()
                            : !has_small_factor(gap.start) && !has_small_factor(gap.start + gap.size);
    if (!rest.contains(gap.start) || !passes) impostor = gap;
    rest.begin = gap.start + gap.size;
  });
  if (impostor)
    return "there is no gap of " + to_string(impostor->size) + " after " + to_string(impostor->start) +
           " to list";

  std::map<std::uint32_t, GapRow> expected;
  for (const GapRow& row : output.survey.rows) {
    if (least_listed && row.first.size >= *least_listed) expected[row.first.size] = row;
  }
  if (listed != expected) return "its list does not match its table";
  return std::nullopt;
}

Seconds GapTask::cost(Interval interval, std::uint64_t memory_bytes) const {
  if (!least_listed) return Seconds{gap_seconds(interval, memory_bytes)};
  // A dense listing is cut much finer than its time asks for, and every task pays for its start.
  const u128 middle = interval.begin + interval.width() / 2;
  const Interval usual{middle, furthest_cut(middle)};
  const double tasks = static_cast<double>(interval.width()) / static_cast<double>(usual.width());
  const double seconds =
      tasks > 1 ? tasks * gap_seconds(usual, memory_bytes) : gap_seconds(interval, memory_bytes);
  return Seconds{seconds + expected_gaps(interval, *least_listed) * kSecondsPerEntry};
}

u128 GapTask::efficient_width(u128 begin, std::uint64_t memory_bytes) const {
  return primeherd::efficient_width(begin, memory_bytes);
}

u128 GapTask::furthest_end(u128 begin) const { return end_listing(begin, kMostListEntries); }

u128 GapTask::furthest_cut(u128 begin) const { return end_listing(begin, kUsualListEntries); }

u128 GapTask::end_listing(u128 begin, double entries) const {
  u128 width = u128{1} << 62;  // the kernel's counts have 64 bits
  while (least_listed && expected_gaps({begin, begin + width}, *least_listed) > entries) width /= 2;
  return begin + width;
}

}  // namespace primeherd
