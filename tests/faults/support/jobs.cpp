#include "tests/faults/support/jobs.hpp"

#include <fmt/format.h>

#include <csignal>
#include <primecount.hpp>

namespace primeherd::testing {
namespace {

/// The next checkpoint is 2^41, about 1e12 further.
constexpr std::int64_t kOrigin = 1'200'000'000'000;

}  // namespace

std::string Count::question() const {
  return fmt::format("count {} {} --task-size {}", kOrigin + 1, kOrigin + tasks * task_size, task_size);
}

std::string Count::answer() const {
  primecount::set_num_threads(1);
  return std::to_string(primecount::pi(kOrigin + tasks * task_size) - primecount::pi(kOrigin));
}

std::string submit_unchecked(const Site& site, const Count& count) {
  return site.answer("submit " + count.question() + " --verify none");
}

bool is_under_way(const Site& site, const std::string& job) {
  return eventually([&] { return site.job(job).in_flight_size() > 0; });
}

Words computed_by(const Process& worker) {
  Words intervals;
  for (const std::string& line : split(worker.err(), '\n')) {
    const std::size_t start = line.find("primes in [");
    const std::size_t end = line.find(']');
    if (start < end && end != std::string::npos) intervals.push_back(line.substr(start, end - start + 1));
  }
  return intervals;
}

bool computes_more(const Process& worker, std::size_t tasks) {
  const std::size_t goal = computed_by(worker).size() + tasks;
  return eventually([&] { return computed_by(worker).size() >= goal; });
}

std::vector<Path> spooled_in(const Site& site, const std::string& home) {
  std::vector<Path> files;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(site.scratch / home)) {
    if (entry.path().extension() == ".result") files.push_back(entry);
  }
  return files;
}

void crash(Process& process) {
  process.signal(SIGKILL);
  const Finished finished = process.wait();
  if (finished.status != 128 + SIGKILL) throw std::runtime_error("it had already ended: " + finished.err);
}

}  // namespace primeherd::testing
