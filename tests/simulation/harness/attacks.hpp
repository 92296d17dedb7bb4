#pragma once
// Known ways to cheat, each tried on one job of 200 tasks that a cheat shares with three honest volunteers.

#include "tests/simulation/harness/world.hpp"

namespace primeherd::simulation {

struct Attack {
  std::string name;
  /// Returns the lie of one run; the argument is the index of a result that comes after probation.
  std::function<Lie(unsigned)> lie_from;
  /// An audit of the job's two ends is sure to show it.
  bool changes_total = true;
  /// How many invites tell the same lie.
  unsigned accomplices = 1;
};

const std::vector<Attack>& attacks();

enum class Defence { audited, too_expensive_to_audit, full };

struct Trial {
  bool answer_is_right = false;
  /// Classes and twins too.
  bool all_is_right = false;
  /// Whether any of the cheats' lies was taken in, and whether all that told one are suspended.
  bool has_lied = false;
  bool is_caught = false;
  bool blames_the_innocent = false;
};

/// `full` is --verify full where audits are too expensive.
Trial try_attack(const Attack& attack, Defence defence, std::uint64_t seed, bool over_the_wire);

}  // namespace primeherd::simulation
