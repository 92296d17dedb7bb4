#include "coordinator/monitor/screen/workers_text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "common/system/text.hpp"

namespace primeherd::screen {
namespace {

Line standing_of(const std::string& standing) {
  if (standing == "suspended" || standing == "banned") return Line(standing, Style::bad);
  return Line(standing, standing == "new" ? Style::normal : Style::good);
}

/// The largest unit alone: "3 min ago".
std::string ago(double seconds) {
  if (seconds < 60) return fmt::format("{} s ago", static_cast<long>(seconds));
  if (seconds < 3600) return fmt::format("{} min ago", static_cast<long>(seconds / 60));
  if (seconds < 86400) return fmt::format("{} h ago", static_cast<long>(seconds / 3600));
  return fmt::format("{} d ago", static_cast<long>(seconds / 86400));
}

Line summary_of(const view::Workers& workers) {
  std::size_t machines = 0;
  std::size_t connected = 0;
  std::uint64_t threads = 0;
  for (const view::Worker& worker : workers.workers()) {
    if (worker.is_coordinator()) continue;
    ++machines;
    if (!worker.connected()) continue;
    ++connected;
    threads += worker.threads();
  }
  Line line;
  if (!workers.coordinator_up()) line.add("The coordinator is ").add("down", Style::warning).add(". ");
  if (machines == 0) return line.add("No worker has connected yet.");
  line.add(fmt::format("{} of {} connected", connected, counted(machines, "machine")));
  return line.add(connected > 0 ? ", with " + counted(threads, "thread") + "." : ".");
}

Lines row_of(const view::Worker& worker) {
  const Style style = worker.connected() ? Style::normal : Style::faint;
  const double speed = worker.integers_per_second();
  return {Line(worker.volunteer(), style),
          Line(worker.host(), style),
          Line(std::to_string(worker.threads()), style),
          Line(worker.vector_target().empty() ? "-" : worker.vector_target(), style),
          Line(speed > 0 ? format_magnitude(speed) + "/s" : "-", style),
          worker.connected() ? Line("now", Style::good) : Line(ago(worker.last_seen_seconds()), style),
          Line(format_share(worker.share()), style),
          standing_of(worker.standing())};
}

std::vector<Lines> machine_rows(const view::Workers& workers, std::size_t limit) {
  std::vector<const view::Worker*> order(workers.workers().pointer_begin(), workers.workers().pointer_end());
  const auto rank = [](const view::Worker* worker) {
    return std::tuple(worker->standing() == "suspended", worker->connected(), worker->share());
  };
  std::stable_sort(order.begin(), order.end(), [&](auto* a, auto* b) { return rank(a) > rank(b); });
  order.resize(std::min(limit, order.size()));
  std::vector<Lines> rows;
  rows.reserve(order.size());
  for (const view::Worker* worker : order) rows.push_back(row_of(*worker));
  return rows;
}

std::vector<const view::Volunteer*> unused_invites(const view::Workers& workers) {
  std::set<std::string_view> seen;
  for (const view::Worker& worker : workers.workers()) seen.insert(worker.volunteer());
  std::vector<const view::Volunteer*> unused;
  for (const view::Volunteer& volunteer : workers.volunteers()) {
    if (!seen.contains(volunteer.name())) unused.push_back(&volunteer);
  }
  return unused;
}

}  // namespace

Lines workers_text(const view::Workers& workers, std::size_t width, std::size_t limit) {
  Lines lines{summary_of(workers)};
  if (workers.volunteers().empty())
    return lines += {Line("Nobody is invited; `primeherd invite NAME` prints a token.")};

  std::vector<Lines> rows = machine_rows(workers, limit);
  const auto unused = unused_invites(workers);
  for (std::size_t i = 0; i < std::min(limit, unused.size()); ++i) {
    const Line none("-", Style::faint);
    rows.push_back({Line(unused[i]->name(), Style::faint), none, none, none, none,
                    Line("never", Style::faint), none, standing_of(unused[i]->standing())});
  }
  const std::size_t left_out = workers.workers_size() + unused.size() - rows.size();
  lines.emplace_back();
  lines += table({{"VOLUNTEER", Column::name},
                  {"HOST", Column::name},
                  {"THREADS", Column::number},
                  {"VECTOR", Column::name},
                  {"SPEED", Column::number},
                  {"SEEN", Column::number},
                  {"SHARE", Column::number},
                  {"STANDING"}},
                 std::move(rows), width);
  if (left_out > 0) lines.emplace_back(fmt::format("and {} more; --all lists them", left_out), Style::faint);
  const auto is_suspended = [](const view::Worker& worker) { return worker.standing() == "suspended"; };
  if (std::any_of(workers.workers().begin(), workers.workers().end(), is_suspended)) {
    lines.emplace_back();
    lines +=
        wrapped(Line("! ", Style::bad),
                "Suspension follows a wrong result. Once the cause is mended, run `primeherd unban NAME`.",
                Style::warning, width);
  }
  return lines;
}

}  // namespace primeherd::screen
