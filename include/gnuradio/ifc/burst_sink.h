// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>

namespace gr::ifc {

/*!
 * \brief Sends each burst of a gated train from the message port "pdus", as samples.
 *
 * A PDU's vector holds complex samples, or floats for one input. Its metadata has "time"
 * in seconds since the stream began, "offset" in items, "samp_rate", and "complete",
 * which is false if the burst goes on in the next PDU. "rx_time" and "rx_freq" are there
 * if the radio has told them.
 */
class burst_sink : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<burst_sink>;

    static constexpr int default_max_samples = 1 << 22;

    /*!
     * \param iq whether it takes I and Q, or one signal
     * \param max_samples in one PDU
     */
    static sptr make(bool iq = true, int max_samples = default_max_samples);
};

} // namespace gr::ifc
