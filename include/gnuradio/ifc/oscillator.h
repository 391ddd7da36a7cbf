// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/ifc/codec/batch.h>

#include <optional>

namespace gr::ifc {

//! The endless I and Q pulse trains of amplitude * exp(j (2 pi frequency t + phase)).
//! Q may be left open. The message input "cmd" takes those three keys.
class oscillator : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<oscillator>;

    /*!
     * \param frequency in Hz, of either sign, and at most 16 times samp_rate
     * \param amplitude in volts
     * \param phase at item 0, in radians
     *
     * The other arguments are the encoder's; see docs/reference/blocks.md.
     */
    static sptr make(double samp_rate,
                     std::optional<double> threshold,
                     double frequency,
                     double amplitude = 1,
                     double phase = 0,
                     double leak = 0,
                     double refractory = 0,
                     double clock = 0,
                     std::optional<double> max_interval = std::nullopt,
                     int pulses_per_tag = codec::default_pulses_per_tag);

    //! make(), with any of the converter's parameters.
    static sptr from_params(const kernel::train_params& params,
                            double frequency,
                            double amplitude = 1,
                            double phase = 0,
                            int pulses_per_tag = codec::default_pulses_per_tag);

    virtual double frequency() const = 0;
    /*!
     * From any thread. I and Q change at the same time, and the phase runs on.
     * \throws std::invalid_argument, and keeps the old value, for one out of range.
     */
    virtual void set_frequency(double frequency) = 0;
    virtual double amplitude() const = 0;
    virtual void set_amplitude(double amplitude) = 0;
    virtual double phase() const = 0;
    //! The tone jumps by as much as \p phase differs from the last.
    virtual void set_phase(double phase) = 0;
};

} // namespace gr::ifc
