#pragma once
// Tells the user beforehand what a long list or table will take, in time and in bytes.

#include "coordinator/runner/context.hpp"

namespace primeherd {

/// On the disk that holds the file. Nothing unless it is an ordinary file.
std::optional<double> free_bytes_beside(int descriptor);
/// "1.23 GB".
std::string format_bytes(double bytes);

/// What printing will add to a computation.
struct OutputSize {
  double lines = 0;
  double bytes = 0;
  /// To make the text of one line.
  Seconds per_line{0};

  /// To make all lines, and write them to a pipe or a local disk.
  [[nodiscard]] Seconds time() const;
  [[nodiscard]] bool is_large() const;
};

double primes_expected_in(Interval range);
/// For a line on each prime in the range, which holds `copies` numbers of that prime's length and
/// `other_bytes` more.
OutputSize size_of_prime_list(Interval range, unsigned copies, unsigned other_bytes, Seconds per_line);

/// Warns if computing and printing will take over ten minutes, if the output is large, or if it goes to a
/// file whose disk has no room for it. Returns the time.
Seconds announce_output(const Context& context, Seconds computing, const OutputSize& size);

/// Warns if a new job will add much to the database, or more than its disk has room for.
void announce_storage(const Context& context, double bytes);

/// No estimate can know how fast the output is read. This corrects it, once, from the pace of the listing.
class PaceCheck {
 public:
  PaceCheck(Audience& audience, Interval range, Seconds estimate)
      : audience_(audience), range_(range), estimate_(estimate) {}

  /// All below `position` is printed.
  void reached(u128 position);

 private:
  Audience& audience_;
  Interval range_;
  Seconds estimate_;
  /// When the first line was printed: the time before it is start-up, which does not come again.
  std::optional<Seconds> started_;
  bool is_done_ = false;
};

}  // namespace primeherd
