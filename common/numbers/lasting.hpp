#pragma once

#include <utility>

namespace primeherd {

/// Keeps a table, which is built once and only read, until the process ends. A plain static would be
/// destroyed by exit(), while another thread of a program that uses the library may still compute with it.
template <typename T>
const T* lasting(T table) {
  return new T(std::move(table));
}

}  // namespace primeherd
