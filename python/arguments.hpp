#pragma once
// Between Python's values and the library's.

#include "python/objects.hpp"

namespace primeherd::python {

/// Takes an integer, or a float that can only have been meant as one. Raises ValueError or TypeError, which
/// name the argument.
uint128 to_number(PyObject* value, const char* name);

Object to_python(uint128 value);

/// A name or offsets as text, from either that or a sequence of offsets.
std::string to_pattern(PyObject* pattern);

/// Either may be None. With these options a call runs Python's signal handlers now and then, and raises what
/// they raise.
Options to_options(PyObject* threads, PyObject* memory);

}  // namespace primeherd::python
