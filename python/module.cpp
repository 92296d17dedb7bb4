// The module's names and docstrings. primeherd/_core.pyi repeats the signatures for type checkers.
#include "python/gil.hpp"
#include "python/lists.hpp"

namespace primeherd::python {
namespace {

template <typename Question>
py::int_ answer(const Question& question) {
  uint128 result = 0;
  without_gil([&] { result = question(); });
  return to_python(result);
}

// NOLINTNEXTLINE(performance-unnecessary-value-param): pybind11 gives the type
void translate(std::exception_ptr thrown) {
  try {
    std::rethrow_exception(std::move(thrown));
  } catch (const Error& error) {
    PyObject* type = PyExc_RuntimeError;
    if (error.status() == PRIMEHERD_INVALID) type = PyExc_ValueError;
    if (error.status() == PRIMEHERD_NO_MEMORY) type = PyExc_MemoryError;
    PyErr_SetString(type, error.what());
  }
}

void define_names(py::module_& module) {
  using Object = const py::object&;
  py::options documentation;
  documentation.disable_function_signatures();  // each docstring begins with a plainer one
  py::register_local_exception_translator(translate);
  module.attr("__version__") = primeherd_version();
  const auto define = [&](const char* name, auto function, const char* docstring, auto... arguments) {
    module.def(name, function, docstring, arguments..., py::kw_only(), py::arg("threads") = py::none(),
               py::arg("memory") = py::none());
  };

  define(
      "pi",
      [](Object x, Object threads, Object memory) {
        return answer(
            [x = to_number(x, "x"), options = to_options(threads, memory)] { return pi(x, options); });
      },
      R"(pi(x, *, threads=None, memory=None)
--

The number of primes up to x, for x up to 10**30.

>>> pi(10**12)
37607912018)",
      py::arg("x"));

  define(
      "nth",
      [](Object n, Object threads, Object memory) {
        return answer(
            [n = to_number(n, "n"), options = to_options(threads, memory)] { return nth(n, options); });
      },
      R"(nth(n, *, threads=None, memory=None)
--

The nth prime, if it is at most 10**24. The first is 2.

>>> nth(10**6)
15485863)",
      py::arg("n"));

  define(
      "count",
      [](Object a, Object b, Object threads, Object memory) {
        return answer([a = to_number(a, "a"), b = to_number(b, "b"), options = to_options(threads, memory)] {
          return count(a, b, options);
        });
      },
      R"(count(a, b, *, threads=None, memory=None)
--

The number of primes p with a <= p <= b, for b up to 10**24.

>>> count(2**64, 2**64 + 100)
5)",
      py::arg("a"), py::arg("b"));

  define(
      "tuplets",
      [](Object pattern, Object a, Object b, Object threads, Object memory) {
        return answer([pattern = to_pattern(pattern), a = to_number(a, "a"), b = to_number(b, "b"),
                       options = to_options(threads, memory)] { return tuplets(pattern, a, b, options); });
      },
      R"(tuplets(pattern, a, b, *, threads=None, memory=None)
--

The number of prime tuplets whose smallest member p has a <= p <= b, for b up to 10**24.

The pattern is a sequence of offsets that ascend from 0, or one of "twins", "cousins", "triplets",
"quadruplets", "quintuplets" and "sextuplets".

>>> tuplets("twins", 0, 100), tuplets([0, 2, 6], 0, 100)
(8, 4))",
      py::arg("pattern"), py::arg("a"), py::arg("b"));

  define(
      "primes",
      [](Object a, Object b, Object threads, Object memory) {
        const uint128 first = to_number(a, "a");
        return prime_array(first, to_number(b, "b"), to_options(threads, memory));
      },
      R"(primes(a, b, *, threads=None, memory=None)
--

The primes p with a <= p <= b, for b up to 10**24, as a NumPy array.

Its dtype is uint64 if b is below 2**64. Otherwise it is object, and the array holds Python's integers.
The array does not count against `memory`.

>>> primes(10, 30).tolist()
[11, 13, 17, 19, 23, 29])",
      py::arg("a"), py::arg("b"));

  py::class_<PrimeIterator>(module, "_Iterator", "What iterate() returns.", py::module_local())
      .def("__iter__", [](Object self) { return self; })
      .def("__next__", &PrimeIterator::next);
  define(
      "iterate",
      [](Object start, Object threads, Object memory) {
        return std::make_unique<PrimeIterator>(to_number(start, "start"), to_options(threads, memory));
      },
      R"(iterate(start=0, *, threads=None, memory=None)
--

An iterator over the primes from start on. It raises ValueError after the last prime below 10**24.

>>> next(iterate(2**64)) - 2**64
13)",
      py::arg("start") = 0);
}

}  // namespace
}  // namespace primeherd::python

PYBIND11_MODULE(_core, module) { primeherd::python::define_names(module); }
