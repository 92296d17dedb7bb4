#pragma once
// Small tables that give a count for each class.

#include "common/combinatorial/classes/kernels.hpp"
#include "common/combinatorial/small_primes.hpp"

namespace primeherd::combinatorial::classes {

/// The members of a bitmap up to any point. It takes as much memory as the bitmap, which must outlive it.
class ClassRanks {
 public:
  ClassRanks() = default;
  /// For points below `end`.
  ClassRanks(const Bitmap& bitmap, u64 end);

  [[nodiscard]] ByClass<u32> up_to(u64 n) const;

 private:
  const ClassKernels* kernels_ = &active_class_kernels();
  Bitmap bitmap_;
  std::vector<ByClass<u32>> before_line_;
};

/// The primes from 7 on among the first b, for every b of the small primes.
class SmallClasses {
 public:
  SmallClasses(const SmallPrimes& primes, u32 last);

  [[nodiscard]] Counts first(u32 b) const;

 private:
  static constexpr u32 kStep = 32;
  const SmallPrimes& primes_;
  std::vector<ByClass<u32>> before_step_;
};

/// φ(n, k) by class. The numbers r + 120j of a class have a factor among the first k primes just where j +
/// r/120 does, if that division is taken modulo the product Q of those primes from 7 on. So one table of the
/// numbers that are prime to Q serves every class.
class FirstPhi {
 public:
  FirstPhi(const SmallPrimes& primes, u32 k);

  static u64 footprint();

  /// φ(n, k) is `periods`·`per_period()` in every class, and `rest` more.
  struct Value {
    u128 periods = 0;
    ByClass<u32> rest;
  };
  [[nodiscard]] Value operator()(u128 n) const;
  [[nodiscard]] u32 per_period() const { return before_[period_]; }

 private:
  u32 period_ = 1;
  /// r/120 for each class.
  ByClass<u32> starts_;
  /// For each j up to 2Q, the numbers below it that are prime to Q.
  std::vector<u32> before_;
};

}  // namespace primeherd::combinatorial::classes
