#include "python/prime_iterator.hpp"

#include <algorithm>

#include "python/arguments.hpp"
#include "python/holder.hpp"

namespace primeherd::python {
namespace {

class PrimeIterator {
 public:
  PrimeIterator(uint128 start, const Options& options) : primes_(iterate(start, options)) {}

  Object next() {
    if (is_refilling_)
      raise_error(PyExc_ValueError, "the iterator is already running, in another thread or a signal handler");
    if (taken_ == fetched_.size()) refill();
    return to_python(fetched_[taken_++]);
  }

 private:
  void refill() {
    // Twice as many as the time before, so that the first primes do not wait for later ones.
    constexpr std::size_t kMostFetched = 1 << 14;
    const std::size_t wanted = std::clamp<std::size_t>(2 * fetched_.size(), 1, kMostFetched);
    fetched_.clear();
    taken_ = 0;
    is_refilling_ = true;
    try {
      without_gil([&] {
        for (auto prime = primes_.begin(); fetched_.size() < wanted; ++prime) fetched_.push_back(*prime);
      });
    } catch (const Error&) {
      // The primes before the failure come first, and the next refill meets it again.
      is_refilling_ = false;
      if (fetched_.empty()) throw;
    } catch (const std::exception&) {
      is_refilling_ = false;
      throw;
    }
    is_refilling_ = false;
  }

  Primes primes_;
  /// Primes that were fetched together, so that the GIL is seldom released.
  std::vector<uint128> fetched_;
  std::size_t taken_ = 0;
  bool is_refilling_ = false;
};

PyObject* next_prime(PyObject* iterator) {
  return entry_point([&] { return Holder<PrimeIterator>::in(iterator).next(); });
}

}  // namespace

Object prime_iterator(uint128 start, const Options& options) {
  return Holder<PrimeIterator>::wrap(std::make_unique<PrimeIterator>(start, options));
}

PyObject* prepare_prime_iterators() {
  static char docstring[] = "What iterate() returns.";
  return Holder<PrimeIterator>::define("primeherd._core._Iterator",
                                       {{Py_tp_doc, docstring},
                                        {Py_tp_iter, reinterpret_cast<void*>(PyObject_SelfIter)},
                                        {Py_tp_iternext, reinterpret_cast<void*>(next_prime)}});
}

}  // namespace primeherd::python
