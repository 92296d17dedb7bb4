#include "coordinator/runner/job_index.hpp"

#include "common/tasks/encoding.hpp"
#include "coordinator/jobs/registry/job_kinds.hpp"

namespace primeherd {
namespace {

std::string without_options(const std::string& question) { return question.substr(0, question.find(" --")); }

}  // namespace

void JobIndex::add(const Job& job) {
  if (job.is_over()) return;
  try {
    by_question_.emplace(without_options(make_job_kind(job)->question()), job.id);
  } catch (const Malformed&) {
    return;  // a job that this version cannot read asks nothing that it can ask
  }
}

std::vector<Job> JobIndex::unfinished_asking(const Store& store, const std::string& question) {
  if (!next_id_) {
    next_id_ = static_cast<std::uint32_t>(store.last_job_below(kFirstSubjob).value_or(JobId{0})) + 1;
    for (const JobId id : store.unfinished_jobs()) {
      if (id < JobId{*next_id_}) add(store.job(id).value());
    }
  }
  // Ids are given out in order, to this command's jobs and to those of others.
  for (; const auto job = store.job(JobId{*next_id_}); ++*next_id_) add(*job);

  std::vector<Job> jobs;
  for (auto [entry, end] = by_question_.equal_range(without_options(question)); entry != end; ++entry) {
    if (Job job = store.job(entry->second).value(); !job.is_over()) jobs.push_back(std::move(job));
  }
  return jobs;
}

}  // namespace primeherd
