#pragma once
// What all rows need.

#include "common/tasks/sieve/sieve_task.hpp"
#include "tests/support/site.hpp"

namespace primeherd::load {

using testing::Process;
using testing::Site;

void print_row(const std::string& what, const std::string& target, const std::string& measured);
std::string in_milliseconds(Seconds time);

void sleep_until(Seconds moment);

/// User and system time so far, of all its threads.
Seconds cpu_time_of(pid_t process);
double peak_mebibytes_of(pid_t process);

/// From before its start to its exit. Throws if it fails.
Seconds time_command(const Site& site, const std::string& line);

/// The value that this part of the values does not exceed.
Seconds quantile(std::vector<Seconds> values, double part);

/// Counts that pass every check at receipt, without sieving. The interval is high and wide.
Counts invented_counts(Interval interval);

}  // namespace primeherd::load
