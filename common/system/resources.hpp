#pragma once

#include <cstdint>
#include <string>

namespace primeherd {

/// Lets the calling thread, and the threads that it starts, run only when the machine has nothing else to do.
void lower_priority();
/// Gives them about a third of the time that a normal thread gets on a busy machine.
void reduce_priority();

/// Raises the limit on open descriptors as far as it goes, and returns it.
std::size_t raise_descriptor_limit();

std::string host_name();

}  // namespace primeherd
