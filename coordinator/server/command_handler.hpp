#pragma once
// Between the commands' messages and the herd.

#include "coordinator/status/views.hpp"
#include "coordinator/store/identity.hpp"
#include "proto/control.pb.h"

namespace primeherd {

inline constexpr std::uint32_t kControlVersion = 2;

void encode(const Order& order, control::Submit& message);

/// Whether it changes nothing. Such a request is answered after the commit, and even when nothing can be
/// stored.
bool is_query(const control::Request& request);

/// Whether it stops a job from filling the disk, or frees room. Such a request may use the disk's reserve.
bool frees_room(const control::Request& request);

/// Bad input becomes an error in the reply. After any exception the herd is spoilt, unless this is a query.
control::Reply answer_command(Herd& herd, const Identity& identity, const Circumstances& circumstances,
                              const control::Request& request);

control::Reply refuse_command(const control::Request& request, const std::string& error);

}  // namespace primeherd
