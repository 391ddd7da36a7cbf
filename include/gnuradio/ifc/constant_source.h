// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/ifc/codec/batch.h>

#include <optional>

namespace gr::ifc {

//! The endless pulse train of a constant. That of 1 is the reference train.
class constant_source : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<constant_source>;

    /*!
     * \param value in volts
     *
     * The other arguments are the encoder's; see docs/reference/blocks.md.
     */
    static sptr make(double samp_rate,
                     std::optional<double> threshold = std::nullopt,
                     double value = 1,
                     double leak = 0,
                     double refractory = 0,
                     double clock = 0,
                     std::optional<double> max_interval = std::nullopt,
                     int pulses_per_tag = codec::default_pulses_per_tag);

    //! make(), with any of the converter's parameters.
    static sptr from_params(const kernel::train_params& params,
                            double value = 1,
                            int pulses_per_tag = codec::default_pulses_per_tag);

    virtual double value() const = 0;
    //! From any thread. \throws std::invalid_argument unless \p value is finite.
    virtual void set_value(double value) = 0;
};

} // namespace gr::ifc
