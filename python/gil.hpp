#pragma once

#include <pybind11/pybind11.h>

#include <exception>

namespace primeherd::python {

/// Runs the work without the GIL. Python ends a daemon thread that takes the GIL back during its shutdown by
/// unwinding it, which would abort the process if that happened in a destructor, as with pybind11's guard.
template <typename Work>
void without_gil(const Work& work) {
  std::exception_ptr failure;
  PyThreadState* const thread = PyEval_SaveThread();
  try {
    work();
  } catch (...) {
    failure = std::current_exception();
  }
  PyEval_RestoreThread(thread);
  if (failure) std::rethrow_exception(failure);
}

}  // namespace primeherd::python
