// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/gr_complex.h>
#include <gnuradio/ifc/codec/batch.h>

#include <optional>
#include <string>
#include <type_traits>

namespace gr::ifc {

/*!
 * \brief An integrate-and-fire converter: samples in, a pulse stream out.
 *
 * Complex input gives two pulse streams, I and Q. NaN and infinity count as 0. Input that
 * would make more than 1,024 pulses a sample is limited to that, and tagged
 * ifc_saturated.
 */
template <class T>
class encoder : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<encoder<T>>;

    static constexpr const char* default_interpolation =
        std::is_same_v<T, float> ? "linear" : "hold";

    /*!
     * \param samp_rate Hz
     * \param threshold the area that makes one pulse, in volt-seconds
     * \param leak the integrator's decay rate, in 1/s
     * \param refractory how long the input is ignored after a pulse, in s
     * \param clock the period that timestamps are rounded to, in s; 0 for exact
     * \param max_interval the longest time that a pulse stands for, in s; none for 2,048
     *        sample periods
     * \param interpolation the input between samples: "linear" or "hold"
     * \param pulses_per_tag the most pulses in one tag
     */
    static sptr make(double samp_rate,
                     double threshold,
                     double leak = 0,
                     double refractory = 0,
                     double clock = 0,
                     std::optional<double> max_interval = std::nullopt,
                     const std::string& interpolation = default_interpolation,
                     int pulses_per_tag = codec::default_pulses_per_tag);
};

using encoder_f = encoder<float>;
using encoder_c = encoder<gr_complex>;

} // namespace gr::ifc
