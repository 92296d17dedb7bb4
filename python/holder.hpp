#pragma once

#include <Python.h>
#include <structmember.h>

#include <cstddef>
#include <vector>

#include "python/objects.hpp"

namespace primeherd::python {

/// A Python object that owns a T. Only the module can make one.
template <typename T>
struct Holder {
  PyObject head;
  PyObject* weak_references;
  T* held;

  /// Makes the Python type, which has these slots and lasts until the process ends.
  static PyObject* define(const char* name, std::vector<PyType_Slot> slots) {
    static PyMemberDef members[] = {
        {"__weaklistoffset__", T_PYSSIZET, offsetof(Holder, weak_references), READONLY}, {}};
    slots.insert(slots.end(), {{Py_tp_new, reinterpret_cast<void*>(refuse_new)},
                               {Py_tp_dealloc, reinterpret_cast<void*>(destroy)},
                               {Py_tp_members, members},
                               {}});
    PyType_Spec spec{name, sizeof(Holder), 0, Py_TPFLAGS_DEFAULT, slots.data()};
    return type = owned(PyType_FromSpec(&spec)).release();
  }

  static Object wrap(std::unique_ptr<T> value) {
    Object object = owned(PyType_GenericAlloc(reinterpret_cast<PyTypeObject*>(type), 0));
    reinterpret_cast<Holder*>(object.get())->held = value.release();
    return object;
  }

  static T& in(PyObject* object) { return *reinterpret_cast<Holder*>(object)->held; }

 private:
  static PyObject* refuse_new(PyTypeObject* /*type*/, PyObject* /*arguments*/, PyObject* /*keywords*/) {
    return PyErr_Format(PyExc_TypeError, "%R cannot be made directly", type);
  }

  static void destroy(PyObject* object) {
    PyObject_ClearWeakRefs(object);
    delete &in(object);
    PyObject* const own_type = reinterpret_cast<PyObject*>(Py_TYPE(object));
    PyObject_Free(object);
    Py_DECREF(own_type);
  }

  static inline PyObject* type = nullptr;
};

}  // namespace primeherd::python
