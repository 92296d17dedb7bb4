#include "common/system/disk.hpp"

#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <sys/vfs.h>

#include <array>
#include <cstdint>
#include <fstream>

#include "common/system/draft_file.hpp"

namespace primeherd {
namespace {

constexpr std::uint32_t kFuseMagic = 0x65735546;

/// By the number that statfs(2) gives. Several are not in the kernel's headers, since their drivers are not.
constexpr auto kNetworkFileSystems = std::to_array<std::pair<std::uint32_t, const char*>>({
    {0x6969, "NFS"},
    {0x517B, "SMB"},
    {0xFF534D42, "SMB"},
    {0xFE534D42, "SMB"},
    {0x0BD00BD0, "Lustre"},
    {0x47504653, "GPFS"},
    {0x19830326, "BeeGFS"},
    {0x00C36400, "CephFS"},
    {0xAAD7AAEA, "PanFS"},
    {0x20030528, "OrangeFS"},
    {0x5346414F, "AFS"},
    {0x6B414653, "AFS"},
    {0x01021997, "9P"},
    {0x01161970, "GFS2"},
    {0x7461636F, "OCFS2"},
});

/// FUSE has one number for all its file systems, local ones included. The table of mounts tells them apart.
std::optional<std::string> network_fuse_type(const Path& path) {
  struct stat status {};
  if (stat(path.c_str(), &status) != 0) return std::nullopt;
  const std::string device =
      " " + std::to_string(major(status.st_dev)) + ":" + std::to_string(minor(status.st_dev)) + " ";
  std::ifstream mounts("/proc/self/mountinfo");
  for (std::string line; std::getline(mounts, line);) {
    if (line.find(device) == std::string::npos) continue;
    for (const std::string type :
         {"sshfs", "glusterfs", "ceph-fuse", "s3fs", "gcsfuse", "rclone", "juicefs"}) {
      if (line.find(" - fuse." + type + " ") != std::string::npos) return type;
    }
  }
  return std::nullopt;
}

}  // namespace

std::optional<std::string> network_file_system(const Path& path) {
  struct statfs status {};
  if (statfs(path.c_str(), &status) != 0) return std::nullopt;
  const auto magic = static_cast<std::uint32_t>(status.f_type);
  if (magic == kFuseMagic) return network_fuse_type(path);
  for (const auto& [number, name] : kNetworkFileSystems) {
    if (number == magic) return name;
  }
  return std::nullopt;
}

std::optional<std::string> why_unwritable(const Path& directory) try {
  constexpr std::size_t kTrialBytes = 64 << 10;
  DraftFile(directory / "trial").write(std::string(kTrialBytes, '\0'));
  return std::nullopt;
} catch (const std::system_error& error) {
  switch (error.code().value()) {
    case ENOSPC: return "the disk is full";
    case EDQUOT: return "the disk quota is used up";
    case EROFS: return "the disk is read-only";
    case EACCES: return "the directory is read-only";
    default: return "nothing can be written there (" + error.code().message() + ")";
  }
}

}  // namespace primeherd
