#include "common/library/prime_iterator.hpp"

#include <algorithm>
#include <utility>

#include "common/library/counts.hpp"
#include "common/numbers/input_error.hpp"

namespace primeherd::library {
namespace {

Interval interval_of(u128 first, std::optional<u128> last) {
  if (!last && first > kMaxNumber) {
    throw InputError("the start is " + to_short_string(first) + ", and the sieve reaches only " +
                     to_short_string(kMaxNumber));
  }
  return checked_interval(first, last.value_or(kMaxNumber));
}

}  // namespace

PrimeIterator::PrimeIterator(u128 first, std::optional<u128> last, const primeherd_options* options)
    : call_(options),
      interval_(interval_of(first, last)),
      has_end_(last.has_value()),
      lister_(engine_, call_.resources(is_brief(interval_)), interval_,
              has_end_ ? Reading::kWhole : Reading::kOpenEnded, progress_) {}

sieve::PrimeBatch PrimeIterator::next(CallerState& caller) {
  call_.serve(caller);
  if (rest_.offsets.empty()) rest_ = next_from_lister();
  const u128 boundary = (rest_.base | UINT64_MAX) + 1;
  const u128 distance = boundary - rest_.base;
  const std::span<const std::uint32_t> offsets = rest_.offsets;
  if (offsets.empty() || offsets.back() < distance) return std::exchange(rest_, {});

  if (const auto cut = std::lower_bound(offsets.begin(), offsets.end(), distance); cut != offsets.begin()) {
    rest_.offsets = {cut, offsets.end()};
    return {rest_.base, {offsets.begin(), cut}};
  }
  rebased_.assign(offsets.begin(), offsets.end());
  for (std::uint32_t& offset : rebased_) offset -= static_cast<std::uint32_t>(distance);
  rest_ = {};
  return {boundary, rebased_};
}

sieve::PrimeBatch PrimeIterator::next_from_lister() {
  for (;;) {
    call_.report(progress_.fraction);
    if (const std::optional<sieve::PrimeBatch> batch = lister_.next_batch()) return *batch;
    const Interval part = lister_.next_part();
    if (part.empty()) break;
    call_.run(is_brief(part), progress_, [&] { lister_.sieve_next_part(); });
  }
  // Ending quietly would pass for "there are no more primes".
  if (!has_end_)
    throw InputError("the next prime is beyond " + to_short_string(kMaxNumber) + ", where the sieve ends");
  return {};
}

}  // namespace primeherd::library
