// SPDX-License-Identifier: GPL-3.0-or-later
// Written by scripts/generate. Do not edit.
// clang-format off
#pragma once

#include <gnuradio/ifc/pulse_operator.h>

namespace gr::ifc {

//! Changes the sample rate through a low-pass filter, as GNU Radio's rational_resampler.
//! Like scipy.signal.upfirdn it begins from rest, so the signal comes out later by half
//! the length of the taps.
class resampler : virtual public pulse_operator
{
public:
    using sptr = std::shared_ptr<resampler>;

    //! \param interpolation multiplies the sample rate
    //! \param decimation divides the sample rate
    //! \param taps a low-pass for interpolation times the input's rate, with a gain of
    //!     interpolation. With none, it is designed
    //! \param fractional_bw the band that designed taps keep, as a share of the lower
    //!     sample rate
    //! \param method how the inputs are read: "auto", "exact", "hold", "smooth", "paper",
    //!     "consistent"
    //! \param threshold the area of one output pulse (V·s). With none, a steady first
    //!     input gives a steady output, and a sparse one its own threshold
    //! \param iq takes and gives I and Q, not one signal
    static sptr make(
        int interpolation,
        int decimation,
        const std::vector<double>& taps = {},
        double fractional_bw = 0.4,
        const std::string& method = "auto",
        std::optional<double> threshold = std::nullopt,
        bool iq = false);

    std::vector<double> taps() const { return argument("taps").reals(); }
    void set_taps(const std::vector<double>& taps) { set_argument("taps", taps); }
    std::optional<double> threshold() const { return argument("threshold").optional(); }
    void set_threshold(std::optional<double> threshold) { set_argument("threshold", threshold); }
};

} // namespace gr::ifc
