// SPDX-License-Identifier: GPL-3.0-or-later
// Written by scripts/generate. Do not edit.
// clang-format off
#pragma once

#include <gnuradio/ifc/pulse_operator.h>

namespace gr::ifc {

//! One channel of a complex signal: moved to 0 Hz, filtered and decimated. The samples
//! are those of GNU Radio's freq_xlating_fir_filter.
class channel_filter : virtual public pulse_operator
{
public:
    using sptr = std::shared_ptr<channel_filter>;

    //! \param taps for the input's sample rate: a real low-pass, or a complex band-pass
    //!     that picks one sideband
    //! \param frequency of the channel, from the centre of the input's band (Hz). At a
    //!     change, the phase runs on
    //! \param decimation keeps one sample in so many, and divides the sample rate
    //! \param method how the inputs are read: "auto", "exact", "hold", "smooth", "paper",
    //!     "consistent"
    //! \param threshold the area of one output pulse (V·s). With none, a steady first
    //!     input gives a steady output, and a sparse one its own threshold
    static sptr make(
        const kernel::complex_list& taps,
        double frequency,
        int decimation = 1,
        const std::string& method = "auto",
        std::optional<double> threshold = std::nullopt);

    kernel::complex_list taps() const { return argument("taps").complexes(); }
    void set_taps(const kernel::complex_list& taps) { set_argument("taps", taps); }
    double frequency() const { return argument("frequency").number(); }
    void set_frequency(double frequency) { set_argument("frequency", frequency); }
    std::optional<double> threshold() const { return argument("threshold").optional(); }
    void set_threshold(std::optional<double> threshold) { set_argument("threshold", threshold); }
};

} // namespace gr::ifc
