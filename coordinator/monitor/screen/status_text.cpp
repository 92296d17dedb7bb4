#include "coordinator/monitor/screen/status_text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "common/numbers/integer.hpp"
#include "common/system/console.hpp"
#include "common/system/text.hpp"
#include "coordinator/jobs/report.hpp"
#include "coordinator/status/job_order.hpp"

namespace primeherd::screen {
namespace {

/// Even where nothing limits it, an overview has to be taken in at a glance.
constexpr std::size_t kLongestOverview = 48;
constexpr std::size_t kEndedJobsShown = 5;
constexpr std::size_t kTasksShown = 20;
constexpr int kSuspendedShown = 3;
constexpr double kNoticeableShare = 0.005;

std::size_t left_of(std::size_t room, std::size_t used) { return room - std::min(room, used); }

std::string short_number(const std::string& digits) {
  return to_short_string(from_decimal(digits).value_or(0));
}

/// Of the integers from `first` to `last`.
double width_of(const std::string& first, const std::string& last) {
  return static_cast<double>(from_decimal(last).value_or(0) + 1 - from_decimal(first).value_or(0));
}

std::string amount(double integers) { return std::string(trim(format_magnitude(integers))); }

Lines coordinator_text(const view::Status& status, std::size_t width) {
  Lines lines;
  if (status.coordinator_up()) {
    lines.push_back(
        Line("The coordinator is ")
            .add("up", Style::good)
            .add(fmt::format(" at {}, with {}", status.listen(), counted(status.workers(), "worker")))
            .add(status.workers() > 0 ? " and " + counted(status.threads(), "thread") + "." : "."));
  } else {
    const auto waits = [](const view::Job& job) { return job.stall() == "coordinator-down"; };
    const bool is_missed =
        status.jobs().empty() || std::any_of(status.jobs().begin(), status.jobs().end(), waits);
    lines.push_back(Line("The coordinator is ")
                        .add("down", is_missed ? Style::warning : Style::normal)
                        .add(is_missed ? "." : ". No job below waits for it."));
  }
  const Line alarm("! ", Style::bad);
  if (status.has_storage_error())
    lines += wrapped(alarm, "Nothing can be stored: " + status.storage_error(), Style::bad, width);
  if (const int count = status.suspended_size(); count > 0) {
    std::string names;
    for (int i = 0; i < std::min(count, kSuspendedShown); ++i)
      names += (i > 0 ? ", " : "") + status.suspended(i);
    if (count > kSuspendedShown) names += fmt::format(" and {} more", count - kSuspendedShown);
    lines += wrapped(alarm, "Suspended for a wrong result: " + names + ". See `primeherd workers`.",
                     Style::warning, width);
  }
  return lines;
}

/// Checks end by themselves; any other stall waits for a person.
bool is_being_checked(const view::Job& job) {
  return job.stall() == "auditing" || job.stall() == "repeating";
}

Style style_of(const view::Job& job) {
  if (job.stall() == "failed" || job.stall() == "cannot-store") return Style::bad;
  if (is_being_checked(job)) return Style::busy;
  if (job.has_stall()) return Style::warning;
  return job.state() == "cancelled" ? Style::faint : Style::good;
}

Line state_of(const view::Job& job) {
  if (job.state() != "running" || !job.has_stall()) return Line(job.state(), style_of(job));
  if (job.stall() == "slow-repeats" || job.stall() == "unsuited-workers")
    return Line("held back", style_of(job));
  return Line(is_being_checked(job) ? "checking" : "stalled", style_of(job));
}

Line title_of(const view::Job& job) {
  const std::string name = job.has_name() ? " (" + job.name() + ")" : "";
  return Line(fmt::format("Job {}{}  {}  ", job.id(), name, job.question()), Style::strong)
      .add(state_of(job));
}

std::string ending_of(double seconds_left, std::time_t now) {
  constexpr double kDay = 86400;
  if (seconds_left < 60 || seconds_left > 700 * kDay) return "";
  const std::time_t end = now + static_cast<std::time_t>(seconds_left);
  const bool is_today = clock_text(end, "%F") == clock_text(now, "%F");
  return ", ends " + clock_text(end, is_today ? "%H:%M" : seconds_left < 6 * kDay ? "%a %H:%M" : "%F");
}

Line progress_of(const view::Job& job, std::size_t width, std::time_t now) {
  Line line("  ");
  if (width >= 60) line.add(console::bar(job.fraction(), width >= 80 ? 20 : 8) + " ", style_of(job));
  line.add(format_share(job.fraction()), Style::strong);
  if (job.has_seconds_left()) {
    if (job.integers_per_second() > 0) line.add("  " + format_magnitude(job.integers_per_second()) + "/s");
    line.add("  ").add(format_duration(Seconds{job.seconds_left()}) + " left", Style::strong);
    const std::string ending = ending_of(job.seconds_left(), now);
    if (line.columns() + ending.size() <= width) line.add(ending);
  } else if (job.state() == "running" && !job.has_stall()) {
    line.add(job.workers() > 0 ? "  measuring its speed" : "  waiting for a free worker", Style::faint);
  }
  return line;
}

std::string verified_of(const view::Job& job) {
  const view::Checking& checked = job.checked();
  const bool rests_on_trust =
      checked.trusted_share() > 0 && checked.audited_share() < checked.verified_share();
  return format_share(checked.verified_share()) + (rests_on_trust ? " verified or trusted" : " verified");
}

/// "D 35%; B 100%", of the lanes that take a noticeable time.
std::string lanes_in_brief(const view::Job& job) {
  std::string text;
  for (const view::Lane& lane : job.lanes()) {
    if (lane.share() < kNoticeableShare) continue;
    text += fmt::format("{}{} {}", text.empty() ? "" : "; ", lane.title(), format_share(lane.fraction()));
  }
  return text;
}

std::string times_of(const view::Job& job) {
  std::string text =
      job.run_seconds() > 0 ? "Has run for " + format_duration(Seconds{job.run_seconds()}) : "";
  if (!job.has_stalled_seconds()) return text;
  return text + (text.empty() ? "S" : "; s") + "talled for " +
         format_duration(Seconds{job.stalled_seconds()});
}

/// `alone` is for the job's own view, which lists its lanes at length.
Lines card_of(const view::Job& job, std::size_t width, std::time_t now, bool alone) {
  Lines lines{title_of(job), progress_of(job, width, now)};
  if (job.workers() > 0) lines[0].add(" on " + counted(job.workers(), "worker"));
  if (job.priority() > 1 && !has_ended(job)) lines[0].add(fmt::format(", priority {}", job.priority()));
  if (const std::string times = times_of(job); !times.empty())
    lines += wrapped(Line("  "), times, Style::normal, width);
  if (job.lanes_size() > 1 && !alone) lines += wrapped(Line("  "), lanes_in_brief(job), Style::normal, width);
  std::string findings = verified_of(job);
  const bool has_no_answer = has_ended(job) && job.state() != "done";
  // Under a job that was given up, a value of π would be taken for its answer.
  const bool shows_pi = job.has_settled_pi() && !has_no_answer;
  if (shows_pi) {
    findings = fmt::format("{}π({}) = {}, {}", job.state() == "done" ? "" : "So far ",
                           short_number(job.settled_x()), job.settled_pi(), findings);
  }
  if (shows_pi && job.rests_on_claim()) findings += "; π rests on a claimed checkpoint";
  lines += wrapped(Line("  "), findings, Style::normal, width);
  if (job.has_answer()) lines.push_back(Line("  Answer: ").add(job.answer(), Style::strong));
  if (has_no_answer) lines.emplace_back("  No answer.");
  if (job.has_notice()) lines += wrapped(Line("  ! ", Style::bad), job.notice(), Style::warning, width);
  if (!job.has_stall()) return lines;
  lines += wrapped(Line("  Why:   ", style_of(job)), job.why(), style_of(job), width);
  lines += wrapped(Line("  To do: ", style_of(job)), job.advice(), Style::normal, width);
  return lines;
}

Line brief_of(const view::Job& job) {
  Line line = title_of(job);
  if (job.state() == "done") {
    if (job.has_answer()) line.add("  " + job.answer(), Style::strong);
    line.add("  " + verified_of(job) + (job.checked().double_checked() ? ", double-checked" : ""));
    return line.add(job.rests_on_claim() ? ", π from a claim" : "", Style::warning);
  }
  line.add(" at " + format_share(job.fraction()));
  if (job.has_seconds_left()) line.add(", " + format_duration(Seconds{job.seconds_left()}) + " left");
  if (job.has_stall() && job.why() != job.state()) line.add(": " + job.why(), style_of(job));
  return line;
}

/// A card for as many as leave a line for each of the others, and always for the first.
Lines unfinished_text(const JobList& jobs, Room room, std::time_t now) {
  Lines lines;
  std::size_t shown = 0;
  for (; shown < jobs.size(); ++shown) {
    const Lines card = card_of(*jobs[shown], room.columns, now, false);
    const std::size_t others = jobs.size() - shown - 1;
    if (shown > 0 && lines.size() + 1 + card.size() + (others > 0 ? others + 1 : 0) > room.rows) break;
    lines.emplace_back();
    lines += card;
  }
  if (shown < jobs.size()) {
    lines.emplace_back();
    // Even the first card gives way to a line that says that there are others.
    if (room.rows > 2 && lines.size() >= room.rows) lines.resize(room.rows - 1);
  }
  for (; shown < jobs.size(); ++shown) {
    if (const std::size_t rest = jobs.size() - shown; rest > 1 && lines.size() + 2 > room.rows) {
      lines.emplace_back(fmt::format("and {} more unfinished; `primeherd jobs` lists all", rest),
                         Style::faint);
      break;
    }
    lines.push_back(brief_of(*jobs[shown]));
  }
  return lines;
}

Lines ended_text(const JobList& jobs, std::size_t rows) {
  const bool all_fit = jobs.size() <= kEndedJobsShown && jobs.size() < rows;
  const std::size_t shown = all_fit ? jobs.size() : std::min(kEndedJobsShown, left_of(rows, 2));
  if (shown == 0) return {};
  Lines lines{Line()};
  for (std::size_t i = 0; i < shown; ++i) lines.push_back(brief_of(*jobs[i]));
  if (!all_fit) lines.emplace_back("`primeherd jobs` lists all.", Style::faint);
  return lines;
}

std::string audits_of(const view::Job& job) {
  const view::Checking& checked = job.checked();
  std::string text = "none so far";
  if (checked.audited_share() > 0)
    text = format_share(checked.audited_share()) + " agrees with " +
           audit_basis(checked.audit_checkpoints(), checked.audit_points());
  return job.audits_pending() > 0 ? fmt::format("{}; {} under way", text, job.audits_pending()) : text;
}

Lines accounts_of(const view::Job& job, std::size_t width) {
  const view::Checking& checked = job.checked();
  Lines lines;
  const auto add = [&](std::string_view label, const std::string& text) {
    lines += wrapped(Line(fmt::format("  {:7}", label), Style::faint), text, Style::normal, width);
  };
  if (!job.first().empty()) {
    const double integers = width_of(job.first(), job.last());
    add("Range", fmt::format("{} to {}; {} of {} sieved", short_number(job.first()), short_number(job.last()),
                             amount(std::floor(job.fraction() * integers)), amount(integers)));
  }
  add("Tasks", fmt::format("{:.0f} done, {} in flight, {} queued, {:.0f} {}", job.tasks_done(), job.workers(),
                           job.tasks_queued(), job.retries(), job.retries() == 1 ? "retry" : "retries"));
  add("Checks", fmt::format("{} computed twice, {} once and trusted, {} once and untrusted",
                            format_share(checked.replicated_share()), format_share(checked.trusted_share()),
                            format_share(checked.unreplicated_share())));
  if (job.lanes().empty()) add("Audits", audits_of(job));
  return lines;
}

Lines lanes_text(const view::Job& job, std::size_t width) {
  if (job.lanes_size() < 2) return {};
  std::vector<Lines> rows;
  for (const view::Lane& lane : job.lanes()) {
    rows.push_back({Line(lane.title()), Line(format_share(lane.share())), Line(format_share(lane.fraction())),
                    Line(std::to_string(lane.workers()))});
  }
  Lines lines{Line()};
  return lines += table({{"PART"},
                         {"OF THE WORK", Column::number},
                         {"DONE", Column::number},
                         {"WORKERS", Column::number}},
                        std::move(rows), width);
}

Lines tasks_text(const view::Job& job, Room room) {
  const std::size_t all = std::max<std::size_t>(job.workers(), job.in_flight_size());
  std::size_t shown = std::min({kTasksShown, left_of(room.rows, 2), std::size_t(job.in_flight_size())});
  if (shown < all) shown = std::min(shown, left_of(room.rows, 3));
  if (shown == 0) return {};
  std::vector<Lines> rows;
  for (std::size_t i = 0; i < shown; ++i) {
    const view::TaskInFlight& task = job.in_flight(static_cast<int>(i));
    rows.push_back({Line((task.has_lane() ? task.lane() + " at " : "") + task.first()),
                    Line(amount(width_of(task.first(), task.last()))), Line(format_share(task.fraction())),
                    Line(format_duration(Seconds{task.seconds()})), Line(task.volunteer()), Line(task.host()),
                    Line(task.repeat() ? "repeat" : "", Style::busy)});
  }
  Lines lines{Line()};
  lines += table({{"IN FLIGHT FROM"},
                  {"SIZE", Column::number},
                  {"DONE", Column::number},
                  {"TIME", Column::number},
                  {"VOLUNTEER", Column::name},
                  {"HOST", Column::name},
                  {""}},
                 std::move(rows), room.columns);
  if (shown < all) lines.emplace_back(fmt::format("and {} more", all - shown), Style::faint);
  return lines;
}

std::string local_time_of(const view::Event& event) {
  std::tm utc{};
  if (strptime(event.time().c_str(), "%FT%TZ", &utc) == nullptr) return event.time();
  return clock_text(timegm(&utc), "%b %d %T");
}

/// The newest that fit, oldest first.
Lines events_text(const view::Job& job, Room room) {
  Lines newest;
  for (auto event = job.events().rbegin(); event != job.events().rend(); ++event) {
    Lines more =
        wrapped(Line(local_time_of(*event) + "  ", Style::faint), event->text(), Style::normal, room.columns);
    if (more.size() + newest.size() + 2 > room.rows) break;
    newest = more += newest;
  }
  if (newest.empty()) return {};
  Lines lines{Line(), Line("RECENT EVENTS", Style::faint)};
  return lines += newest;
}

}  // namespace

Lines overview_text(const view::Status& status, Room room, std::time_t now) {
  const std::size_t rows = room.rows == kUnlimited ? kLongestOverview : room.rows;
  Lines lines = coordinator_text(status, room.columns);
  if (status.jobs().empty())
    lines +=
        wrapped(Line(), "There are no jobs; `primeherd submit` queues one.", Style::normal, room.columns);
  lines += unfinished_text(unfinished_jobs(status), {room.columns, left_of(rows, lines.size())}, now);
  return lines += ended_text(ended_jobs(status), left_of(rows, lines.size()));
}

Lines job_text(const view::Status& status, Room room, std::time_t now) {
  const view::Job& job = status.jobs(0);
  Lines lines = coordinator_text(status, room.columns);
  lines.emplace_back();
  lines += card_of(job, room.columns, now, true);
  lines += accounts_of(job, room.columns);
  lines += lanes_text(job, room.columns);
  const std::size_t rest = left_of(room.rows, lines.size());
  lines += tasks_text(job, {room.columns, rest - events_text(job, {room.columns, rest / 2}).size()});
  return lines += events_text(job, {room.columns, left_of(room.rows, lines.size())});
}

std::string clock_text(std::time_t time, const char* format) {
  std::tm local{};
  std::array<char, 64> text{};
  std::strftime(text.data(), text.size(), format, localtime_r(&time, &local));
  return text.data();
}

}  // namespace primeherd::screen
