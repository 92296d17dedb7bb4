#pragma once
// What the module needs of Python's C interface, of which it uses only the stable part.

#include <Python.h>

#include <exception>
#include <memory>
#include <new>
#include <primeherd.hpp>
#include <string>

namespace primeherd::python {

/// Unwinds to `entry_point` once Python's own exception is set.
struct Raised : std::exception {};

[[noreturn]] inline void raise_error(PyObject* type, const std::string& message) {
  PyErr_SetString(type, message.c_str());
  throw Raised{};
}

struct DropReference {
  void operator()(PyObject* object) const { Py_DECREF(object); }
};
using Object = std::unique_ptr<PyObject, DropReference>;

/// Takes the new reference that a function of Python's has returned, or throws if that failed.
inline Object owned(PyObject* result) {
  if (result == nullptr) throw Raised{};
  return Object(result);
}

/// A function of another module, imported at its first call and then kept. Only the GIL guards it: an import
/// lets go of that, so a thread that held a lock of ours meanwhile could deadlock with another.
class Imported {
 public:
  constexpr Imported(const char* module, const char* name) : module_(module), name_(name) {}

  template <typename... Arguments>
  Object operator()(Arguments*... arguments) {
    if (function_ == nullptr)
      function_ = owned(PyObject_GetAttrString(owned(PyImport_ImportModule(module_)).get(), name_)).release();
    return owned(PyObject_CallFunctionObjArgs(function_, arguments..., nullptr));
  }

 private:
  const char* module_;
  const char* name_;
  PyObject* function_ = nullptr;
};

/// Runs a body that returns an Object, for Python to call: exceptions become Python's.
template <typename Body>
PyObject* entry_point(const Body& body) try {
  return body().release();
} catch (const Raised&) {
  return nullptr;
} catch (const Error& error) {
  PyErr_SetString(error.status() == PRIMEHERD_INVALID     ? PyExc_ValueError
                  : error.status() == PRIMEHERD_NO_MEMORY ? PyExc_MemoryError
                                                          : PyExc_RuntimeError,
                  error.what());
  return nullptr;
} catch (const std::bad_alloc&) {
  return PyErr_NoMemory();
} catch (const std::exception& error) {
  PyErr_SetString(PyExc_RuntimeError, error.what());
  return nullptr;
}

/// Runs the work without the GIL. Python ends a daemon thread that takes the GIL back during its shutdown by
/// unwinding it. So that must not happen in a destructor, and the callers must hold no Object meanwhile.
template <typename Work>
void without_gil(const Work& work) {
  std::exception_ptr failure;
  PyThreadState* const thread = PyEval_SaveThread();
  try {
    work();
  } catch (const std::exception&) {
    failure = std::current_exception();
  }
  PyEval_RestoreThread(thread);
  if (failure) std::rethrow_exception(failure);
}

}  // namespace primeherd::python
