// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "ticks.h"

//! The bodies of the records that store pulses one by one. Callers check the times that
//! they read.
namespace gr::ifc::file {

//! In a code that takes little time. A \p steady record is smaller where the intervals
//! are much alike, and needs them to have one polarity.
void pack_pulses(placed_times placed,
                 const int8_t* polarities,
                 bool steady,
                 byte_output& out);
//! Read only how many pulses such a record has.
uint64_t unpack_pulse_count(byte_input& in, bool steady);
void unpack_pulses(byte_input& in, bool steady, kernel::pulse_queue& train);

//! In a code that learns the train's habits, for sparse pulses on a clock.
void pack_modelled(placed_times placed, const int8_t* polarities, byte_output& out);
//! The rest of such a record, after its count \p n.
void unpack_modelled(size_t n, byte_input& in, kernel::pulse_queue& train);

} // namespace gr::ifc::file
