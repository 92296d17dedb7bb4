#include "python/arguments.hpp"

#include <climits>
#include <cmath>

namespace primeherd::python {
namespace {

py::int_ to_integer(py::handle value, const std::string& name) {
  if (PyFloat_Check(value.ptr())) {
    // From 2^53 on, a float may not be the number that was typed: 1e23 is 99999999999999991611392.
    const double real = PyFloat_AS_DOUBLE(value.ptr());
    if (real != std::floor(real) || !(std::abs(real) < 0x1p53)) {
      throw py::value_error(name + " is the float " + std::string(py::repr(value)) +
                            ", and a float must be whole and below 2**53; write an integer, such as 10**18");
    }
    return py::reinterpret_steal<py::int_>(PyLong_FromDouble(real));
  }
  if (!PyIndex_Check(value.ptr()))
    throw py::type_error(name + " must be an integer, not " + Py_TYPE(value.ptr())->tp_name);
  PyObject* const integer = PyNumber_Index(value.ptr());
  if (integer == nullptr) throw py::error_already_set();
  return py::reinterpret_steal<py::int_>(integer);
}

/// Values beyond the type are left for the library to refuse, or are as good as its largest.
std::uint64_t to_option(py::handle value, const char* name, std::uint64_t largest) {
  if (value.is_none()) return 0;
  const uint128 number = to_number(value, name);
  if (number == 0) throw py::value_error(std::string(name) + " is 0; leave it out for the default");
  return static_cast<std::uint64_t>(std::min<uint128>(number, largest));
}

}  // namespace

uint128 to_number(py::handle value, const char* name) {
  const py::int_ integer = to_integer(value, name);
  if (integer < py::int_(0)) throw py::value_error(std::string(name) + " must not be negative");
  const py::object high = integer >> py::int_(64);
  if (high > py::int_(UINT64_MAX))
    throw py::value_error(std::string(name) + " is too large: it has over 128 bits");
  return uint128{high.cast<std::uint64_t>()} << 64 | PyLong_AsUnsignedLongLongMask(integer.ptr());
}

py::int_ to_python(uint128 value) {
  py::int_ low(static_cast<std::uint64_t>(value));
  if (value >> 64 == 0) return low;
  return py::int_(static_cast<std::uint64_t>(value >> 64)) << py::int_(64) | low;
}

std::string to_pattern(py::handle pattern) {
  if (py::isinstance<py::str>(pattern)) return std::string(py::reinterpret_borrow<py::str>(pattern));
  // Bytes would pass for a sequence of offsets.
  if (!py::isinstance<py::iterable>(pattern) || py::isinstance<py::bytes>(pattern)) {
    throw py::type_error(std::string("pattern must be a name or a sequence of offsets, not ") +
                         Py_TYPE(pattern.ptr())->tp_name);
  }
  constexpr std::size_t kLongest = 1000;
  std::string text;
  for (const py::handle offset : pattern) {
    if (text.size() > kLongest) throw py::value_error("pattern has too many offsets");
    text.append(text.empty() ? "" : ",").append(to_decimal(to_number(offset, "an offset")));
  }
  return text;
}

Options to_options(py::handle threads, py::handle memory) {
  // Only the main thread handles signals. Another must not ask for the GIL, since Python may be shutting
  // down.
  const auto main_thread =
      py::module_::import("threading").attr("main_thread")().attr("ident").cast<unsigned long>();
  const auto handle_signals = [main_thread](double) {
    if (PyThread_get_thread_ident() != main_thread) return true;
    const py::gil_scoped_acquire gil;
    if (PyErr_CheckSignals() != 0) throw py::error_already_set();
    return true;
  };
  return {static_cast<unsigned>(to_option(threads, "threads", UINT_MAX)),
          to_option(memory, "memory", UINT64_MAX), handle_signals};
}

}  // namespace primeherd::python
