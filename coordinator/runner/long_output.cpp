#include "coordinator/runner/long_output.hpp"

#include <fmt/format.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include <cmath>

#include "common/numbers/logarithmic_integral.hpp"
#include "common/system/text.hpp"
#include "coordinator/jobs/report.hpp"
#include "coordinator/runner/estimates.hpp"

namespace primeherd {
namespace {

constexpr double kLargeBytes = 1e10;
/// About what a pipe or a solid-state disk takes.
constexpr double kBytesPerSecond = 6e8;
/// Long enough to span several rounds of sieving and printing.
constexpr Seconds kPaceSample{60};

}  // namespace

double primes_expected_in(Interval range) {
  const auto begin = std::max<long double>(static_cast<long double>(range.begin), 2);
  const auto width = static_cast<long double>(range.width());
  // The difference of two close values of li would have no digits left.
  return static_cast<double>(width < begin / 100 ? width / std::log(begin) : li(begin + width) - li(begin));
}

std::optional<double> free_bytes_beside(int descriptor) {
  struct stat file {};
  struct statvfs disk {};
  if (fstat(descriptor, &file) != 0 || !S_ISREG(file.st_mode)) return std::nullopt;
  if (fstatvfs(descriptor, &disk) != 0 || disk.f_blocks == 0) return std::nullopt;
  return static_cast<double>(disk.f_bavail) * static_cast<double>(disk.f_frsize);
}

std::string format_bytes(double bytes) { return format_magnitude(bytes) + "B"; }

Seconds OutputSize::time() const { return per_line * lines + Seconds{bytes / kBytesPerSecond}; }

bool OutputSize::is_large() const { return bytes >= kLargeBytes; }

OutputSize size_of_prime_list(Interval range, unsigned copies, unsigned other_bytes, Seconds per_line) {
  OutputSize size{.per_line = per_line};
  unsigned digits = 1;
  for (u128 least = 1; least < range.end; least *= 10, ++digits) {
    const Interval same_length{std::max(range.begin, least), std::min(range.end, 10 * least)};
    if (same_length.empty()) continue;
    const double primes = primes_expected_in(same_length);
    size.lines += primes;
    size.bytes += primes * (copies * digits + other_bytes);
  }
  return size;
}

Seconds announce_output(const Context& context, Seconds computing, const OutputSize& size) {
  const Seconds time = computing + size.time();
  if (time > kLongRun || size.is_large()) {
    context.audience.warn(
        fmt::format("Estimate: this will take about {} on this machine, or longer if its reader is slow, and "
                    "print about {}.",
                    format_duration(time), format_bytes(size.bytes)));
  }
  if (const auto room = free_bytes_beside(STDOUT_FILENO); room && *room < size.bytes) {
    context.audience.warn(fmt::format("Warning: the output needs about {}, and its disk has {} free.",
                                      format_bytes(size.bytes), format_bytes(*room)));
  }
  return time;
}

void announce_storage(const Context& context, double bytes) {
  constexpr double kWorthAWord = 1e8;
  if (bytes == 0) return;
  const Path directory = context.directory().root();
  std::error_code unknown;
  const std::filesystem::space_info disk = std::filesystem::space(directory, unknown);
  const auto room = static_cast<double>(disk.available);
  const bool fits = unknown || disk.capacity == 0 || bytes < room;
  if (fits && bytes < kWorthAWord) return;
  context.audience.warn(fmt::format(
      "Estimate: this job will store about {} in {}{}", format_bytes(bytes), directory.string(),
      fits ? "." : ", which has " + format_bytes(room) + " free. It will wait when that runs out."));
}

void PaceCheck::reached(u128 position) {
  if (is_done_) return;
  const Seconds now = steady_now();
  if (!started_) started_ = now;
  const Seconds elapsed = now - *started_;
  if (elapsed < kPaceSample || position <= range_.begin) return;
  is_done_ = true;
  const Seconds whole = elapsed / share_of(position - range_.begin, range_.width());
  const bool was_right = whole < 1.5 * estimate_ && estimate_ < 1.5 * whole;
  if (was_right || std::max(whole, estimate_) <= kLongRun) return;
  audience_.warn("Estimate: at the pace so far, the rest will take about " +
                 format_duration(whole - elapsed) + ".");
}

}  // namespace primeherd
