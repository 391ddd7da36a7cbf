// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>

#include <optional>
#include <string>
#include <vector>

namespace gr::ifc {

/*!
 * \brief Shifts, filters and decimates I and Q pulse trains, firing each once.
 *
 * With N taps, decimation D and w = 2 pi frequency / samp_rate, output sample m is the
 * sum of taps[k] x[n] exp(-j w (n + (N - 1) / 2)), where n = m D - k. That is what
 * filter::freq_xlating_fir_filter gives.
 */
class channel_filter : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<channel_filter>;

    /*!
     * \param taps of a low-pass, as from firdes, for the input's sample rate
     * \param frequency of the channel, in Hz from the centre of the input's band
     * \param decimation the input's items for each of the output's
     * \param method how the trains are read; see docs/blocks.md
     * \param threshold of the outputs, in volt-seconds; none for I's
     */
    static sptr make(const std::vector<double>& taps,
                     double frequency,
                     int decimation = 1,
                     const std::string& method = "auto",
                     std::optional<double> threshold = std::nullopt);

    virtual double frequency() const = 0;
    //! From any thread. \throws std::invalid_argument unless \p frequency is finite.
    virtual void set_frequency(double frequency) = 0;
};

} // namespace gr::ifc
