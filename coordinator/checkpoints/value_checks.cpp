#include "coordinator/checkpoints/value_checks.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <span>

namespace primeherd {
namespace {

constexpr std::array<std::pair<const char*, bool ValueChecks::*>, 5> kTags{{
    {"twice", &ValueChecks::is_replicated},
    {"double-checked", &ValueChecks::is_double_checked},
    {"runs-apart", &ValueChecks::are_runs_apart},
    {"audited", &ValueChecks::is_audited},
    {"matches-claim", &ValueChecks::matches_claim},
}};

/// Where the tags begin, or `npos`. The source of any other origin is a citation or a file's name.
std::size_t start_of_tags(const Checkpoint& checkpoint) {
  const bool is_ours =
      checkpoint.origin == Checkpoint::Origin::computed || checkpoint.origin == Checkpoint::Origin::derived;
  return is_ours && checkpoint.source.ends_with(']') ? checkpoint.source.rfind(" [") : std::string::npos;
}

std::string with_tags(const char* method, const ValueChecks& checks) {
  return fmt::format("{} [{}]", method, fmt::join(tags_of(checks), " "));
}

std::string count_in_words(const ValueChecks& checks) {
  return fmt::format("counted {}{}{}{}",
                     checks.is_double_checked ? "twice, with different parameters" : "once",
                     checks.are_runs_apart ? " and on different machines" : "",
                     checks.is_replicated ? ", each task computed twice" : "",
                     checks.matches_claim ? ", equal to a value that was added or imported" : "");
}

std::string sieve_in_words(const ValueChecks& checks) {
  return fmt::format("sieved {}{}", checks.is_replicated ? "twice" : "once",
                     checks.is_audited ? " and audited" : "");
}

/// The rest of a sentence about a value that rests on no other.
std::string root_in_words(const Checkpoint& root) {
  if (root.origin == Checkpoint::Origin::built_in) return "is the value published in " + root.source;
  if (root.is_claim()) {
    return root.standing == Checkpoint::Standing::claimed
               ? "is a claim that nothing has tested"
               : "is a claim that a count or an audit has agreed with";
  }
  const auto checks = checks_of(root);
  if (!checks) return "was stored with no record of its checks";
  const bool lacks_second_run = root.origin == Checkpoint::Origin::computed && !checks->is_double_checked;
  return "was " + checks_in_words(root) +
         (lacks_second_run ? ", but no second run with other parameters was made (--double-check)" : "");
}

/// A chain of sieves is as well checked as its weakest link.
std::string sieves_in_words(std::span<const Checkpoint> links) {
  ValueChecks weakest{.is_replicated = true, .is_audited = true};
  for (const Checkpoint& link : links) {
    const auto checks = checks_of(link);
    if (!checks) return "sieved, with no record of its checks,";
    weakest.is_replicated &= checks->is_replicated;
    weakest.is_audited &= checks->is_audited;
  }
  return sieve_in_words(weakest);
}

}  // namespace

ValueChecks& ValueChecks::operator|=(const ValueChecks& other) {
  for (const auto& [tag, flag] : kTags) this->*flag |= other.*flag;
  return *this;
}

std::vector<std::string> tags_of(const ValueChecks& checks) {
  std::vector<std::string> tags;
  if (!checks.is_replicated) tags.emplace_back("once");
  for (const auto& [tag, flag] : kTags) {
    if (checks.*flag) tags.emplace_back(tag);
  }
  return tags;
}

std::string counted_source(const ValueChecks& checks) { return with_tags(kCombinatorialSource, checks); }

std::string sieved_source(const ValueChecks& checks) { return with_tags("by sieve", checks); }

std::string bare_source(const Checkpoint& checkpoint) {
  return checkpoint.source.substr(0, start_of_tags(checkpoint));
}

std::optional<ValueChecks> checks_of(const Checkpoint& checkpoint) {
  const std::size_t start = start_of_tags(checkpoint);
  if (start == std::string::npos) return std::nullopt;
  std::string words = checkpoint.source.substr(start);
  std::replace_if(
      words.begin(), words.end(), [](char letter) { return letter == '[' || letter == ']'; }, ' ');
  ValueChecks checks;
  for (const auto& [tag, flag] : kTags)
    checks.*flag = words.find(fmt::format(" {} ", tag)) != std::string::npos;
  return checks;
}

std::string checks_in_words(const Checkpoint& checkpoint) {
  const auto checks = checks_of(checkpoint);
  if (!checks) return "";
  return checkpoint.origin == Checkpoint::Origin::computed ? count_in_words(*checks)
                                                           : sieve_in_words(*checks);
}

std::string ancestry_in_words(const Checkpoints& known, const Checkpoint& checkpoint) {
  if (checkpoint.x == 0) return "";
  const auto name = [](const Checkpoint& value) { return "π(" + to_short_string(value.x) + ")"; };
  const std::vector<Checkpoint> line = known.ancestry(checkpoint);
  const Checkpoint& root = line.back();
  if (line.size() == 1) return fmt::format("{} {}.", name(root), root_in_words(root));
  return fmt::format("{} was {} from {}.", name(checkpoint),
                     sieves_in_words(std::span(line).first(line.size() - 1)),
                     root.x == 0 ? "0" : name(root) + ", which " + root_in_words(root));
}

}  // namespace primeherd
