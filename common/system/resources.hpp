#pragma once

#include <cstdint>
#include <string>

namespace primeherd {

/// Lets the calling thread, and the threads that it starts, run only when the machine has nothing else to do.
/// Linux may share the processors among sessions first, and only then by priority. So if this process leads
/// its session, that is lowered too. A session that it merely belongs to, such as a terminal's, is left
/// alone.
void lower_priority();
/// Gives them about a third of the time that a normal thread gets on a busy machine.
void reduce_priority();

/// Under `ulimit -v`, makes all threads share one heap, where glibc would reserve 64 MiB for each. Call it
/// before the first thread starts.
void spare_address_space();

/// Raises the limit on open descriptors as far as it goes, and returns it.
std::size_t raise_descriptor_limit();

std::string host_name();

}  // namespace primeherd
