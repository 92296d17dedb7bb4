#include "coordinator/jobs/report.hpp"

#include <algorithm>

#include "common/system/text.hpp"
#include "coordinator/checkpoints/value_checks.hpp"

namespace primeherd {
namespace {

constexpr double kAlmostAll = 0.999999999;

}  // namespace

double share_of(u128 part, u128 whole) {
  return part == whole ? 1 : std::min(static_cast<double>(part) / static_cast<double>(whole), kAlmostAll);
}

Checks checks_of(const Job& job, const std::vector<double>& lane_weights) {
  const auto share = [&](const auto& width_in) {
    double part = 0;
    double whole = 0;
    bool is_all = true;
    for (std::size_t index = 0; index < job.lanes.size(); ++index) {
      const Lane& lane = job.lanes[index];
      if (lane.range.empty()) continue;
      const double weight = std::max(lane_weights[index], 1e-9);
      part += weight * share_of(width_in(lane), lane.range.width());
      whole += weight;
      is_all &= width_in(lane) == lane.range.width();
    }
    if (whole == 0) return 0.0;
    return is_all ? 1 : std::min(part / whole, kAlmostAll);
  };
  return {.verified = share([](const Lane& lane) { return lane.replicated + lane.trusted; }),
          .replicated = share([](const Lane& lane) { return lane.replicated; }),
          .trusted = share([](const Lane& lane) { return lane.trusted; }),
          .unreplicated = share([](const Lane& lane) { return lane.unreplicated; }),
          .is_local = job.local && job.reused == 0};
}

std::string authorship_in_words(const Checks& checks) {
  const std::array<std::pair<double, const char*>, 3> all{{
      {checks.replicated, "twice"},
      {checks.trusted, checks.is_local ? "once on this machine" : "once by trusted machines"},
      {checks.unreplicated, "once by untrusted volunteers"},
  }};
  std::vector<std::string> parts;
  for (const auto& [share, how] : all) {
    if (share == 0) continue;
    parts.push_back((share < 1 ? format_share(share) + " " : "") + (parts.empty() ? "computed " : "") + how);
  }
  std::string text;
  for (std::size_t i = 0; i < parts.size(); ++i) {
    if (i > 0) text += i + 1 < parts.size() ? ", " : " and ";
    text += parts[i];
  }
  return text;
}

std::string audit_basis(std::uint32_t checkpoints, std::uint32_t points) {
  std::string text = checkpoints > 0 ? counted(checkpoints, "checkpoint") : "";
  if (points > 0) text += (text.empty() ? "" : " and ") + counted(points, "combinatorial count");
  return text.empty() ? "π(1) = 0" : text;
}

void JobReport::add_checks_of_start(const Checkpoints& known) {
  const std::string sentence = checkpoint ? ancestry_in_words(known, *checkpoint) : "";
  if (!sentence.empty()) summary += " " + sentence;
}

}  // namespace primeherd
