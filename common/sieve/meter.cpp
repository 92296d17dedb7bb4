#include "common/sieve/meter.hpp"

namespace primeherd::sieve {

void Meter::add(double seconds) {
  check();
  double share = (done_.fetch_add(seconds) + seconds) / seconds_;
  // The prediction may fall short, so the last stretch is approached but never used up.
  constexpr double kLastStretch = 0.02;
  const double beyond = share - (1 - kLastStretch);
  if (beyond > 0) share = 1 - kLastStretch * kLastStretch / (kLastStretch + beyond);
  raise_to(from_ + (to_ - from_) * share);
}

void Meter::raise_to(double fraction) {
  double shown = progress_.fraction;
  while (shown < fraction && !progress_.fraction.compare_exchange_weak(shown, fraction)) {
  }
}

}  // namespace primeherd::sieve
