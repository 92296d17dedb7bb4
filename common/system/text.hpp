#pragma once

#include <string>
#include <string_view>

#include "common/system/descriptor.hpp"

namespace primeherd {

/// Text from a stranger, made fit for terminals, logs and JSON: valid UTF-8 of at most `max_bytes`, with
/// `?` for each control, invisible or direction-changing character.
std::string plain_text(std::string_view text, std::size_t max_bytes = std::string::npos);

/// Cuts valid UTF-8 to a number of terminal columns.
std::string clip_to_columns(std::string_view text, std::size_t columns);
std::size_t columns_of(std::string_view text);

std::string_view trim(std::string_view text);

/// "0.4 s", "3 min 20 s", "5 h 02 min", "12 d 3 h", "40 years".
std::string format_duration(Seconds duration);

/// Three digits and an SI prefix: "12.3 G".
std::string format_magnitude(double value);

/// A share from 0 to 1 as a percentage. It reads 0% or 100% only if it is exactly that.
std::string format_share(double share);

/// "1 task", "2 tasks".
std::string counted(std::uint64_t count, std::string_view noun);

/// Reads "90" (seconds), "1.5d", "1h30m", Slurm's "MM:SS", "HH:MM:SS", "D-HH[:MM[:SS]]". Throws InputError.
Seconds parse_duration(std::string_view text);

}  // namespace primeherd
