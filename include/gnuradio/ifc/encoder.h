// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/gr_complex.h>
#include <gnuradio/ifc/codec/batch.h>
#include <gnuradio/ifc/kernel/flaws.h>
#include <gnuradio/ifc/kernel/gate.h>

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
 *
 * It follows a radio's rx_time and rx_rate tags, also through stock resamplers. A jump in
 * rx_time is a gap: the integrator begins again, and the place is tagged ifc_gap.
 *
 * Any thread may call the setters and getters. A change takes effect at the next pulse,
 * and a bad value throws std::invalid_argument and changes nothing. The message input
 * "cmd" takes a (key . value) pair or a dictionary, with the keys threshold, leak,
 * refractory, bias, target_rate and gate.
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
     * \param threshold the area that makes one pulse, in volt-seconds; none for a steady
     *        train, which keeps every sample at any level
     * \param leak the integrator's decay rate, in 1/s
     * \param refractory how long the input is ignored after a pulse, in s
     * \param clock the period that timestamps are rounded to, in s; 0 for exact
     * \param max_interval the longest time that a pulse stands for, in s; none for 2,048
     *        sample periods
     * \param interpolation the input between samples: "linear", "hold" or "bandlimited";
     *        empty for default_interpolation, and for "hold" in a steady train
     * \param pulses_per_tag the most pulses in one tag; none for 2,048, or 8,192 in a
     *        steady train
     * \param target_rate pulses a second to hold on each output, by adapting the
     *        threshold; 0 for a fixed threshold
     * \param min_threshold the lowest that it adapts to; none for the lower of
     *        threshold / 10 and 0.001 / target_rate
     * \param radio_time false to ignore rx_time and rx_rate, and count samples
     * \param gating makes a steady train pause while the signal is only noise
     * \param flaws the jitter, threshold noise and loss of a real converter
     */
    static sptr make(double samp_rate,
                     std::optional<double> threshold = std::nullopt,
                     double leak = 0,
                     double refractory = 0,
                     double clock = 0,
                     std::optional<double> max_interval = std::nullopt,
                     const std::string& interpolation = "",
                     std::optional<int> pulses_per_tag = std::nullopt,
                     double target_rate = 0,
                     std::optional<double> min_threshold = std::nullopt,
                     bool radio_time = true,
                     const kernel::gate_settings& gating = {},
                     const kernel::flaws& flaws = {});

    /*!
     * make(), with any of the converter's parameters. \p max_interval replaces that of
     * \p params, since none means one that follows the rate.
     */
    static sptr from_params(const kernel::train_params& params,
                            std::optional<double> max_interval = std::nullopt,
                            const std::string& interpolation = "",
                            std::optional<int> pulses_per_tag = std::nullopt,
                            double target_rate = 0,
                            std::optional<double> min_threshold = std::nullopt,
                            bool radio_time = true,
                            const kernel::gate_settings& gating = {},
                            const kernel::flaws& flaws = {});

    //! With a target rate, adaptation carries on from here.
    virtual void set_threshold(double threshold) = 0;
    virtual void set_leak(double leak) = 0;
    virtual void set_refractory(double refractory) = 0;
    //! 0 keeps the threshold where it is.
    virtual void set_target_rate(double target_rate) = 0;

    //! In dB over the noise floor; none for no gate, unless it has a level of its own.
    virtual void set_gate(std::optional<double> gate) = 0;
    virtual std::optional<double> gate() const = 0;

    //! As last set or adapted.
    virtual double threshold() const = 0;
    virtual double leak() const = 0;
    virtual double refractory() const = 0;
    virtual double target_rate() const = 0;
    //! As given, or from the latest rx_rate tag.
    virtual double samp_rate() const = 0;
    //! The gaps in the input since the block was made.
    virtual uint64_t gaps() const = 0;

    //! Set any adjustable row of kernel::parameters. No threshold begins a steady train,
    //! and a threshold a sparse one again.
    virtual void set_parameter(const std::string& name, std::optional<double> value) = 0;
    //! All of them, as last set or adapted, or of a steady train as last chosen.
    virtual kernel::train_params params() const = 0;
};

using encoder_f = encoder<float>;
using encoder_c = encoder<gr_complex>;

} // namespace gr::ifc
