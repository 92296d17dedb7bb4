#include "coordinator/checkpoints/checkpoints.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "coordinator/checkpoints/value_checks.hpp"

namespace primeherd {
namespace {

std::vector<Checkpoint>::const_iterator first_built_in_from(u128 x) {
  const auto& list = built_in_checkpoints();
  return std::partition_point(list.begin(), list.end(), [x](const Checkpoint& entry) { return entry.x < x; });
}

}  // namespace

std::vector<Checkpoint> Checkpoints::from(u128 x, std::size_t limit) const {
  const std::vector<Checkpoint> stored =
      records_ != nullptr ? records_->checkpoints_from(x, limit) : std::vector<Checkpoint>();
  std::vector<Checkpoint> merged;
  auto own = stored.begin();
  auto cited = first_built_in_from(x);
  const auto cited_end = built_in_checkpoints().end();
  while (merged.size() < limit && (own != stored.end() || cited != cited_end)) {
    const bool cited_first = own == stored.end() || (cited != cited_end && cited->x <= own->x);
    merged.push_back(cited_first ? *cited++ : *own++);
    if (own != stored.end() && own->x == merged.back().x) ++own;
  }
  return merged;
}

std::optional<Checkpoint> Checkpoints::find(u128 x) const {
  const std::vector<Checkpoint> next = from(x, 1);
  return !next.empty() && next[0].x == x ? std::optional(next[0]) : std::nullopt;
}

std::optional<Checkpoint> Checkpoints::usable_at(u128 x) const {
  const auto checkpoint = find(x);
  return checkpoint && checkpoint->is_usable() ? checkpoint : std::nullopt;
}

Checkpoint Checkpoints::at_or_below(u128 x) const {
  const Checkpoint& cited = *std::prev(first_built_in_from(x + 1));
  const auto stored = records_ != nullptr ? records_->checkpoint_at_or_below(x) : std::nullopt;
  return stored && stored->x > cited.x ? *stored : cited;
}

std::optional<Checkpoint> Checkpoints::at_or_above(u128 x) const {
  for (auto next = from(x, 1); !next.empty(); next = from(next[0].x + 1, 1)) {
    if (next[0].is_usable()) return next[0];
  }
  return std::nullopt;
}

std::vector<Checkpoint> Checkpoints::ancestry(const Checkpoint& checkpoint) const {
  std::vector<Checkpoint> line{checkpoint};
  // A solid value rests on a count, whatever base the job that left it started from.
  while (line.back().base && !line.back().solid) {
    const auto base = usable_at(*line.back().base);
    const auto is_base = [&base](const Checkpoint& link) { return link.x == base->x; };
    if (!base || std::any_of(line.begin(), line.end(), is_base)) break;
    line.push_back(*base);
  }
  return line;
}

std::string to_string(Checkpoint::Standing standing) {
  return std::array{"confirmed", "claimed", "disputed"}.at(static_cast<std::size_t>(standing));
}

std::string provenance(const Checkpoint& checkpoint) {
  switch (checkpoint.origin) {
    case Checkpoint::Origin::built_in: return "built in, " + checkpoint.source;
    case Checkpoint::Origin::added: return "added by hand";
    case Checkpoint::Origin::imported: return "imported from " + checkpoint.source;
    case Checkpoint::Origin::computed:
      // Format version 1 named no method, since it had only the one.
      if (checkpoint.source.empty()) return "computed by libprimecount";
      return "computed " + bare_source(checkpoint) +
             (checkpoint.job ? " by job " + to_string(*checkpoint.job) : "");
    case Checkpoint::Origin::derived: break;
  }
  return "derived by " + (checkpoint.job ? "job " + to_string(*checkpoint.job) : "a short sieve") +
         (checkpoint.base ? " from π(" + to_short_string(*checkpoint.base) + ")" : "");
}

std::string to_string(const Checkpoint& checkpoint) {
  const bool confirmed = checkpoint.standing == Checkpoint::Standing::confirmed;
  return fmt::format("π({}) = {} ({}{})", to_short_string(checkpoint.x), to_string(checkpoint.pi),
                     confirmed ? "" : to_string(checkpoint.standing) + ", ", provenance(checkpoint));
}

}  // namespace primeherd
