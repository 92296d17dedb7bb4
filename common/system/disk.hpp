#pragma once
// What the file system under a directory can do.

#include "common/system/files.hpp"

namespace primeherd {

/// The name of the network file system that holds the path, such as "NFS". Nothing if it is local or unknown.
std::optional<std::string> network_file_system(const Path& path);

/// Why a small file cannot be written in the directory, such as "the disk is full". Nothing if it can. It
/// tries, since quotas and read-only mounts do not show in the free space.
std::optional<std::string> why_unwritable(const Path& directory);

}  // namespace primeherd
