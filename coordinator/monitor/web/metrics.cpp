#include "coordinator/monitor/web/metrics.hpp"

#include <fmt/format.h>

#include "common/system/text.hpp"
#include "coordinator/status/job_order.hpp"

namespace primeherd {
namespace {

constexpr std::size_t kEndedJobs = 10;
constexpr int kVolunteers = 100;

std::string label(std::string_view name, std::string_view value) {
  std::string text = std::string(name) + "=\"";
  for (const char letter : plain_text(value)) {
    if (letter == '\\' || letter == '"') text += '\\';
    text += letter;
  }
  return text + '"';
}

/// Samples belong to the family that was begun last.
class Exposition {
 public:
  Exposition& family(std::string_view name, std::string_view help) {
    name_ = "primeherd_" + std::string(name);
    text_ += fmt::format("# HELP {0} {1}\n# TYPE {0} {2}\n", name_, help,
                         name.ends_with("_total") ? "counter" : "gauge");
    return *this;
  }

  void sample(double value, const std::string& labels = "") {
    text_ += fmt::format("{}{} {}\n", name_, labels.empty() ? "" : "{" + labels + "}", value);
  }

  [[nodiscard]] const std::string& text() const { return text_; }

 private:
  std::string name_;
  std::string text_;
};

void add_herd(const view::Status& status, const view::Workers& workers, Exposition& out) {
  out.family("can_commit", "1 if the database takes writes, 0 if not.")
      .sample(status.has_storage_error() ? 0 : 1);
  out.family("workers", "Worker processes that are connected and in good standing.").sample(status.workers());
  out.family("threads", "Threads of those workers.").sample(status.threads());
  out.family("machines", "Machines that have ever connected.").sample(workers.workers_size());
  out.family("suspended", "Volunteers and machines suspended for a wrong result.")
      .sample(status.suspended_size());
  out.family("unfinished_jobs", "Jobs that are running or paused.")
      .sample(static_cast<double>(unfinished_jobs(status).size()));
  out.family("volunteers", "Invites, by standing.");
  for (const char* standing : {"new", "proven", "trusted", "suspended", "banned"}) {
    const auto has_it = [standing](const view::Volunteer& one) { return one.standing() == standing; };
    const auto count = std::count_if(workers.volunteers().begin(), workers.volunteers().end(), has_it);
    out.sample(static_cast<double>(count), label("standing", standing));
  }
}

void add_jobs(const view::Status& status, Exposition& out) {
  JobList jobs = ended_jobs(status);
  jobs.resize(std::min(jobs.size(), kEndedJobs));
  for (const view::Job* job : unfinished_jobs(status)) jobs.push_back(job);
  using Job = const view::Job&;
  // Prometheus keeps the label `job` for itself.
  const auto id_of = [](Job job) { return label("job_id", std::to_string(job.id())); };
  const auto for_all = [&](std::string_view name, std::string_view help, double (*value_of)(Job)) {
    out.family(name, help);
    for (const view::Job* job : jobs) out.sample(value_of(*job), id_of(*job));
  };

  out.family("job_info", "Always 1; the labels give the question and the state.");
  for (const view::Job* job : jobs)
    out.sample(1,
               id_of(*job) + "," + label("question", job->question()) + "," + label("state", job->state()));
  out.family("job_stalled", "1 while a job is not moving; the label gives the reason.");
  for (const view::Job* job : jobs) {
    if (job->has_stall()) out.sample(1, id_of(*job) + "," + label("reason", job->stall()));
  }
  out.family("job_remaining_seconds", "Estimated time left, while a job is moving.");
  for (const view::Job* job : jobs) {
    if (job->has_seconds_left()) out.sample(job->seconds_left(), id_of(*job));
  }
  for_all("job_progress_ratio", "Part of the work that is done.", [](Job job) { return job.fraction(); });
  for_all("job_verified_ratio", "Part of the range that is audited, replicated or trusted.",
          [](Job job) { return job.checked().verified_share(); });
  for_all("job_audited_ratio", "Part of the range that agrees with known values of pi.",
          [](Job job) { return job.checked().audited_share(); });
  for_all("job_integers_per_second", "Recent speed.", [](Job job) { return job.integers_per_second(); });
  for_all("job_tasks_done", "Tasks that are settled.", [](Job job) { return job.tasks_done(); });
  for_all("job_tasks_in_flight", "Tasks that are being computed.",
          [](Job job) -> double { return job.workers(); });
  for_all("job_tasks_queued", "Tasks that are cut and wait for a worker.",
          [](Job job) -> double { return job.tasks_queued(); });
  for_all("job_retries_total", "Times that a task had to be handed out again.",
          [](Job job) { return job.retries(); });
}

void add_volunteers(const view::Workers& workers, Exposition& out) {
  using Volunteer = const view::Volunteer&;
  const auto for_busiest = [&](std::string_view name, std::string_view help, double (*value_of)(Volunteer)) {
    out.family(name, help);
    for (int i = 0; i < std::min(workers.volunteers_size(), kVolunteers); ++i)
      out.sample(value_of(workers.volunteers(i)), label("volunteer", workers.volunteers(i).name()));
  };
  for_busiest("volunteer_workers", "Connected workers.",
              [](Volunteer one) -> double { return one.workers(); });
  for_busiest("volunteer_tasks", "Results given.", [](Volunteer one) { return one.tasks(); });
  for_busiest("volunteer_work_ratio", "Part of all the work done.",
              [](Volunteer one) { return one.share(); });
}

}  // namespace

std::string metrics_text(const view::Status& status, const view::Workers& workers) {
  Exposition out;
  add_herd(status, workers, out);
  add_jobs(status, out);
  add_volunteers(workers, out);
  return out.text();
}

}  // namespace primeherd
