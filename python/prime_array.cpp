#include "python/prime_array.hpp"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <span>

#include "python/arguments.hpp"
#include "python/holder.hpp"

namespace primeherd::python {
namespace {

/// Memory that NumPy can use as it is. It grows in place where the system can, which a vector would not.
class GrowingArray {
 public:
  explicit GrowingArray(double capacity) { reallocate(capacity); }

  void append(std::uint64_t value) {
    if (size_ == capacity_) reallocate(static_cast<double>(capacity_) * 1.125);
    values_.get()[size_++] = value;
  }

  void shrink() { reallocate(static_cast<double>(size_)); }

  [[nodiscard]] std::span<std::uint64_t> values() const { return {values_.get(), size_}; }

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

/// What NumPy's array interface wants behind `__array_struct__`. Its manual gives this layout.
struct ArrayInterface {
  static constexpr int kContiguous = 0x1, kAligned = 0x100, kNotSwapped = 0x200, kWriteable = 0x400;

  int two = 2;
  int dimensions = 1;
  char kind = 'u';
  int item_bytes = sizeof(std::uint64_t);
  int flags = kContiguous | kAligned | kNotSwapped | kWriteable;
  const Py_ssize_t* shape = nullptr;
  const Py_ssize_t* strides = nullptr;
  void* data = nullptr;
  PyObject* description = nullptr;
};

/// NumPy makes an array over the values, and keeps the holder of this alive for as long.
struct ArrayMemory {
  explicit ArrayMemory(GrowingArray filled) : array(std::move(filled)) {}

  GrowingArray array;
  Py_ssize_t length = std::ssize(array.values());
  Py_ssize_t stride = sizeof(std::uint64_t);
  ArrayInterface layout{.shape = &length, .strides = &stride, .data = array.values().data()};
};

PyObject* array_struct(PyObject* holder, void* /*closure*/) {
  return PyCapsule_New(&Holder<ArrayMemory>::in(holder).layout, nullptr, nullptr);
}

/// The list of origin + distance, for each distance.
Object integers_from(uint128 origin, std::span<const std::uint64_t> distances) {
  const Object base = to_python(origin);
  Object integers = owned(PyList_New(0));
  for (const std::uint64_t distance : distances) {
    if (PyErr_CheckSignals() != 0) throw Raised{};
    const Object integer = owned(PyNumber_Add(base.get(), to_python(distance).get()));
    if (PyList_Append(integers.get(), integer.get()) != 0) throw Raised{};
  }
  return integers;
}

}  // namespace

void prepare_prime_arrays() {
  static PyGetSetDef attributes[] = {{"__array_struct__", array_struct}, {}};
  Holder<ArrayMemory>::define("primeherd._core._Memory", {{Py_tp_getset, attributes}});
}

Object prime_array(uint128 first, uint128 last, const Options& options) {
  Primes range = primes(first, last, options);
  const double expected =
      static_cast<double>(last - first) / std::max(1.0, std::log(static_cast<double>(last) + 1) - 1.1);
  // Beyond 2^64 the array holds each prime's distance from the first number, until Python adds that.
  const bool is_wide = last >> 64 != 0;
  const uint128 origin = is_wide ? first : 0;
  GrowingArray array(expected);
  without_gil([&] {
    for (const uint128 prime : range) array.append(static_cast<std::uint64_t>(prime - origin));
  });
  array.shrink();

  static constinit Imported numpy_asarray("numpy", "asarray");
  if (is_wide) {
    const Object integers = integers_from(origin, array.values());
    return numpy_asarray(integers.get(), &PyBaseObject_Type);
  }
  return numpy_asarray(Holder<ArrayMemory>::wrap(std::make_unique<ArrayMemory>(std::move(array))).get());
}

}  // namespace primeherd::python
