#pragma once
// Between Python's values and the library's.

#include <pybind11/pybind11.h>

#include <primeherd.hpp>

namespace primeherd::python {

namespace py = pybind11;

/// Takes an integer, or a float that can only have been meant as one. Raises ValueError or TypeError, which
/// name the argument.
uint128 to_number(py::handle value, const char* name);

py::int_ to_python(uint128 value);

/// A name or offsets as text, from either that or a sequence of offsets.
std::string to_pattern(py::handle pattern);

/// Either may be None. With these options a call runs Python's signal handlers now and then, and raises what
/// they raise.
Options to_options(py::handle threads, py::handle memory);

}  // namespace primeherd::python
