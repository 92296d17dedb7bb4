#include "coordinator/checkpoints/import/column_names.hpp"

#include <initializer_list>

#include "coordinator/checkpoints/import/ascii.hpp"

namespace primeherd::importing {
namespace {

/// Whether a run of letters is one of the words. A word that ends in `*` stands for all that start so.
bool has_word(std::string_view text, std::initializer_list<std::string_view> words) {
  const std::string lower = lower_case(text);
  for (auto start = lower.begin(); start != lower.end();) {
    const auto end = std::find_if_not(start, lower.end(), is_letter);
    const std::string_view run(start, end);
    for (const std::string_view word : words) {
      if (word.ends_with('*') ? run.starts_with(word.substr(0, word.size() - 1)) : run == word) return true;
    }
    start = std::find_if(end, lower.end(), is_letter);
  }
  return false;
}

bool is_variable(std::string_view text) { return text.size() == 1 && is_letter(text.front()); }

}  // namespace

std::string canonical_name(std::string_view name) {
  std::string canonical = lower_case_without(name, " \t\n\f_$\\{}*`'\"");
  std::replace(canonical.begin(), canonical.end(), '[', '(');
  std::replace(canonical.begin(), canonical.end(), ']', ')');
  return canonical;
}

std::optional<std::string> pi_argument(std::string_view name) {
  const std::string canonical = canonical_name(name);
  std::string_view rest = canonical;
  consume(rest, "prime");
  if (!consume(rest, "pi") && !consume(rest, "u03c0")) return std::nullopt;  // the latter is π in JSON
  if (rest.empty() || rest == "x" || rest == "ofx") return "x";
  if (!consume(rest, "(") || !rest.ends_with(')')) return std::nullopt;
  rest.remove_suffix(1);
  const std::size_t caret = rest.find('^');
  const bool is_power = caret != std::string_view::npos && is_digits(rest.substr(0, caret)) &&
                        is_variable(rest.substr(caret + 1));
  if (!is_variable(rest) && !is_power) return std::nullopt;
  return std::string(rest);
}

bool names_other_quantity(std::string_view name) {
  if (pi_argument(name)) return false;
  const std::string canonical = canonical_name(name);
  const bool is_formula = contains(canonical, "pi(") && canonical.find_first_of("+-/;") != std::string::npos;
  return is_formula || mentions_estimate(name) || contains(canonical, "pi2") || canonical == "r" ||
         canonical.starts_with("r(") ||
         has_word(name,
                  {"log*", "ln", "riemann*", "gauss", "legendre", "expected", "predict*", "round*", "bound",
                   "lower", "upper", "twin*", "odd", "mod", "alpha", "beta", "delta", "diff*", "error"});
}

bool names_count_below(std::string_view name) {
  if (contains(name, "<=") || has_word(name, {"equal"})) return false;
  return contains(name, "<") || has_word(name, {"below", "less", "under", "smaller"});
}

bool mentions_pi(std::string_view text) { return has_word(text, {"pi", "primepi"}); }

bool mentions_estimate(std::string_view text) {
  return has_word(text, {"li", "lix", "approx*", "est", "estimat*"});
}

bool is_own_table_header(std::string_view text) {
  return has_word(text, {"primes"}) && has_word(text, {"alpha"}) && has_word(text, {"beta"});
}

}  // namespace primeherd::importing
