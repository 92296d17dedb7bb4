// The module's names and docstrings. primeherd/_core.pyi repeats the signatures for type checkers.
#include <array>
#include <tuple>

#include "python/arguments.hpp"
#include "python/prime_array.hpp"
#include "python/prime_iterator.hpp"

namespace primeherd::python {
namespace {

/// What a function was called with.
struct Given {
  PyObject* positional;
  PyObject* keywords;
};

/// A function's own arguments, null where one was left out, and the options that every function takes.
template <std::size_t kCount>
struct Parsed {
  std::array<PyObject*, kCount> values{};
  Options options;
};

/// `format` is for PyArg_ParseTupleAndKeywords, and ends with "$OO", for the options, and the function's
/// name.
template <typename... Names>
Parsed<sizeof...(Names)> parse(Given given, const char* format, Names... own_names) {
  std::array<const char*, sizeof...(Names) + 3> names{own_names..., "threads", "memory", nullptr};
  Parsed<sizeof...(Names)> parsed;
  PyObject* threads = Py_None;
  PyObject* memory = Py_None;
  const auto fill = [&](auto&... values) {
    return PyArg_ParseTupleAndKeywords(given.positional, given.keywords, format,
                                       const_cast<char**>(names.data()), &values..., &threads, &memory);
  };
  if (std::apply(fill, parsed.values) == 0) throw Raised{};
  parsed.options = to_options(threads, memory);
  return parsed;
}

template <typename Question>
Object answer(const Question& question) {
  uint128 result = 0;
  without_gil([&] { result = question(); });
  return to_python(result);
}

constexpr const char* kPiHelp = R"(pi(x, *, threads=None, memory=None)
--

The number of primes up to x, for x up to 10**30.

>>> pi(10**12)
37607912018)";

Object call_pi(Given given) {
  const auto parsed = parse(given, "O|$OO:pi", "x");
  const uint128 x = to_number(parsed.values[0], "x");
  return answer([&] { return pi(x, parsed.options); });
}

constexpr const char* kNthHelp = R"(nth(n, *, threads=None, memory=None)
--

The nth prime, if it is at most 10**24. The first is 2.

>>> nth(10**6)
15485863)";

Object call_nth(Given given) {
  const auto parsed = parse(given, "O|$OO:nth", "n");
  const uint128 n = to_number(parsed.values[0], "n");
  return answer([&] { return nth(n, parsed.options); });
}

constexpr const char* kCountHelp = R"(count(a, b, *, threads=None, memory=None)
--

The number of primes p with a <= p <= b, for b up to 10**24.

>>> count(2**64, 2**64 + 100)
5)";

Object call_count(Given given) {
  const auto parsed = parse(given, "OO|$OO:count", "a", "b");
  const uint128 first = to_number(parsed.values[0], "a");
  const uint128 last = to_number(parsed.values[1], "b");
  return answer([&] { return count(first, last, parsed.options); });
}

constexpr const char* kTupletsHelp = R"doc(tuplets(pattern, a, b, *, threads=None, memory=None)
--

The number of prime tuplets whose smallest member p has a <= p <= b, for b up to 10**24.

The pattern is a sequence of offsets that ascend from 0, a text such as "(p, p+2, p+6)", or one of "twins",
"cousins", "sexy", "triplets", "quadruplets", "quintuplets", "sextuplets", "septuplets" and "octuplets".

>>> tuplets("twins", 0, 100), tuplets([0, 2, 6], 0, 100)
(8, 4))doc";

Object call_tuplets(Given given) {
  const auto parsed = parse(given, "OOO|$OO:tuplets", "pattern", "a", "b");
  const std::string pattern = to_pattern(parsed.values[0]);
  const uint128 first = to_number(parsed.values[1], "a");
  const uint128 last = to_number(parsed.values[2], "b");
  return answer([&] { return tuplets(pattern, first, last, parsed.options); });
}

constexpr const char* kPrimesHelp = R"(primes(a, b, *, threads=None, memory=None)
--

The primes p with a <= p <= b, for b up to 10**24, as a NumPy array.

Its dtype is uint64 if b is below 2**64. Otherwise it is object, and the array holds Python's integers.
The array does not count against `memory`.

Under NumPy 1, a uint64 plus an int is a float, which is wrong above 2**53. Take int(p), or tolist(), first.

>>> primes(10, 30).tolist()
[11, 13, 17, 19, 23, 29])";

Object call_primes(Given given) {
  const auto parsed = parse(given, "OO|$OO:primes", "a", "b");
  const uint128 first = to_number(parsed.values[0], "a");
  return prime_array(first, to_number(parsed.values[1], "b"), parsed.options);
}

constexpr const char* kIterateHelp = R"(iterate(start=0, *, threads=None, memory=None)
--

An iterator over the primes from start on. It raises ValueError after the last prime below 10**24.

>>> next(iterate(2**64)) - 2**64
13)";

Object call_iterate(Given given) {
  const auto parsed = parse(given, "|O$OO:iterate", "start");
  PyObject* const start = parsed.values[0];
  return prime_iterator(start == nullptr ? 0 : to_number(start, "start"), parsed.options);
}

template <Object (*kBody)(Given)>
PyMethodDef function(const char* name, const char* help) {
  const PyCFunctionWithKeywords call = [](PyObject* /*module*/, PyObject* positional, PyObject* keywords) {
    return entry_point([&] { return kBody({positional, keywords}); });
  };
  // The flags tell Python the true type. Casting by way of void() tells the compiler that this is meant.
  return {name, reinterpret_cast<PyCFunction>(reinterpret_cast<void (*)()>(call)),
          METH_VARARGS | METH_KEYWORDS, help};
}

Object make_module() {
  static PyMethodDef functions[] = {function<call_pi>("pi", kPiHelp),
                                    function<call_nth>("nth", kNthHelp),
                                    function<call_count>("count", kCountHelp),
                                    function<call_tuplets>("tuplets", kTupletsHelp),
                                    function<call_primes>("primes", kPrimesHelp),
                                    function<call_iterate>("iterate", kIterateHelp),
                                    {}};
  static PyModuleDef definition{PyModuleDef_HEAD_INIT, "primeherd._core", nullptr, -1, functions};
  Object module = owned(PyModule_Create(&definition));
  prepare_prime_arrays();
  if (PyObject_SetAttrString(module.get(), "_Iterator", prepare_prime_iterators()) != 0 ||
      PyModule_AddStringConstant(module.get(), "__version__", primeherd_version()) != 0) {
    throw Raised{};
  }
  return module;
}

}  // namespace
}  // namespace primeherd::python

PyMODINIT_FUNC PyInit__core() { return primeherd::python::entry_point(primeherd::python::make_module); }
