#pragma once

#include <string>
#include <string_view>

namespace primeherd::importing {

inline bool is_gzip(std::string_view bytes) { return bytes.starts_with("\x1f\x8b"); }

/// The contents of all members. Throws InputError if they are damaged, cut short or longer than `limit`.
/// `bytes` must be shorter than 4 GiB.
std::string gunzip(std::string_view bytes, std::size_t limit);

}  // namespace primeherd::importing
