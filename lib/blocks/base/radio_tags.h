// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/ifc/kernel/context.h>
#include <gnuradio/ifc/kernel/pulses.h>
#include <gnuradio/tags.h>

#include <optional>

namespace gr::ifc {

//! What the tags on one sample say about time.
struct radio_tags {
    std::optional<kernel::wall_time> time; //!< rx_time
    std::optional<double> rate;            //!< rx_rate
    bool gap = false;                      //!< ifc_gap
    std::optional<double> freq;            //!< rx_freq

    //! Take in \p tag, if it is one of these. A malformed one is reported and ignored.
    void read(const tag_t& tag, const kernel::reporter& report);
    //! What \p tag alone says, for a block that only passes it on and reports nothing.
    static radio_tags of(const tag_t& tag);
    bool empty() const { return !time && !rate && !gap && !freq; }
    //! If \p tag is an rx_time or rx_rate, give it the value that stands here.
    void correct(tag_t& tag) const;
};

//! Report that the tag \p key at \p item is ignored, and \p why.
void report_ignored(const kernel::reporter& report,
                    const std::string& key,
                    uint64_t item,
                    const std::string& why);

/*!
 * Whether two readings of a clock, \p offset seconds apart, stand for different samples.
 * Radios round their times to ticks, and SoapySDR to nanoseconds.
 */
bool is_another_sample(double offset, double samp_rate);

//! \throws std::invalid_argument unless \p value, which may be anything, is a real
//! number.
double real_from_pmt(const std::string& name, const pmt::pmt_t& value);

} // namespace gr::ifc
