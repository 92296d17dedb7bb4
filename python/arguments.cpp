#include "python/arguments.hpp"

#include <algorithm>
#include <climits>
#include <cmath>

namespace primeherd::python {
namespace {

std::string to_text(PyObject* string) {
  const Object bytes = owned(PyUnicode_AsUTF8String(string));
  return {PyBytes_AsString(bytes.get()), static_cast<std::size_t>(PyBytes_Size(bytes.get()))};
}

std::string type_name(PyObject* value) {
  return to_text(owned(PyObject_GetAttrString(owned(PyObject_Type(value)).get(), "__name__")).get());
}

Object to_integer(PyObject* value, const std::string& name) {
  if (PyFloat_Check(value)) {
    // From 2^53 on, a float may not be the number that was typed: 1e23 is 99999999999999991611392.
    const double real = PyFloat_AsDouble(value);
    if (real != std::floor(real) || !(std::abs(real) < 0x1p53)) {
      raise_error(PyExc_ValueError,
                  name + " is the float " + to_text(owned(PyObject_Str(value)).get()) +
                      ", and a float must be whole and below 2**53; write an integer, such as 10**18");
    }
    return owned(PyLong_FromDouble(real));
  }
  if (PyIndex_Check(value) == 0)
    raise_error(PyExc_TypeError, name + " must be an integer, not " + type_name(value));
  return owned(PyNumber_Index(value));
}

/// Values beyond the type are left for the library to refuse, or are as good as its largest.
std::uint64_t to_option(PyObject* value, const char* name, std::uint64_t largest) {
  if (value == Py_None) return 0;
  const uint128 number = to_number(value, name);
  if (number == 0) raise_error(PyExc_ValueError, std::string(name) + " is 0; leave it out for the default");
  return static_cast<std::uint64_t>(std::min<uint128>(number, largest));
}

unsigned long main_thread_id() {
  static constinit Imported main_thread("threading", "main_thread");
  const Object thread = main_thread();
  const unsigned long id = PyLong_AsUnsignedLong(owned(PyObject_GetAttrString(thread.get(), "ident")).get());
  if (PyErr_Occurred() != nullptr) throw Raised{};
  return id;
}

}  // namespace

uint128 to_number(PyObject* value, const char* name) {
  const Object integer = to_integer(value, name);
  int overflow = 0;
  const long long small = PyLong_AsLongLongAndOverflow(integer.get(), &overflow);
  if (overflow < 0 || (overflow == 0 && small < 0))
    raise_error(PyExc_ValueError, std::string(name) + " must not be negative");
  if (overflow == 0) return small;

  const Object upper = owned(PyNumber_Rshift(integer.get(), to_python(64).get()));
  const unsigned long long high = PyLong_AsUnsignedLongLong(upper.get());
  if (PyErr_Occurred() != nullptr)
    raise_error(PyExc_ValueError, std::string(name) + " is too large: it has over 128 bits");
  return uint128{high} << 64 | PyLong_AsUnsignedLongLongMask(integer.get());
}

Object to_python(uint128 value) {
  Object low = owned(PyLong_FromUnsignedLongLong(static_cast<std::uint64_t>(value)));
  if (value >> 64 == 0) return low;
  const Object upper = owned(PyNumber_Lshift(to_python(value >> 64).get(), to_python(64).get()));
  return owned(PyNumber_Or(upper.get(), low.get()));
}

std::string to_pattern(PyObject* pattern) {
  if (PyUnicode_Check(pattern)) return to_text(pattern);
  // Bytes would pass for a sequence of offsets.
  const Object offsets(PyBytes_Check(pattern) ? nullptr : PyObject_GetIter(pattern));
  if (!offsets) {
    PyErr_Clear();
    raise_error(PyExc_TypeError,
                "pattern must be a name or a sequence of offsets, not " + type_name(pattern));
  }
  constexpr std::size_t kLongest = 1000;
  std::string text;
  while (const Object offset{PyIter_Next(offsets.get())}) {
    if (text.size() > kLongest) raise_error(PyExc_ValueError, "pattern has too many offsets");
    text.append(text.empty() ? "" : ",").append(to_decimal(to_number(offset.get(), "an offset")));
  }
  if (PyErr_Occurred() != nullptr) throw Raised{};
  return text;
}

Options to_options(PyObject* threads, PyObject* memory) {
  // Only the main thread handles signals. Another must not ask for the GIL, since Python may be shutting
  // down.
  const auto handle_signals = [main_thread = main_thread_id()](double) {
    if (PyThread_get_thread_ident() != main_thread) return true;
    const PyGILState_STATE gil = PyGILState_Ensure();
    const bool has_raised = PyErr_CheckSignals() != 0;
    PyGILState_Release(gil);
    if (has_raised) throw Raised{};
    return true;
  };
  return {static_cast<unsigned>(to_option(threads, "threads", UINT_MAX)),
          to_option(memory, "memory", UINT64_MAX), handle_signals};
}

}  // namespace primeherd::python
