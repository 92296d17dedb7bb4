#include "tests/bench/load/measure.hpp"

#include <fmt/format.h>
#include <sys/wait.h>

#include <algorithm>
#include <cmath>
#include <thread>

#include "common/numbers/logarithmic_integral.hpp"
#include "common/system/console.hpp"

namespace primeherd::load {

void print_row(const std::string& what, const std::string& target, const std::string& measured) {
  console::print(fmt::format("| {} | {} | {} |\n", what, target, measured));
}

std::string in_milliseconds(Seconds time) {
  return fmt::format("{:.{}f} ms", time.count() * 1000, time < Seconds{0.01} ? 1 : 0);
}

void sleep_until(Seconds moment) { std::this_thread::sleep_for(moment - steady_now()); }

Seconds cpu_time_of(pid_t process) {
  clockid_t clock{};
  timespec time{};
  errno = clock_getcpuclockid(process, &clock);
  if (errno != 0 || clock_gettime(clock, &time) != 0) throw_errno("cannot read a process's CPU time");
  return std::chrono::seconds(time.tv_sec) + std::chrono::nanoseconds(time.tv_nsec);
}

double peak_mebibytes_of(pid_t process) {
  const std::string status = read_file("/proc/" + std::to_string(process) + "/status", 1 << 20).value();
  return std::stod(status.substr(status.find("VmHWM:") + 6)) / 1024;
}

Seconds time_command(const Site& site, const std::string& line) {
  const Seconds start = steady_now();
  const auto process = site.start(line);
  siginfo_t ending{};
  waitid(P_PID, process->id(), &ending, WEXITED | WNOWAIT);  // `wait` only polls
  const Seconds time = steady_now() - start;
  if (process->wait().status != 0) throw std::runtime_error(line + " failed: " + process->err());
  return time;
}

Seconds quantile(std::vector<Seconds> values, double part) {
  std::sort(values.begin(), values.end());
  return values.at(static_cast<std::size_t>(std::ceil(part * static_cast<double>(values.size()))) - 1);
}

Counts invented_counts(Interval interval) {
  const auto begin = static_cast<long double>(interval.begin);
  const auto width = static_cast<long double>(interval.width());
  // The difference of two values of li would drown a narrow interval in rounding.
  const long double primes =
      width < begin * 1e-6L ? width / std::log(begin + width / 2) : li(begin + width) - li(begin);
  Counts counts;
  counts.tally.classes.fill(static_cast<u128>(primes / kClassCount));
  counts.tally.twins = static_cast<u128>(primes / 32);
  counts.tally.lambda = implied_lambda(interval, counts.tally).value();
  return counts;
}

}  // namespace primeherd::load
