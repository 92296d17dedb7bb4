#include "python/lists.hpp"

#include <cmath>
#include <cstdlib>

#include "python/gil.hpp"

namespace primeherd::python {
namespace {

/// Memory that NumPy can take over. It grows in place where the system can, which a vector would not.
class GrowingArray {
 public:
  explicit GrowingArray(double capacity) { reallocate(capacity); }

  void append(std::uint64_t value) {
    if (size_ == capacity_) reallocate(static_cast<double>(capacity_) * 1.125);
    values_.get()[size_++] = value;
  }

  py::array release() && {
    reallocate(static_cast<double>(size_));
    const py::capsule owner(values_.get(), [](void* values) { std::free(values); });
    return py::array_t<std::uint64_t>(static_cast<py::ssize_t>(size_), values_.release(), owner);
  }

 private:
  void reallocate(double capacity) {
    constexpr double kLeastGrowth = 16;
    const auto wanted = static_cast<std::size_t>(std::min(capacity + kLeastGrowth, 0x1p60));
    auto* const moved =
        static_cast<std::uint64_t*>(std::realloc(values_.get(), wanted * sizeof(std::uint64_t)));
    if (moved == nullptr) {
      throw Error(PRIMEHERD_NO_MEMORY, ("the array needs about " + to_decimal(wanted >> 17) +
                                        " MiB, which the system refuses; use count() or iterate()")
                                           .c_str());
    }
    static_cast<void>(values_.release());
    values_.reset(moved);
    capacity_ = wanted;
  }

  std::unique_ptr<std::uint64_t, decltype(&std::free)> values_{nullptr, std::free};
  std::size_t size_ = 0;
  std::size_t capacity_ = 0;
};

}  // namespace

py::array prime_array(uint128 first, uint128 last, const Options& options) {
  Primes range = primes(first, last, options);
  const double expected =
      static_cast<double>(last - first) / std::max(1.0, std::log(static_cast<double>(last)) - 1.1);
  // Beyond 2^64 the array holds each prime's distance from the first number, until Python adds that.
  const bool is_wide = last >> 64 != 0;
  const uint128 origin = is_wide ? first : 0;
  GrowingArray array(expected);
  without_gil([&] {
    for (const uint128 prime : range) array.append(static_cast<std::uint64_t>(prime - origin));
  });
  py::array result = std::move(array).release();
  if (!is_wide) return result;

  const auto distances = result.unchecked<std::uint64_t, 1>();
  py::array integers = py::module_::import("numpy").attr("empty")(distances.size(), "object");
  auto* const objects = static_cast<PyObject**>(integers.mutable_data());
  for (py::ssize_t i = 0; i < distances.size(); ++i) {
    if (PyErr_CheckSignals() != 0) throw py::error_already_set();
    Py_SETREF(objects[i], to_python(origin + distances(i)).release().ptr());
  }
  return integers;
}

py::int_ PrimeIterator::next() {
  if (is_refilling_)
    throw py::value_error("the iterator is already running, in another thread or a signal handler");
  if (taken_ == fetched_.size()) refill();
  return to_python(fetched_[taken_++]);
}

void PrimeIterator::refill() {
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

}  // namespace primeherd::python
