#pragma once
// The library's questions whose answer is one number. Each throws InputError for arguments out of range.

#include <string_view>

#include "common/library/call.hpp"

namespace primeherd::library {

/// The integers from `first` to `last`, if the sieve reaches them.
Interval checked_interval(u128 first, u128 last);

/// Whether sieving the interval takes no more than a few milliseconds.
bool is_brief(Interval interval);

u128 pi(u128 x, Call& call);
u128 nth(u128 rank, Call& call);
u128 count_primes(Interval interval, Call& call);
u128 count_tuplets(std::string_view pattern, Interval interval, Call& call);

}  // namespace primeherd::library
