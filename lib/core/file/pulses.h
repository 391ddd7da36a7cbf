// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "bytes.h"

#include <gnuradio/ifc/kernel/pulses.h>

namespace gr::ifc::file {

//! Where the times are likely to lie. A wrong guess costs bytes, never accuracy.
struct timing {
    double clock = 0;     //!< s
    double samp_rate = 1; //!< Hz
    bool in_seconds = false;
    bool steady = false;
};

//! Write the body of a record of \p n pulses, 1 or more. A \p steady one is smaller
//! where the intervals are much alike, and needs them to have one polarity.
void pack_pulses(const double* times,
                 const int8_t* polarities,
                 size_t n,
                 const timing& hint,
                 bool steady,
                 byte_output& out);
//! Read only how many pulses such a record has.
uint64_t unpack_pulse_count(byte_input& in, bool steady);
//! Append the pulses of such a record to \p train. The caller checks their times.
void unpack_pulses(byte_input& in, bool steady, kernel::pulse_queue& train);

} // namespace gr::ifc::file
