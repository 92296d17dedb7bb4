#pragma once
// What the words of a header say about a column. Case, spacing and TeX or Markdown marks do not matter.

#include <optional>
#include <string>
#include <string_view>

namespace primeherd::importing {

/// The name in the form that `pi_argument` returns.
std::string canonical_name(std::string_view name);

/// If the name means π, what it is taken of: "x" for `pi`, "n" for `PrimePi[n]`, "10^n" for `π(10^n)`.
std::optional<std::string> pi_argument(std::string_view name);

/// Whether the name means something that the bound may not tell from π: li(x), an estimate, π(x)−1.
bool names_other_quantity(std::string_view name);

/// Whether the name counts the primes below x, which is not π(x) if x is prime.
bool names_count_below(std::string_view name);

/// For titles and comments.
bool mentions_pi(std::string_view text);
bool mentions_estimate(std::string_view text);

/// Whether this is the header that `primeherd table` writes, where `primes` counts from A and not from 0.
bool is_own_table_header(std::string_view text);

}  // namespace primeherd::importing
